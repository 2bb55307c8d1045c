// Package normal puts a TBox into the forms that reasoning needs: numbered letters and rules, the
// profiles of anonymous individuals, and the paper's normal form and concept normal form.
package normal

import (
	"slices"

	"example.org/tql/tbox"
)

// A Letter numbers a basic concept or role of a Theory. R and R⁻ are two letters.
type Letter int32

// A Class says what a letter stands for.
type Class uint8

// The classes. The five letters of a role that follow its first are its inverse, then Exists and
// Spawn for each direction.
const (
	Concept Class = iota
	Role
	// Exists is ∃R: the individual has an R-successor, named or not.
	Exists
	// Spawn holds where an inclusion with ∃R on its right applies, so that an anonymous successor is
	// born. Keeping it apart from Exists spares the SQL from finding named successors twice.
	Spawn
)

// A Symbol describes a letter.
type Symbol struct {
	Class Class
	// Name is zero for a helper: the role behind ∃R.C, or what stands in for ⊥ in one inclusion.
	Name    tbox.Name
	Inverse bool
	// Role is the letter R of Exists and Spawn.
	Role Letter
	// Data marks a role whose objects are values.
	Data bool
}

// An Op is the operator at the top of a Body.
type Op uint8

// The operators.
const (
	Basic Op = iota
	And
	Past
	Future
)

// A Body is the left side of a rule: a Letter if it is Basic, and otherwise an operator on Args.
type Body struct {
	Op     Op
	Letter Letter
	Args   []Body
}

// Letters returns the letters in b, with repeats.
func (b Body) Letters() []Letter {
	if b.Op == Basic {
		return []Letter{b.Letter}
	}
	var letters []Letter
	for _, arg := range b.Args {
		letters = append(letters, arg.Letters()...)
	}
	return letters
}

type rule struct {
	body Body
	head Letter
	// axiom indexes the inclusion that the rule comes from. It is -1 for the concept normal form.
	axiom int
}

// A Clash is a concept that holds exactly where an inclusion with ⊥ on its right is violated.
type Clash struct {
	Letter Letter
	Axiom  tbox.Inclusion
}

// A Theory is a TBox in concept normal form, as rules over letters. Rules about concepts speak of
// one individual and rules about roles of one pair; the only link between the two is that R gives ∃R.
// A Theory does not change once it is compiled.
type Theory struct {
	Generators []*Generator
	Clashes    []Clash
	// Top is the concept that holds always of every individual, and Identity the role that holds
	// always between each and itself. Values are not individuals.
	Top, Identity Letter
	// Loop has the roles between every individual and itself, and Bare the concepts of every
	// individual. But for the two letters above, they are empty unless some role is reflexive.
	Loop, Bare Profile

	source  []tbox.Inclusion
	symbols []Symbol
	named   map[tbox.Name]Letter
	rules   []rule
	// byHead and byBody index rules by their letters.
	byHead, byBody map[Letter][]int
	spawned        map[Letter]*Generator
}

// Compile returns the theory of the inclusions, with a letter for every name in the vocabulary.
func Compile(vocabulary *tbox.Vocabulary, inclusions []tbox.Inclusion) *Theory {
	t := &Theory{
		source: inclusions, named: map[tbox.Name]Letter{},
		byHead: map[Letter][]int{}, byBody: map[Letter][]int{}, spawned: map[Letter]*Generator{},
	}
	t.Top, t.Identity = t.newLetter(tbox.Name{}, tbox.ConceptKind), t.newLetter(tbox.Name{}, tbox.RoleKind)
	for _, e := range vocabulary.Entries() {
		l := t.letterOf(e.Name, e.Kind)
		t.symbols[l].Data = e.Data
	}
	for i, inclusion := range inclusions {
		if body, possible := t.body(inclusion.Left); possible {
			t.include(body, inclusion.Right, i)
		}
	}
	t.computeProfiles()
	return t
}

// Symbol describes a letter.
func (t *Theory) Symbol(l Letter) Symbol { return t.symbols[l] }

// Letter returns the letter of a name in the vocabulary.
func (t *Theory) Letter(name tbox.Name) Letter { return t.named[name] }

// Inverse returns the letter R⁻ of a role R.
func (t *Theory) Inverse(role Letter) Letter {
	if t.symbols[role].Inverse {
		return role - 1
	}
	return role + 1
}

// IsIdentity reports whether a letter is Identity or its inverse, which is the same role.
func (t *Theory) IsIdentity(l Letter) bool { return l == t.Identity || l == t.Inverse(t.Identity) }

// Exists returns the letter ∃R of a role R.
func (t *Theory) Exists(role Letter) Letter { return role + 2 }

func (t *Theory) spawn(role Letter) Letter { return role + 4 }

// Bodies returns the left sides of the rules that conclude a letter.
func (t *Theory) Bodies(head Letter) []Body {
	bodies := make([]Body, len(t.byHead[head]))
	for i, r := range t.byHead[head] {
		bodies[i] = t.rules[r].body
	}
	return bodies
}

func (t *Theory) letterOf(name tbox.Name, kind tbox.Kind) Letter {
	l, known := t.named[name]
	if !known {
		l = t.newLetter(name, kind)
		t.named[name] = l
	}
	return l
}

func (t *Theory) newLetter(name tbox.Name, kind tbox.Kind) Letter {
	l := Letter(len(t.symbols))
	if kind == tbox.ConceptKind {
		t.symbols = append(t.symbols, Symbol{Class: Concept, Name: name})
		return l
	}
	for _, class := range []Class{Role, Exists, Spawn} {
		t.symbols = append(t.symbols, Symbol{Class: class, Name: name, Role: l}, Symbol{Class: class, Name: name, Inverse: true, Role: l + 1})
	}
	return l
}

func (t *Theory) role(r tbox.Role) Letter {
	l := t.letterOf(r.Name, tbox.RoleKind)
	if r.Inverse {
		return t.Inverse(l)
	}
	return l
}

// body translates a left side. One that mentions ⊥ can never hold.
func (t *Theory) body(e tbox.Expr) (b Body, possible bool) {
	switch e := e.(type) {
	case tbox.Concept:
		return Body{Letter: t.letterOf(e.Name, tbox.ConceptKind)}, true
	case tbox.Role:
		return Body{Letter: t.role(e)}, true
	case tbox.Identity:
		return Body{Letter: t.Identity}, true
	case tbox.Exists:
		return Body{Letter: t.Exists(t.role(e.Role))}, true
	case tbox.Past:
		arg, possible := t.body(e.Of)
		return Body{Op: Past, Args: []Body{arg}}, possible
	case tbox.Future:
		arg, possible := t.body(e.Of)
		return Body{Op: Future, Args: []Body{arg}}, possible
	case tbox.And:
		return t.conjunction(e)
	}
	return Body{}, false
}

func (t *Theory) conjunction(conjuncts tbox.And) (b Body, possible bool) {
	var args []Body
	for _, conjunct := range conjuncts {
		arg, possible := t.body(conjunct)
		if !possible {
			return Body{}, false
		}
		if !slices.ContainsFunc(args, arg.Equal) {
			args = append(args, arg)
		}
	}
	if len(args) == 1 {
		return args[0], true
	}
	return Body{Op: And, Args: args}, true
}

// Equal reports whether two bodies are written alike.
func (b Body) Equal(other Body) bool {
	return b.Op == other.Op && b.Letter == other.Letter && slices.EqualFunc(b.Args, other.Args, Body.Equal)
}

// include adds the rules for body ⊑ right.
func (t *Theory) include(body Body, right tbox.Expr, axiom int) {
	switch right := right.(type) {
	case tbox.And:
		for _, conjunct := range right {
			t.include(body, conjunct, axiom)
		}
	case tbox.Concept:
		t.addRule(body, t.letterOf(right.Name, tbox.ConceptKind), axiom)
	case tbox.Role:
		t.addRoleRule(body, t.role(right), axiom)
	case tbox.Exists:
		role := t.role(right.Role)
		if right.Filler != nil {
			// ∃R.C is ∃H for a new subrole H of R whose range is C.
			helper := t.newLetter(tbox.Name{}, tbox.RoleKind)
			t.addRoleRule(Body{Letter: helper}, role, axiom)
			t.include(Body{Letter: t.Exists(t.Inverse(helper))}, right.Filler, axiom)
			role = helper
		}
		t.addRule(body, t.spawn(role), axiom)
	case tbox.Bottom:
		t.addClash(body, axiom)
	}
}

// addClash puts a new letter in the place of ⊥, as section 2 of the paper does, so that
// consistency becomes a query. One letter an inclusion lets the answer name the inclusion.
func (t *Theory) addClash(body Body, axiom int) {
	if t.symbols[body.Letters()[0]].Class != Role {
		clash := t.newLetter(tbox.Name{}, tbox.ConceptKind)
		t.addRule(body, clash, axiom)
		t.Clashes = append(t.Clashes, Clash{clash, t.source[axiom]})
		return
	}
	clash := t.newLetter(tbox.Name{}, tbox.RoleKind)
	t.addRoleRule(body, clash, axiom)
	t.Clashes = append(t.Clashes, Clash{t.Exists(clash), t.source[axiom]})
}

func (t *Theory) addRoleRule(body Body, head Letter, axiom int) {
	t.addRule(body, head, axiom)
	t.addRule(t.mirror(body), t.Inverse(head), axiom)
}

func (t *Theory) mirror(b Body) Body {
	if b.Op == Basic {
		return Body{Letter: t.Inverse(b.Letter)}
	}
	mirrored := Body{Op: b.Op}
	for _, arg := range b.Args {
		mirrored.Args = append(mirrored.Args, t.mirror(arg))
	}
	return mirrored
}

func (t *Theory) addRule(body Body, head Letter, axiom int) {
	i := len(t.rules)
	t.rules = append(t.rules, rule{body, head, axiom})
	t.byHead[head] = append(t.byHead[head], i)
	letters := body.Letters()
	slices.Sort(letters)
	for _, l := range slices.Compact(letters) {
		t.byBody[l] = append(t.byBody[l], i)
	}
}
