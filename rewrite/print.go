package rewrite

import (
	"cmp"
	"fmt"
	"strings"

	"example.org/tql/tbox"
	"example.org/tql/ucq"
)

// Format describes the plan for people: each view in terms of earlier ones, then the rules.
// It writes the data's names as shorten returns them.
func (p *Plan) Format(shorten func(tbox.Name) tbox.Name) string {
	w := planWriter{plan: p, shorten: shorten, names: map[*View]string{}, taken: map[string]bool{}, groups: map[*Group]string{}}
	views := p.views()
	inRule, uses := map[*View]bool{}, map[*View]int{}
	for _, v := range append(views, &View{Rules: p.Rules}) {
		for _, input := range v.Inputs() {
			uses[input]++
			inRule[input] = inRule[input] || v.Rules != nil
		}
	}
	for _, v := range views {
		if inRule[v] || !v.plain() && v.Op != Threshold && (v.Label != "" || uses[v] > 1) {
			w.define(v)
		} else if v.Op == Threshold {
			w.group(v.Group)
		}
	}
	if w.Len() > 0 {
		w.WriteString("\n")
	}
	if len(p.Rules) == 0 {
		w.WriteString("# No data could give an answer.\n")
	}
	w.rules(p.Query, p.Rules)
	return w.String()
}

type planWriter struct {
	strings.Builder
	plan    *Plan
	shorten func(tbox.Name) tbox.Name
	names   map[*View]string
	groups  map[*Group]string
	taken   map[string]bool
}

func (w *planWriter) fresh(label string) string {
	name := cmp.Or(label, "view")
	for i := 2; w.taken[name]; i++ {
		name = fmt.Sprintf("%s_%d", cmp.Or(label, "view"), i)
	}
	w.taken[name] = true
	return name
}

func (w *planWriter) define(v *View) {
	if v.Op == Threshold {
		w.group(v.Group)
	}
	name := w.fresh(v.Label)
	if v.Op == Witness {
		head := ucq.Numbered{Query: &ucq.Query{Name: name}, Unit: w.plan.Query.Unit, Constants: w.plan.Query.Constants, Instants: w.plan.Query.Instants}
		for i := range v.Arity {
			head.Query.Answers = append(head.Query.Answers, ucq.Answer{Variable: ucq.Variable(fmt.Sprint("x", i+1))})
		}
		if v.Rules[0].Times == 1 {
			head.Query.Answers = append(head.Query.Answers, ucq.Answer{Variable: "t", Sort: ucq.Periods})
		}
		w.rules(&head, v.Rules)
	} else {
		fmt.Fprintf(&w.Builder, "%s = %s\n", name, w.expression(v))
	}
	w.names[v] = name
}

func (w *planWriter) rules(head *ucq.Numbered, rules []Rule) {
	named := mapSlice(rules, func(r Rule) ucq.Conjunction[tbox.Name] {
		return ucq.Relabel(r, func(v *View) tbox.Name { return tbox.Name{Text: w.names[v]} })
	})
	w.WriteString(head.Spell(named))
}

func (w *planWriter) group(g *Group) {
	if w.groups[g] != "" {
		return
	}
	w.groups[g] = w.fresh(g.Label + "_fixpoint")
	for i, d := range g.Diamonds {
		terms := mapSlice(d.Terms, func(t Term) string {
			conjuncts := mapSlice(t.Diamonds, func(i int) string { return w.threshold(g, i) })
			if t.Base != nil {
				conjuncts = append([]string{w.operand(t.Base)}, conjuncts...)
			}
			return strings.Join(conjuncts, " & ")
		})
		fmt.Fprintf(&w.Builder, "%s = %s (%s)\n", w.threshold(g, i), map[bool]string{true: "future", false: "past"}[d.Future], strings.Join(terms, " | "))
	}
}

func (w *planWriter) threshold(g *Group, i int) string { return fmt.Sprintf("%s.%d", w.groups[g], i+1) }

func (w *planWriter) operand(v *View) string {
	if name, defined := w.names[v]; defined {
		return name
	}
	if v.Op == Or || v.Op == And || v.Op == Hull && !v.Reach.neverEmpty() {
		return "(" + w.expression(v) + ")"
	}
	return w.expression(v)
}

func (w *planWriter) expression(v *View) string {
	args := mapSlice(v.Args, w.operand)
	switch v.Op {
	case Data:
		if v.Inverse {
			return "inverse facts " + w.shorten(v.Name).String()
		}
		return "facts " + w.shorten(v.Name).String()
	case Exists:
		return "exists " + args[0]
	case Or:
		return strings.Join(args, " | ")
	case And:
		return strings.Join(args, " & ")
	case Hull:
		return v.Reach.spell(args[0])
	default:
		return w.threshold(v.Group, v.Index)
	}
}

func (r Reach) spell(of string) string {
	switch r {
	case Reach{}:
		return "span " + of
	case Reach{Open, Open}:
		return "ever " + of
	}
	var ends []string
	if r.After != Open {
		ends = append(ends, cmp.Or(strings.Repeat("past ", int(r.After)), "since ")+of)
	}
	if r.Before != Open {
		ends = append(ends, cmp.Or(strings.Repeat("future ", int(r.Before)), "until ")+of)
	}
	return strings.Join(ends, " & ")
}
