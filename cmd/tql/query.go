package main

import (
	"example.org/tql"
	"example.org/tql/internal/output"
)

type queryCommand struct {
	knowledgeFlags
	queryFlags
	Format  output.Format `enum:"table,csv,csv-safe,tsv,json,xml,svg" default:"table" help:"One of ${enum}; csv-safe is for spreadsheets, and xml for SPARQL."`
	Engine  tql.Engine    `enum:"sql,ucq,model" default:"sql" help:"How to find the answers: ${enum}."`
	NoCheck bool          `help:"Do not check first that the data is consistent."`
	toFlag
}

func (*queryCommand) Help() string {
	return "Example:\n\n    tql query -t fleet.tql --db fleet.db -m mapping.yaml -e 'q(?x, [?t]) :- Grounded(?x, ?t).'"
}

func (c *queryCommand) Run(in *invocation) error {
	file, err := c.read(in)
	if err != nil {
		return err
	}
	if file.IsSPARQL() {
		return c.runSPARQL(in, file)
	}
	if c.Format == "xml" || c.To != "" {
		return usage("--format xml and --to go with a query in SPARQL")
	}
	return in.withKnowledge(c.knowledgeFlags, func(kb *tql.KnowledgeBase) error {
		query, err := kb.Prepare(file)
		if err != nil {
			return err
		}
		return query.Write(in.ctx, in.stdout, string(c.Format), tql.AnswerOptions{Engine: c.Engine, NoCheck: c.NoCheck})
	})
}

func (c *queryCommand) runSPARQL(in *invocation, file tql.File) error {
	to, err := graphFormat("--to", c.To)
	if err != nil {
		return err
	}
	return in.withKnowledge(c.knowledgeFlags, func(kb *tql.KnowledgeBase) error {
		query, err := kb.PrepareSPARQL(file, tql.AnswerOptions{Engine: c.Engine, NoCheck: c.NoCheck})
		if err != nil {
			return err
		}
		return query.Write(in.ctx, in.stdout, tql.ResultOptions{Format: string(c.Format), GraphFormat: to})
	})
}
