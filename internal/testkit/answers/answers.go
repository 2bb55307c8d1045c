// Package answers collects answers for tests. It is apart from testkit, which the packages below tql use too.
package answers

import (
	"context"

	"example.org/tql"
	"example.org/tql/internal/testkit"
)

// Table is Fetch with the answers sorted.
func Table(ctx context.Context, kb *tql.KnowledgeBase, query tql.File, options tql.AnswerOptions) ([][]string, error) {
	table, err := Fetch(ctx, kb, query, options)
	if err != nil {
		return nil, err
	}
	return testkit.Sorted(table), nil
}

// Fetch returns the header and the answers of a query.
func Fetch(ctx context.Context, kb *tql.KnowledgeBase, query tql.File, options tql.AnswerOptions) ([][]string, error) {
	q, err := kb.Prepare(query)
	if err != nil {
		return nil, err
	}
	table := [][]string{q.Columns()}
	for answer, err := range q.Answers(ctx, options) {
		if err != nil {
			return nil, err
		}
		row := make([]string, len(answer))
		for i, v := range answer {
			row[i] = v.Text
		}
		table = append(table, row)
	}
	return table, nil
}
