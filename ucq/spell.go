package ucq

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"example.org/tql/tbox"
	"example.org/tql/timeline"
)

// Spell returns the text of the query with n's head and other rules, which refer to n's constants. It is
// the inverse of Parse and Number: it keeps n's written instants, since answers range over them.
func (n *Numbered) Spell(rules []Conjunction[tbox.Name]) string {
	text, _ := n.spell(rules, false) // Only the pure form can fail.
	return text
}

// SpellPure is Spell in the paper's form, with no comparisons but < and =, and no offsets.
// The rules must be Strict. It fails if they bound a distance from above.
func (n *Numbered) SpellPure(rules []Conjunction[tbox.Name]) (string, error) {
	return n.spell(rules, true)
}

// spell prints each rule as soon as it has it: a Rule takes many times the memory of its text.
func (n *Numbered) spell(rules []Conjunction[tbox.Name], pure bool) (string, error) {
	if len(rules) == 0 {
		return "", nil
	}
	s := speller{
		Numbered: n, pureForm: pure, keepInstants: n.rangesOverInstants(),
		written: map[timeline.Instant]bool{}, nodes: map[Node]Variable{}, points: map[Point]Variable{},
	}
	// The first rule waits, to take the instants that no rule has.
	first, lines := s.rule(rules[0]), make([]string, len(rules))
	s.out = Rule{}
	for i := 1; i < len(rules) && s.err == nil; i++ {
		lines[i] = n.line(s.rule(rules[i]))
	}
	if s.err != nil {
		return "", s.err
	}
	for _, t := range n.Instants {
		if s.keepInstants && !s.written[t] {
			first.Comparisons = append(first.Comparisons, Comparison{s.constant(t), Equal, s.constant(t)})
		}
	}
	lines[0] = n.line(first)
	return strings.Join(lines, ""), nil
}

func (n *Numbered) line(rule Rule) string {
	const bytesPerAtom = 40
	var p printer
	p.Grow(bytesPerAtom * len(rule.Atoms))
	p.rule(n.Query, rule)
	return p.String()
}

type speller struct {
	*Numbered
	pureForm bool
	// keepInstants says that no constant may be written but the query's own.
	keepInstants bool
	written      map[timeline.Instant]bool
	err          error

	// The rest is about the rule at hand.
	c      Conjunction[tbox.Name]
	nodes  map[Node]Variable
	points map[Point]Variable
	taken  []Variable
	out    Rule
}

// rule reuses the memory of the rule before, which s.out has.
func (s *speller) rule(c Conjunction[tbox.Name]) Rule {
	s.c, s.taken, s.out = c, s.taken[:0], Rule{Head: s.out.Head[:0], Atoms: slices.Grow(s.out.Atoms[:0], len(c.Atoms))}
	clear(s.nodes)
	clear(s.points)
	individuals, time := s.c.Head, Point(1)
	for _, a := range s.Query.Answers {
		s.out.Head, s.taken = append(s.out.Head, a.Variable), append(s.taken, a.Variable)
		if a.Sort != Individuals {
			s.points[time] = a.Variable
			time++
			continue
		}
		if n := individuals[0]; n.IsConstant() || s.nodes[n] != "" {
			s.out.Equalities = append(s.out.Equalities, Equality{Term{Variable: a.Variable}, s.term(n)})
		} else {
			s.nodes[n] = a.Variable
		}
		individuals = individuals[1:]
	}
	for i, a := range s.c.Atoms {
		atom := Atom{Name: a.Predicate, Terms: s.out.Atoms[:i+1][i].Terms[:0]}
		for _, n := range a.Nodes {
			atom.Terms = append(atom.Terms, s.term(n))
		}
		if s.isInlined(a.Time) {
			atom.Time = s.constant(s.c.Order.Bounds(a.Time).From)
		} else {
			atom.Time = s.time(a.Time)
		}
		s.out.Atoms = append(s.out.Atoms, atom)
	}
	s.comparisons()
	return s.out
}

func (s *speller) fresh(stem string) Variable {
	for i := 1; ; i++ {
		if v := Variable(stem + strconv.Itoa(i)); !slices.Contains(s.taken, v) {
			s.taken = append(s.taken, v)
			return v
		}
	}
}

func (s *speller) term(n Node) Term {
	if n.IsConstant() {
		return Term{Constant: s.Constants.Term(n)}
	}
	if s.nodes[n] == "" {
		s.nodes[n] = s.fresh("y")
	}
	return Term{Variable: s.nodes[n]}
}

func (s *speller) time(p Point) Time {
	if s.points[p] == "" {
		s.points[p] = s.fresh("u")
	}
	return Time{Variable: s.points[p]}
}

func (s *speller) constant(t timeline.Instant) Time {
	base := t
	if s.keepInstants && len(s.Instants) > 0 {
		base = slices.MinFunc(s.Instants, func(a, b timeline.Instant) int { return cmp.Compare(max(a-t, t-a), max(b-t, t-b)) })
	}
	s.written[base] = true
	return Time{Constant: timeline.Literal{Spelling: s.Unit, Value: base}, Offset: int64(t - base)}
}

// isInlined reports whether a point is written as a constant in its atoms, and needs no variable.
func (s *speller) isInlined(p Point) bool {
	bounds := s.c.Order.Bounds(p)
	needsOffset := s.keepInstants && !slices.Contains(s.Instants, bounds.From)
	return bounds.From == bounds.To && int(p) > s.c.Times && (!s.pureForm || !needsOffset)
}

func (s *speller) compare(left Time, op Operator, right Time) {
	s.out.Comparisons = append(s.out.Comparisons, Comparison{left, op, right})
}

func (s *speller) comparisons() {
	basis := s.c.Order.basis()
	for _, d := range basis {
		switch {
		case s.isInlined(d.To):
		case s.pureForm:
			s.pure(d)
		default:
			s.out.Comparisons = append(s.out.Comparisons, s.comparison(d))
		}
	}
	// A time of the head that may be anything must still be in the body.
	for p := Point(1); int(p) <= s.c.Times; p++ {
		if !slices.ContainsFunc(s.c.Atoms, func(a Conjunct[tbox.Name]) bool { return a.Time == p }) &&
			!slices.ContainsFunc(basis, func(d Difference) bool { return d.From == p || d.To == p }) {
			s.compare(s.time(p), Equal, s.time(p))
		}
	}
	// Reflexivity can make a query hold whatever the data, and a body cannot be empty.
	if len(s.out.Atoms)+len(s.out.Comparisons)+len(s.out.Equalities) == 0 {
		always := Time{Variable: s.fresh("u")}
		s.compare(always, Equal, always)
	}
}

func (s *speller) comparison(d Difference) Comparison {
	c, k := Comparison{Operator: LessOrEqual}, timeline.Instant(d.Gap)
	isWritten := func(t timeline.Instant) bool { return slices.Contains(s.Instants, t) }
	switch {
	case d.Exact:
		c.Operator = Equal
	case d.From == Origin && !isWritten(k), d.To == Origin && !isWritten(-k), d.From != Origin && d.To != Origin && k == 1:
		c.Operator, k = Less, k-1
	}
	switch {
	case d.From == Origin:
		c.Left, c.Right = s.constant(k), s.time(d.To)
	case d.To == Origin:
		c.Left, c.Right = s.time(d.From), s.constant(-k)
	default:
		c.Left, c.Right = s.time(d.From), s.time(d.To)
		c.Left.Offset, c.Right.Offset = int64(max(k, 0)), int64(max(-k, 0))
	}
	return c
}
