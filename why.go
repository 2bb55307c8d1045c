package tql

import (
	"context"
	"errors"

	"example.org/tql/internal/server/service"
)

func (q *SPARQL) why(ctx context.Context, row []service.Value) (*service.Explanation, error) {
	return nil, errors.ErrUnsupported
}
