package dl

import (
	"context"
	"slices"
	"strings"

	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// stretches cuts the timeline wherever a statement starts or stops holding.
func stretches(statements []Statement) []timeline.Period {
	starts := []timeline.Instant{timeline.NegInf}
	for _, s := range statements {
		for _, p := range s.When {
			starts = append(starts, p.From, p.To.Add(1))
		}
	}
	slices.Sort(starts)
	starts = slices.Compact(append(starts, timeline.PosInf))
	all := make([]timeline.Period, len(starts)-1)
	for i := range all {
		all[i] = timeline.Period{From: starts[i], To: starts[i+1].Add(-1)}
	}
	return all
}

// A state is an ontology, as text, with all the stretches that have it.
type state struct {
	axioms string
	when   []timeline.Period
}

// states returns the different ontologies that the graph is over time, and fills the vocabulary.
func (c *Closure) states(ctx context.Context) ([]state, error) {
	var all []state
	index := map[string]int{}
	// idle counts, for each statement, the stretches in which it is part of no axiom, and held all those in which it holds.
	idle, held := make([]int, len(c.statements)), make([]int, len(c.statements))
	for _, stretch := range stretches(c.statements) {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		part, err := c.holding(stretch)
		if err != nil {
			return nil, err
		}
		reading, err := c.triples.Read(part)
		if err != nil {
			return nil, err
		}
		for _, i := range part {
			held[i]++
		}
		for _, i := range reading.Unused {
			idle[i]++
		}
		for _, i := range reading.Imports {
			c.warn(i, "is not followed: give the imported ontology as another file")
		}
		axioms, err := c.ontologyOf(reading.Axioms)
		if err != nil {
			return nil, err
		}
		if _, seen := index[axioms]; !seen {
			if len(all) == c.options.MaxRuns {
				return nil, tooManyRuns(len(all))
			}
			index[axioms], all = len(all), append(all, state{axioms: axioms})
		}
		all[index[axioms]].when = append(all[index[axioms]].when, stretch)
	}
	for i := range c.statements {
		if idle[i] > 0 && idle[i] >= held[i] {
			c.warn(i, "is left out: at no time is it part of a whole OWL 2 DL axiom")
		}
	}
	return all, nil
}

// holding returns the indexes of the statements that hold in a stretch, but for the parts of lists
// that name a facet which does not: without them the list is broken, and not one facet shorter.
func (c *Closure) holding(stretch timeline.Period) (part []int, err error) {
	type slot struct {
		node rdf.Term
		name string
	}
	filled := map[slot]bool{}
	lapsed := map[rdf.Term]bool{}
	for i, s := range c.statements {
		holds := s.When.Covers(stretch)
		if strings.HasPrefix(s.Predicate.Text, rdf.NamespaceXSD) {
			was, seen := lapsed[s.Subject]
			lapsed[s.Subject] = !holds && (was || !seen)
		}
		if !holds {
			continue
		}
		if at := (slot{s.Subject, slots[s.Predicate.Text]}); at.name != "" && s.Subject.Kind == rdf.Blank {
			if filled[at] {
				return nil, c.refuse(i, "it is not OWL 2 DL: another triple says something else of the same part of this expression, at the same time")
			}
			filled[at] = true
		}
		part = append(part, i)
	}
	return slices.DeleteFunc(part, func(i int) bool {
		return c.statements[i].Predicate.Text == rdf.NamespaceRDF+"first" && lapsed[c.statements[i].Object]
	}), nil
}
