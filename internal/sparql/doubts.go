package sparql

import (
	"context"
	"slices"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/pattern"
	"example.org/tql/internal/sparql/algebra"
	"example.org/tql/internal/sparql/xsd"
	"example.org/tql/internal/syntax"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// Doubts warns of what is legal in q, but is seldom meant, whatever the data is.
func (q *Query) Doubts(unit timeline.Unit) diag.List {
	doubts := slices.Clone(q.tree.Warnings)
	for _, c := range q.tree.Comparisons {
		if slices.ContainsFunc(q.tree.Blocks, func(b *algebra.Block) bool { return b.Operator.Binds() && b.Span.Vars().Has(c.Var) }) {
			doubts = append(doubts, q.mismatch(c, xsd.Instant(0, unit))...)
		}
	}
	return doubts
}

// sortOf returns "a date", "a number" or "a string", or "" for any other term.
func sortOf(t rdf.Term) string {
	if _, ok := xsd.MomentOf(t); ok {
		return aDate
	}
	if _, ok := xsd.NumberOf(t); ok {
		return "a number"
	}
	if xsd.IsString(t) {
		return "a string"
	}
	return ""
}

const aDate = "a date"

// mismatch warns if one of a comparison's constant and a value of its variable is a date, with which the other has no order.
func (q *Query) mismatch(c algebra.Comparison, value rdf.Term) diag.List {
	has, wants := sortOf(value), sortOf(c.Constant)
	if _, ordered := xsd.Compare(value, c.Constant); ordered || has == "" || wants == "" || (has == aDate) == (wants == aDate) {
		return nil
	}
	help := "compare it with " + has
	if has == aDate {
		help = `write a date with no quotes, as in 2004-06-01, or with its type, as in "2004"^^xsd:gYear`
	}
	return diag.List{diag.Warningf(c.At, "incomparable", "?%s is %s, which is never equal to, before or after %s",
		syntax.Clip(q.tree.Names[c.Var]), has, wants).WithHelp("%s", help)}
}

// maxProbes bounds the looks that DoubtsOver takes at a source.
const maxProbes = 64

// A prober looks for single triples in a source. After an error, or its last look, it says that each is there.
type prober struct {
	source pattern.Source
	seen   map[[3]rdf.Term]*sample
	err    error
}

// A sample is the value of the last variable in some match.
type sample struct{ value rdf.Term }

// find returns nil if no triple has these terms, of which Unbound stands for any.
func (p *prober) find(ctx context.Context, terms [3]rdf.Term) (found *sample) {
	if found, known := p.seen[terms]; known {
		return found
	}
	if p.err != nil || len(p.seen) == maxProbes {
		return &sample{Unbound}
	}
	block := pattern.Block{Triples: make([]pattern.Triple, 1), Window: timeline.Always(), Need: pattern.Need{Time: pattern.Overlapping, Limit: 1}}
	for i := range terms {
		if block.Triples[0][i].Constant = &terms[i]; terms[i] == Unbound {
			block.Triples[0][i] = pattern.Term{Variable: block.Variables}
			block.Variables++
		}
	}
	p.err = p.source.Match(ctx, block, func(binding []rdf.Term, _ timeline.Period) bool {
		found = &sample{binding[len(binding)-1]}
		return false
	})
	p.seen[terms] = found
	return found
}

// mentions reports whether some triple is about a name, as an axiom is about a class with no members.
func (p *prober) mentions(ctx context.Context, name rdf.Term) bool {
	return p.find(ctx, [3]rdf.Term{name, Unbound, Unbound}) != nil || p.find(ctx, [3]rdf.Term{Unbound, Unbound, name}) != nil
}

// DoubtsOver warns of the classes and properties of q that no triple of a source has, and of the
// comparisons that do not suit a sample of a property's values.
func (q *Query) DoubtsOver(ctx context.Context, source pattern.Source) (doubts diag.List, err error) {
	p, isA := prober{source: source, seen: map[[3]rdf.Term]*sample{}}, rdf.NewIRI(rdf.NamespaceRDF+"type")
	add := func(more ...diag.Diagnostic) {
		for _, d := range more {
			if !slices.ContainsFunc(doubts, func(old diag.Diagnostic) bool { return old.Message == d.Message }) {
				doubts = append(doubts, d)
			}
		}
	}
	for _, block := range q.tree.Blocks {
		for _, t := range block.Triples {
			if t[1].Constant == nil {
				continue
			}
			name, kind, terms := t[1], "property", [3]rdf.Term{Unbound, *t[1].Constant, Unbound}
			if terms[1] == isA && t[2].Constant != nil && t[2].Constant.Kind == rdf.IRI {
				name, kind, terms[2] = t[2], "class", *t[2].Constant
			}
			found := p.find(ctx, terms)
			if found == nil && *name.Constant != isA && !p.mentions(ctx, *name.Constant) {
				add(diag.Warningf(name.At, "unknown-name", "no triple of the graph has the %s %s", kind, syntax.Clip(syntax.Abbreviate(name.Constant.Text, q.tree.Prefixes))).
					WithHelp("check its spelling, and the namespace of its prefix"))
			}
			for _, c := range q.tree.Comparisons {
				if found != nil && t[2].Constant == nil && t[2].Var == c.Var {
					add(q.mismatch(c, found.value)...)
				}
			}
		}
	}
	if p.err != nil {
		return nil, p.err
	}
	return doubts, nil
}
