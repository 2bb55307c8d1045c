package rewrite

import (
	"example.org/tql/tbox"
	"example.org/tql/ucq"
)

// An Op says how a View is made.
type Op uint8

// The operators.
const (
	// Data is the facts about Name, with the pair turned round if Inverse.
	Data Op = iota
	// Exists is the first individual of each pair of Args[0].
	Exists
	// Or is the union of Args. With none it is empty.
	Or
	// And is the intersection of Args.
	And
	// Hull gives each key of Args[0] one period, as its Reach says.
	Hull
	// Threshold is where the diamond Index of Group holds.
	Threshold
	// Witness is the union of Rules: one part of a query that anonymous individuals may match, kept
	// factored. Its keys are the rules' heads. With no time in their heads it holds always.
	Witness
)

// Open is an end of a Reach that is unbounded.
const Open = -1

// A Reach is the period from After instants after a key's first instant to Before instants before
// its last. ◇P is {1, Open}, ◇F is {Open, 1}, and the convex hull is {0, 0}.
type Reach struct {
	After, Before int64
}

// A View is a relation between keys of Arity individuals and instants. Equal views are one pointer.
type View struct {
	Op    Op
	Arity int
	// Label is the term of the ontology that the view is best known by. It may be empty.
	Label string

	Args    []*View
	Name    tbox.Name
	Inverse bool
	Reach   Reach
	Group   *Group
	Index   int
	Rules   []Rule

	id int
	// termLabel tells a Label that is a name of the ontology from one that was pieced together.
	termLabel bool
}

// empty reports whether v never holds, whatever the data.
func (v *View) empty() bool { return v.Op == Or && len(v.Args) == 0 }

// A Rule is a conjunctive query over views, to be matched among named individuals.
type Rule = ucq.Conjunction[*View]

// A Group is a recursion with no small closed form. For each key, each diamond holds from or until
// one instant, its threshold. The thresholds are the least fixpoint of the diamonds' arguments.
type Group struct {
	Label    string
	Arity    int
	Diamonds []Diamond
}

// A Diamond is ◇P or ◇F of a union of terms.
type Diamond struct {
	Future bool
	Terms  []Term
}

// A Term is the intersection of a view from outside the group, unless Base is nil, with some of the
// group's diamonds.
type Term struct {
	Base     *View
	Diamonds []int
}

// A Plan gives the certain answers to a query over consistent data: the union of its rules.
type Plan struct {
	// Query has the head, the constants and the instants that the rules refer to.
	Query *ucq.Numbered
	Rules []Rule
	// Refinement, unless nil, is what is to be done with the answers before they leave the database.
	Refinement *Refinement
}

// Inputs returns the views that v is made from.
func (v *View) Inputs() []*View {
	inputs := v.Args[:len(v.Args):len(v.Args)]
	for _, r := range v.Rules {
		for _, a := range r.Atoms {
			inputs = append(inputs, a.Predicate)
		}
	}
	if v.Group != nil {
		for _, d := range v.Group.Diamonds {
			for _, t := range d.Terms {
				if t.Base != nil {
					inputs = append(inputs, t.Base)
				}
			}
		}
	}
	return inputs
}

// views returns every view that the plan uses, each after its inputs.
func (p *Plan) views() []*View {
	var views []*View
	seen := map[*View]bool{}
	var visit func(*View)
	visit = func(v *View) {
		for _, input := range v.Inputs() {
			if !seen[input] {
				seen[input] = true
				visit(input)
				views = append(views, input)
			}
		}
	}
	visit(&View{Rules: p.Rules})
	return views
}
