package entail

import (
	"example.org/tql/backend/graph"
	"example.org/tql/backend/internal/network"
	"example.org/tql/internal/pattern"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// A goal is triple patterns that must hold for some values of their variables and unknown instants.
type goal struct {
	atoms     []atom
	variables int
	// system has the goal's own unknown instants, which have nothing to do with the premise's.
	system *system
	// visible keeps the variables from hidden triples, as a query does. A map may pass through them.
	visible bool
}

type atom struct {
	triple pattern.Triple
	when   interval
}

func newGoal(domain network.Domain, variables int) *goal {
	return &goal{variables: variables, system: newSystem(domain)}
}

func (g *goal) add(triple pattern.Triple, when timeline.Interval) {
	g.atoms = append(g.atoms, atom{triple, g.system.interval(when)})
}

// with returns the goal with only some of its atoms.
func (g *goal) with(atoms []atom) *goal {
	part := *g
	part.atoms = atoms
	return &part
}

// under returns the triple that a binding makes of a.
func (a atom) under(binding []rdf.Term) rdf.Triple {
	var terms [3]rdf.Term
	for i, term := range a.triple {
		if term.Constant != nil {
			terms[i] = *term.Constant
		} else {
			terms[i] = binding[term.Variable]
		}
	}
	return rdf.Triple{Subject: terms[0], Predicate: terms[1], Object: terms[2]}
}

// A part is a connected part of a conclusion, as a goal.
type part struct {
	*goal
	// blanks has the blank node that each variable stands for.
	blanks []rdf.Term
}

// parts splits a conclusion wherever no blank node, unknown instant or constraint ties it together.
// The parts are in the order of their first statements.
func parts(conclusion Graph, domain network.Domain) (all []*part) {
	ties := tie(conclusion)
	byRoot := map[link]*part{}
	partOf := func(links []link) *part {
		if len(links) > 0 && byRoot[ties.root(links[0])] != nil {
			return byRoot[ties.root(links[0])]
		}
		p := &part{goal: newGoal(domain, 0)}
		if all = append(all, p); len(links) > 0 {
			byRoot[ties.root(links[0])] = p
		}
		return p
	}
	variables := map[graph.ID]int{}
	for _, s := range conclusion.Statements {
		p := partOf(conclusion.links(s))
		var triple pattern.Triple
		for i, id := range s.Triple {
			term := conclusion.Terms.Term(id)
			if term.Kind != rdf.Blank {
				triple[i].Constant = &term
				continue
			}
			if _, seen := variables[id]; !seen {
				variables[id], p.blanks = p.variables, append(p.blanks, term)
				p.variables++
			}
			triple[i].Variable = variables[id]
		}
		p.add(triple, s.When)
	}
	for _, c := range conclusion.Constraints {
		partOf(unknownLinks(c.Left, c.Right)).system.require(c)
	}
	return all
}

// A link is a blank node or an unknown instant.
type link struct {
	blank   graph.ID
	unknown string
}

func unknownLinks(labels ...timeline.Label) (links []link) {
	for _, l := range labels {
		if l.Unknown != "" {
			links = append(links, link{unknown: l.Unknown})
		}
	}
	return links
}

func (g Graph) links(s Statement) []link {
	links := unknownLinks(s.When.From, s.When.To)
	for _, id := range s.Triple {
		if g.Terms.Term(id).Kind == rdf.Blank {
			links = append(links, link{blank: id})
		}
	}
	return links
}

// A forest has the parent of each link that is not a root.
type forest map[link]link

func tie(g Graph) forest {
	f := forest{}
	join := func(links []link) {
		for _, l := range links {
			if a, b := f.root(l), f.root(links[0]); a != b {
				f[a] = b
			}
		}
	}
	for _, s := range g.Statements {
		join(g.links(s))
	}
	for _, c := range g.Constraints {
		join(unknownLinks(c.Left, c.Right))
	}
	return f
}

func (f forest) root(l link) link {
	parent, has := f[l]
	if !has {
		return l
	}
	f[l] = f.root(parent)
	return f[l]
}
