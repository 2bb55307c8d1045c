package tql

import (
	"fmt"
	"slices"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/server/service"
)

// A reason is a step of an explanation whose premises have no numbers yet.
type reason struct {
	service.Step
	premises []*reason
}

func byQuery(claim, text string, premises ...*reason) *reason {
	return &reason{service.Step{Claim: claim, By: service.ByQuery, Reason: text}, premises}
}

// notes gathers what the steps of an explanation cannot say.
type notes []string

func (n *notes) add(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(*n, text) {
		*n = append(*n, text)
	}
}

// explanation numbers the steps from r on, each before its premises.
func (r *reason) explanation(n notes) *service.Explanation {
	var order []*reason
	finished := map[*reason]int{}
	var visit func(*reason)
	visit = func(r *reason) {
		if _, done := finished[r]; done {
			return
		}
		for _, premise := range slices.Backward(r.premises) {
			visit(premise)
		}
		finished[r], order = len(order), append(order, r)
	}
	visit(r)
	e := &service.Explanation{Notes: n}
	for _, r := range slices.Backward(order) {
		step := r.Step
		for _, premise := range r.premises {
			if i := len(order) - 1 - finished[premise]; !slices.Contains(step.Premises, i) {
				step.Premises = append(step.Premises, i)
			}
		}
		e.Steps = append(e.Steps, step)
	}
	return e
}

func spellPlace(file string, line int) string {
	if file == "" {
		return ""
	}
	return diag.Place{File: file, Line: line}.String()
}

func badRow(format string, args ...any) error {
	return diag.Errorf(diag.Place{}, "bad-row", format, args...)
}

func checkWidth(row []service.Value, columns int) error {
	if len(row) != columns {
		return badRow("the row has %d values, but an answer to this query has %d", len(row), columns)
	}
	return nil
}

func notAnAnswer(claim string) error {
	return diag.Errorf(diag.Place{}, "not-an-answer", "%s is not an answer to the query", claim).
		WithHelp("if it was one, the data has changed since; run the query again")
}

func answerIsNo() error {
	return diag.Errorf(diag.Place{}, "not-an-answer", "the answer is no: nothing matches the query, so there is no derivation to show")
}
