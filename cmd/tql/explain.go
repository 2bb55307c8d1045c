package main

import (
	"cmp"
	"errors"

	"example.org/tql"
)

type explainCommand struct {
	knowledgeFlags
	Atom    string `arg:"" help:"A ground atom, such as 'Staff(bob, 5)'."`
	Format  string `enum:"table,json" default:"table" help:"One of ${enum}."`
	NoCheck bool   `help:"Do not check that the data is consistent before saying that the atom is not entailed."`
}

func (*explainCommand) Help() string {
	return "Example:\n\n    tql explain -t fleet.tql -d facts.abox 'Grounded(\"D-ABCD\", 2024-04-10)'"
}

// A verdict is what explain prints as JSON.
type verdict struct {
	Entailed bool `json:"entailed"`
	*tql.Explanation
	// Holds has the periods in which an atom that is not entailed would be.
	Holds []string `json:"holds,omitzero"`
}

func (c *explainCommand) Run(in *invocation) error {
	atom, err := in.argumentFile("atom", c.Atom)
	if err != nil {
		return err
	}
	return in.withKnowledge(c.knowledgeFlags, func(kb *tql.KnowledgeBase) error {
		explanation, err := kb.Explain(in.ctx, atom, tql.ExplainOptions{NoCheck: c.NoCheck})
		var no *tql.NotEntailedError
		switch {
		case err == nil && c.Format == "json":
			return in.printJSON(verdict{Entailed: true, Explanation: explanation})
		case err == nil:
			return in.say(explanation.String() + "\n")
		case !errors.As(err, &no):
			return err
		case c.Format == "json":
			holds := []string{}
			for _, p := range no.Holds {
				holds = append(holds, no.Unit.FormatPeriod(p))
			}
			return cmp.Or(in.printJSON(verdict{Holds: holds}), errNo)
		}
		return cmp.Or(in.say(no.Error()+"\n"), errNo)
	})
}
