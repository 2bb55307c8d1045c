//go:build !duckdb

package backend

import (
	"errors"
	"strings"
	"testing"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/text"
)

func TestDuckDBNeedsItsBuildTag(t *testing.T) {
	_, err := Open(t.Context(), "duckdb:staff.duckdb", nil, text.Settings{})
	var problem diag.Diagnostic
	if !errors.As(err, &problem) || problem.Code != CodeBadDatabase || !strings.Contains(problem.Help, "-tags duckdb") {
		t.Errorf("got %v, want an error that names the build tag", err)
	}
}
