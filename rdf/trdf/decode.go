package trdf

import (
	"cmp"
	"slices"

	"example.org/tql/internal/diag"
	"example.org/tql/rdf"
	"example.org/tql/rdf/internal/parse"
	"example.org/tql/timeline"
)

// A decoding is what a survey means in one encoding: what the second pass does with each statement.
// What a bad part of the encoding gives a time to is marked like the rest, but with no time.
type decoding struct {
	*survey
	format Format
	clock  clock
	// asked is set if the format was named, not guessed.
	asked bool
	// skipping is set if bad parts are left out, and do not end the reading.
	skipping bool

	// first is where the encoding is first used, or nil if it is not.
	first *diag.Place
	// ownNodes and ownStatements mark the parts of the encoding, by their numbers.
	ownNodes, ownStatements []bool
	// replaced has what those of its own statements stand for that stand for anything.
	replaced map[int][]Statement
	// uncertain is the same for triples with an unknown end and for constraints, which check vets.
	uncertain map[int][]parse.Statement
	check     func(*parse.Uncertain) *diag.Diagnostic
	unknowns  unknowns
	// timed has the triples that are asserted only so that they can be given a time.
	timed map[rdf.Triple]bool
	// graphTimes and wrappers have the named graphs and the n-ary nodes.
	graphTimes map[rdf.Term]*timeline.Span
	wrappers   map[rdf.Term]*wrapper
	problems   diag.List
}

// A wrapper is an n-ary node, which stands for its value at a time.
type wrapper struct {
	value rdf.Term
	time  *timeline.Span
	at    diag.Place
	used  bool
}

// A node is the notes on one subject, by their role in an encoding.
type node [reifiesRole + 1][]note

func (r *reader) decode(s *survey, format Format) *decoding {
	d := &decoding{
		survey: s, format: format, clock: r.clock, asked: format == r.options.Format, skipping: r.options.Skip != nil,
		ownNodes: make([]bool, len(s.subjects)), ownStatements: make([]bool, s.count),
		replaced: map[int][]Statement{}, timed: map[rdf.Triple]bool{},
		uncertain: map[int][]parse.Statement{}, check: r.checkUncertain,
		graphTimes: map[rdf.Term]*timeline.Span{}, wrappers: map[rdf.Term]*wrapper{},
	}
	decode := map[Format]func(*subject, *node){NAry: d.nary, Gutierrez: d.gutierrez, RDF12: d.reifier, NamedGraphs: d.graph}[format]
	if decode == nil {
		return d
	}
	if format == Gutierrez {
		d.nameUnknowns()
	}
	var n node
	for _, about := range s.subjects {
		d.fill(&n, about)
		decode(about, &n)
	}
	return d
}

// fill sorts the notes on a subject, which is nil if there are none, into n.
func (d *decoding) fill(n *node, about *subject) {
	for role := range n {
		n[role] = n[role][:0]
	}
	if about == nil {
		return
	}
	for _, note := range about.notes {
		role := d.vocabulary.roleOf(note, d.format)
		n[role] = append(n[role], note)
	}
}

// claim takes a node, and its statements in some roles, for the encoding. It returns the place of
// the first of these, of which there must be one.
func (d *decoding) claim(about *subject, n *node, roles ...role) diag.Place {
	d.ownNodes[about.number] = true
	first := note{index: -1}
	for _, role := range roles {
		for _, note := range n[role] {
			d.ownStatements[note.index] = true
			if first.index < 0 || note.index < first.index {
				first = note
			}
		}
	}
	if d.first == nil {
		d.first = new(first.place())
	}
	return first.place()
}

func (d *decoding) replace(n note, triple rdf.Triple, time timeline.Span) {
	d.replaced[n.index] = append(d.replaced[n.index], Statement{Triple: triple, Time: time, Line: int(n.line), Column: int(n.column)})
}

func (d *decoding) fail(at diag.Place, help, format string, args ...any) {
	d.problems = append(d.problems, diag.Errorf(at, "bad-encoding", format, args...).WithHelp("%s", help))
}

// one returns the object that all of some notes have. If there is not just one, that is a problem
// of the node at a place.
func (d *decoding) one(notes []note, at diag.Place, what string) (rdf.Term, bool) {
	if len(notes) == 0 {
		d.fail(at, "add it; the encoding is not complete without it", "this node of the %s encoding has no %s", d.format, what)
		return rdf.Term{}, false
	}
	for _, n := range notes[1:] {
		if n.object != notes[0].object {
			d.fail(n.place(), "remove one; each period needs a node of its own", "this is a second %s, after %.80s on line %d", what, notes[0].object, notes[0].line)
			return rdf.Term{}, false
		}
	}
	return notes[0].object, true
}

func (d *decoding) span(at diag.Place, times ...rdf.Term) *timeline.Span {
	span, problem := d.clock.span(times)
	if problem != nil {
		problem.At = at
		d.problems = append(d.problems, *problem)
		return nil
	}
	return &span
}

func (n *node) hasTime() bool { return len(n[fromRole])+len(n[toRole]) > 0 }

// period reads the two times of a node, or returns nil after noting a problem.
func (d *decoding) period(n *node, at diag.Place) *timeline.Span {
	times, blamed := d.ends(n, at, false)
	if times == nil {
		return nil
	}
	return d.span(blamed, times...)
}

// ends returns the two times of a node and the place to blame if they are bad, or nil after noting a
// problem. One of them may be missing, for an unbounded end, unless both are required.
func (d *decoding) ends(n *node, at diag.Place, required bool) ([]rdf.Term, diag.Place) {
	vocabulary := d.vocabulary.in(d.format)
	times, names := []rdf.Term{sinceEver, forEver}, [...]string{vocabulary.From, vocabulary.To}
	blamed := at
	for i, notes := range [...][]note{n[fromRole], n[toRole]} {
		if len(notes) == 0 && n.hasTime() && !required {
			continue
		}
		var ok bool
		if times[i], ok = d.one(notes, at, localName(names[i])); !ok {
			return nil, at
		}
		if d.clock.reads(times[0]) || i == 0 {
			blamed = notes[0].place()
		}
	}
	return times, blamed
}

func (d *decoding) graph(about *subject, n *node) {
	if n.hasTime() && d.graphs[about.name] {
		d.graphTimes[about.name] = d.period(n, d.claim(about, n, fromRole, toRole))
	}
}

func (d *decoding) reifier(about *subject, n *node) {
	if len(n[reifiesRole]) == 0 || !n.hasTime() {
		return
	}
	time := d.period(n, d.claim(about, n, reifiesRole, fromRole, toRole))
	for _, link := range n[reifiesRole] {
		d.timed[*link.reified] = true
		if time != nil {
			d.replace(link, *link.reified, *time)
		}
	}
}

func (d *decoding) nary(about *subject, n *node) {
	if len(n[classRole]) == 0 && !d.impliesNAry(n) {
		return
	}
	w := &wrapper{at: d.claim(about, n, classRole, valueRole, fromRole, toRole)}
	d.wrappers[about.name] = w
	var ok bool
	if w.value, ok = d.one(n[valueRole], w.at, "value"); ok {
		w.time = d.period(n, w.at)
	}
}

// impliesNAry reports whether a node with no class is an n-ary one. Its time property must be the
// vocabulary's very IRI, since ordinary data has properties named starts and value too.
func (d *decoding) impliesNAry(n *node) bool {
	vocabulary := d.vocabulary.in(NAry)
	exact := func(n note) bool {
		return n.object.Kind == rdf.Literal && (n.predicate.Value() == vocabulary.From || n.predicate.Value() == vocabulary.To)
	}
	return (slices.ContainsFunc(n[fromRole], exact) || slices.ContainsFunc(n[toRole], exact)) &&
		(len(n[valueRole]) > 0 || d.asked || d.vocabulary == Vocabulary{})
}

// sortedProblems returns the problems in the order of the file, each once though nodes be shared.
func (d *decoding) sortedProblems() diag.List {
	slices.SortStableFunc(d.problems, func(a, b diag.Diagnostic) int {
		return cmp.Or(cmp.Compare(a.At.Line, b.At.Line), cmp.Compare(a.At.Column, b.At.Column))
	})
	return slices.Compact(d.problems)
}

// resolve returns what a statement that is not the encoding's own means, and false if that is nothing.
func (d *decoding) resolve(s parse.Statement) (parse.Statement, bool) {
	if time, ok := d.graphTimes[s.Graph]; ok {
		if time != nil {
			s.Time = *time
		}
		return s, time != nil
	}
	if w := d.wrappers[s.Object]; w != nil {
		if w.used = true; w.time != nil {
			s.Object, s.Time = w.value, *w.time
		}
		return s, w.time != nil
	}
	return s, !d.timed[s.Triple]
}

// checkWrappers notes the n-ary nodes that wrap one another.
func (d *decoding) checkWrappers() {
	for _, w := range d.wrappers {
		if inner := d.wrappers[w.value]; inner != nil && w.time != nil {
			d.fail(w.at, "give the object itself as the value", "the value of this n-ary node is an n-ary node")
			w.time, inner.used = nil, true
		}
	}
}

// checkUse notes the n-ary nodes that the second pass has not met as objects.
func (d *decoding) checkUse() {
	for _, w := range d.wrappers {
		if !w.used && w.time != nil {
			d.fail(w.at, "add the triple that leads from a subject to it", "this n-ary node is the object of no triple")
		}
	}
}
