package trdf

import (
	"slices"
	"strings"

	"example.org/tql/internal/diag"
	"example.org/tql/rdf"
	"example.org/tql/rdf/internal/parse"
	"example.org/tql/timeline"
)

// unknowns has the blank nodes that are times in Gutierrez's encoding.
type unknowns struct {
	names map[rdf.Term]string
	taken map[string]bool
}

// nameUnknowns reads the names that the file gives, which come before any that is made up.
func (d *decoding) nameUnknowns() {
	d.unknowns = unknowns{map[rdf.Term]string{}, map[string]bool{}}
	var n node
	for _, about := range d.subjects {
		if !slices.ContainsFunc(about.notes, func(n note) bool { return n.predicate.Value() == nameProperty }) {
			continue
		}
		d.fill(&n, about)
		at := d.claim(about, &n, nameRole)
		switch name, ok := d.one(n[nameRole], at, "name"); {
		case !ok:
		case about.name.Kind != rdf.Blank || name != rdf.NewString(name.Text) || !parse.IsUnknownName(name.Text):
			d.fail(at, `give a blank node a string of letters, digits and _, such as "T1"`, "this does not name an unknown instant")
		default:
			d.unknowns.names[about.name], d.unknowns.taken[name.Text] = name.Text, true
			continue
		}
		d.leaveOut(len(d.problems)-1, nameLeftOut)
	}
}

// named returns a time as parse.Uncertain has it. A blank node with no name is called after its label.
func (u unknowns) named(time rdf.Term) rdf.Term {
	if time.Kind != rdf.Blank {
		return time
	}
	name := u.names[time]
	if name == "" {
		name = strings.Map(func(r rune) rune {
			if parse.IsUnknownName(string(r)) {
				return r
			}
			return '_'
		}, time.Text)
		for u.taken[name] {
			name += "_"
		}
		u.names[time], u.taken[name] = name, true
	}
	return rdf.Term{Kind: rdf.Blank, Text: name}
}

// A timing is the time of a triple. Neither field is set if it has a problem.
type timing struct {
	known     *timeline.Span
	uncertain *parse.Uncertain
}

// timing reads one instant, or the two ends of a period.
func (d *decoding) timing(at diag.Place, times ...rdf.Term) timing {
	from, to := times[0], times[len(times)-1]
	if from.Kind != rdf.Blank && to.Kind != rdf.Blank {
		return timing{known: d.span(at, times...)}
	}
	return timing{uncertain: d.checked(at, from, "", to)}
}

// checked returns a period or a constraint, or nil after noting its problem.
func (d *decoding) checked(at diag.Place, left rdf.Term, comparison timeline.Comparison, right rdf.Term) *parse.Uncertain {
	u := &parse.Uncertain{Left: d.unknowns.named(left), Comparison: comparison, Right: d.unknowns.named(right)}
	if problem := d.check(u); problem != nil {
		problem.At = at
		d.problems = append(d.problems, *problem)
		return nil
	}
	return u
}

func (d *decoding) replaceUncertain(n note, triple rdf.Triple, u *parse.Uncertain) {
	d.uncertain[n.index] = append(d.uncertain[n.index], parse.Statement{Triple: triple, Uncertain: u, Line: int(n.line), Column: int(n.column)})
}

// constraints reads the comparisons of a node. Their left side is the time that the node compares or,
// if it has none, the node itself.
func (d *decoding) constraints(about *subject, n *node) {
	defer d.leaveOut(len(d.problems), constraintLeftOut)
	at := d.claim(about, n, comparesRole, comparisonRole)
	left, ok := about.name, true
	if len(n[comparesRole]) > 0 {
		left, ok = d.one(n[comparesRole], at, "time to compare")
	}
	if !ok {
		return
	}
	if len(n[comparisonRole]) == 0 {
		d.one(nil, at, "comparison")
	}
	for _, link := range n[comparisonRole] {
		if u := d.checked(link.place(), left, comparisonOf(link.predicate.Value()), link.object); u != nil {
			d.replaceUncertain(link, rdf.Triple{}, u)
		}
	}
}

// What is left out for a problem that is not about the time of a triple.
const (
	constraintLeftOut = "; left out the constraint"
	nameLeftOut       = "; left out the name"
)

// leaveOut says what is left out for the problems from an index on, if anything is.
func (d *decoding) leaveOut(from int, what string) {
	for i := from; d.skipping && i < len(d.problems); i++ {
		d.problems[i].Message += what
	}
}
