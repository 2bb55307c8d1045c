package main

import (
	"cmp"
	"errors"

	"example.org/tql"
)

type checkCommand struct {
	knowledgeFlags
	MaxViolations int `default:"20" placeholder:"N" help:"The most violations to list (20)."`
}

func (*checkCommand) Help() string {
	return "Example:\n\n    tql check -t fleet.tql --db fleet.db -m mapping.yaml"
}

func (c *checkCommand) Run(in *invocation) error {
	c.dataOptional = true
	return in.withKnowledge(c.knowledgeFlags, func(kb *tql.KnowledgeBase) error {
		err := kb.Check(in.ctx, c.MaxViolations)
		if err == nil {
			return in.print("consistent\n")
		}
		var inconsistency *tql.InconsistencyError
		if !errors.As(err, &inconsistency) {
			return err
		}
		text := inconsistency.Error()
		if inconsistency.More {
			text += " --max-violations lists more."
		}
		return cmp.Or(in.say(text+"\n"), errNo)
	})
}
