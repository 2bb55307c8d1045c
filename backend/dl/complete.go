package dl

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"example.org/tql/internal/diag"
)

// A completion adds to a Solution what the reasoner left out of it. Konclude's lists of instances
// can lack what follows from individuals being the same, and differ from run to run.
//
// One test of consistency vouches for many facts: if the ontology has a model in which all of them
// are false, none is entailed. So one more run is often enough. Otherwise the facts are halved
// until each part has such a model, or is a single fact, which is then entailed.
type completion struct {
	Problem
	Solution
	// allows reports whether the ontology is consistent with some more axioms.
	allows func(axioms string) bool
	// distinct has one name for each individual, as far as is known.
	distinct []Name
}

// A candidate is a fact that the solution lacks.
type candidate struct {
	denial string
	accept func()
}

func tooManyRuns(limit int) error {
	return diag.Limitf(diag.Place{}, "the graph needs more runs of the reasoner than the limit of %d", limit).
		WithHelp("raise the limit with --max-search, count time in a coarser unit with --time, or use --regime owl-rl")
}

func (c *Closure) countRun() error {
	if c.runs++; c.runs > c.options.MaxRuns {
		return tooManyRuns(c.options.MaxRuns)
	}
	return nil
}

// solve returns all that a problem entails.
func (c *Closure) solve(ctx context.Context, p Problem) (Solution, error) {
	if err := c.countRun(); err != nil {
		return Solution{}, err
	}
	s, err := c.options.Reasoner.Solve(ctx, p)
	if err != nil || !s.Consistent {
		return s, err
	}
	work := completion{Problem: p, Solution: s, allows: func(axioms string) bool {
		consistent := true
		if err == nil {
			if err = c.countRun(); err == nil {
				extended := p
				extended.Axioms += axioms
				consistent, err = c.options.Reasoner.Consistent(ctx, extended)
			}
		}
		// After an error everything is allowed, which ends the search at once.
		return consistent || err != nil
	}}
	work.run()
	return work.Solution, err
}

func (c *completion) run() {
	var subsumptions []candidate
	// Without nominals, what subsumes what does not depend on the individuals.
	if strings.Contains(c.Axioms, "ObjectOneOf") || strings.Contains(c.Axioms, "ObjectHasValue") {
		subsumptions = c.subsumptions()
	}
	c.share()
	if c.allows(denials(subsumptions) + c.allDifferent() + denials(c.memberships(c.Classes)) + c.noOtherRelations()) {
		return
	}
	if !c.allows("") {
		c.Solution = Solution{}
		return
	}
	c.settle(subsumptions)
	apart := c.allows(c.allDifferent())
	if !apart {
		c.settle(c.equalities())
		c.share()
		apart = c.allows(c.allDifferent())
	}
	c.settle(c.memberships(c.Classes))
	if !apart {
		// An individual gets a value that is not stated of it only by being another.
		c.settle(c.memberships(c.Values))
	}
	if !apart || !c.allows(c.allDifferent()+c.noOtherRelations()) {
		c.settle(c.relations())
	}
	c.share()
}

func denials(candidates []candidate) string {
	var b strings.Builder
	for _, c := range candidates {
		b.WriteString(c.denial)
	}
	return b.String()
}

// settle accepts the candidates that are entailed.
func (c *completion) settle(candidates []candidate) {
	switch half := len(candidates) / 2; {
	case len(candidates) == 0, c.allows(denials(candidates)):
	case half == 0:
		candidates[0].accept()
	default:
		c.settle(candidates[:half])
		c.settle(candidates[half:])
	}
}

// share gives each name of an individual what is known of its other names.
func (c *completion) share() {
	same := relation[Name]{}
	for name, others := range c.Same {
		for _, other := range others {
			same.add(name, other)
			same.add(other, name)
		}
	}
	c.distinct = nil
	first := map[Name]Name{}
	for _, name := range c.Individuals {
		if first[name] != "" {
			continue
		}
		c.distinct = append(c.distinct, name)
		var names, types []Name
		for other := range same.reach(name) {
			first[other], names, types = name, append(names, other), append(types, c.Types[other]...)
		}
		slices.Sort(types)
		types = slices.Clip(slices.Compact(types))
		for _, other := range names {
			c.Same[other], c.Types[other] = slices.Clip(names), types
		}
	}
	related := map[[3]Name]bool{}
	for r := range c.Related {
		if related[r] {
			continue
		}
		for _, subject := range c.Same[r[0]] {
			for _, object := range c.Same[r[2]] {
				related[[3]Name{subject, r[1], object}] = true
			}
		}
	}
	c.Related = related
}

func spellNames(names []Name) string {
	var b strings.Builder
	for _, name := range names {
		b.WriteString(" <" + string(name) + ">")
	}
	return b.String()
}

func (c *completion) allDifferent() string {
	if len(c.distinct) < 2 {
		return ""
	}
	return "DifferentIndividuals(" + spellNames(c.distinct) + ")\n"
}

// noOtherRelations, along with allDifferent, denies all of relations, without an axiom for each pair.
func (c *completion) noOtherRelations() string {
	if len(c.ObjectProperties) == 0 {
		return ""
	}
	const unnamed = "ObjectComplementOf(<urn:tql:named>)"
	objects := map[[2]Name][]Name{}
	for r := range c.Related {
		objects[[2]Name(r[:2])] = append(objects[[2]Name(r[:2])], r[2])
	}
	var b strings.Builder
	for _, subject := range c.distinct {
		fmt.Fprintf(&b, "ClassAssertion(<urn:tql:named> <%s>)\n", subject)
		for _, property := range c.ObjectProperties {
			allowed := unnamed
			if known := objects[[2]Name{subject, property}]; known != nil {
				slices.Sort(known)
				allowed = "ObjectUnionOf(" + unnamed + " ObjectOneOf(" + spellNames(known) + "))"
			}
			fmt.Fprintf(&b, "ClassAssertion(ObjectAllValuesFrom(<%s> %s) <%s>)\n", property, allowed, subject)
		}
	}
	return b.String()
}

// memberships come class by class, since one model can often leave all the doubtful members out of a class.
func (c *completion) memberships(classes []Name) (all []candidate) {
	for _, class := range classes {
		for _, name := range c.distinct {
			if !slices.Contains(c.Types[name], class) {
				all = append(all, candidate{
					fmt.Sprintf("ClassAssertion(ObjectComplementOf(<%s>) <%s>)\n", class, name),
					func() { c.Types[name] = append(c.Types[name], class) },
				})
			}
		}
	}
	return all
}

func (c *completion) equalities() (all []candidate) {
	for i, a := range c.distinct {
		for _, b := range c.distinct[:i] {
			all = append(all, candidate{fmt.Sprintf("DifferentIndividuals(<%s> <%s>)\n", a, b), func() { c.Same[a] = append(c.Same[a], b) }})
		}
	}
	return all
}

func (c *completion) relations() (all []candidate) {
	for _, property := range c.ObjectProperties {
		for _, a := range c.distinct {
			for _, b := range c.distinct {
				if r := [3]Name{a, property, b}; !c.Related[r] {
					all = append(all, candidate{fmt.Sprintf("NegativeObjectPropertyAssertion(<%s> <%s> <%s>)\n", property, a, b), func() { c.Related[r] = true }})
				}
			}
		}
	}
	return all
}

// subsumptions are denied by a new individual for each class.
func (c *completion) subsumptions() (all []candidate) {
	classes := append([]Name{thing, nothing}, c.Classes...)
	for i, lower := range classes {
		above := relation[Name](c.Above).reach(lower, thing)
		for _, upper := range classes {
			if !above[upper] && !above[nothing] {
				all = append(all, candidate{
					fmt.Sprintf("ClassAssertion(ObjectIntersectionOf(<%s> ObjectComplementOf(<%s>)) <urn:tql:witness%d>)\n", lower, upper, i),
					func() { c.Above[lower] = append(c.Above[lower], upper) },
				})
			}
		}
	}
	return all
}
