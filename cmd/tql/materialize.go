package main

import "example.org/tql"

type materializeCommand struct {
	knowledgeFlags
	toFlag
	Base        string `placeholder:"IRI" help:"What goes before words, plain-text individuals and relative IRIs (http://example.org/)."`
	NoCheck     bool   `help:"Do not check first that the data is consistent."`
	SkipInvalid bool   `help:"Leave out the facts with an invalid IRI, and count them. By default one is an error."`
}

func (*materializeCommand) Help() string {
	return "Example:\n\n    tql materialize -t fleet.tql --db fleet.db -m mapping.yaml > fleet.trdf"
}

func (c *materializeCommand) Run(in *invocation) error {
	format, err := graphFormat("--to", c.To)
	if err != nil {
		return err
	}
	return in.withKnowledge(c.knowledgeFlags, func(kb *tql.KnowledgeBase) error {
		return kb.Materialize(in.ctx, in.stdout, tql.MaterializeOptions{Format: format, Base: c.Base, NoCheck: c.NoCheck, SkipInvalid: c.SkipInvalid})
	})
}
