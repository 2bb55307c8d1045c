package main

import (
	"cmp"

	"example.org/tql"
)

type graphEntailsCommand struct {
	Premise    string `arg:"" help:"The temporal graph that is given."`
	Conclusion string `arg:"" help:"The one that may follow from it."`
	readFlags
	reasonFlags
	denseFlag
}

func (*graphEntailsCommand) Help() string {
	return "Example:\n\n    tql graph entails --regime rdfs handover.trdf kept.trdf"
}

func (c *graphEntailsCommand) Run(in *invocation) error {
	var verdict *tql.Entailment
	err := in.withGraphOptions(c.readFlags, c.reasonFlags, func(options tql.GraphOptions) (_ string, err error) {
		options.Dense = c.Dense
		verdict, err = tql.Entails(in.ctx, c.Premise, c.Conclusion, options)
		return "", err
	})
	if err != nil {
		return err
	}
	if !verdict.Entailed {
		return cmp.Or(in.print(verdict.String()), errNo)
	}
	return in.print(verdict.String())
}
