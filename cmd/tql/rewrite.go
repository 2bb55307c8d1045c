package main

import (
	"example.org/tql"
	"example.org/tql/internal/diag"
)

type rewriteCommand struct {
	ontologyFlags
	Mapping string `short:"m" placeholder:"FILE" help:"The YAML, R2RML or .obda file that says which facts the database holds. Without it, each name is a table."`
	optionFlags
	queryFlags
	To      string `enum:"sql,ucq,plan" default:"sql" help:"What to print: ${enum}."`
	Dialect string `placeholder:"NAME" help:"The database that the SQL is for (sqlite): ${dialects}."`
	Catalog string `placeholder:"FILE" help:"The types and keys that the catalog command saved. They make the SQL shorter and faster."`
	Script  bool   `help:"Use temporary tables wherever they are faster than one statement."`
	Pure    bool   `help:"With --to ucq, use no comparisons but < and =, as the paper does."`
}

func (*rewriteCommand) Help() string {
	return "Example:\n\n    tql rewrite -t fleet.tql -m mapping.yaml --to sql grounded.cq | sqlite3 fleet.db"
}

func (c *rewriteCommand) Run(in *invocation) error {
	if c.Pure && c.To != "ucq" {
		return usage("--pure goes with --to ucq")
	}
	rewriting, err := c.rewrite(in)
	if err != nil {
		return err
	}
	var text string
	switch c.To {
	case "plan":
		text, err = rewriting.Plan(in.ctx)
	case "ucq":
		text, err = rewriting.UCQ(in.ctx, tql.UCQOptions{Pure: c.Pure})
		if err == nil && text == "" {
			in.warn(diag.Warningf(diag.Place{}, "empty-union", "no data could give an answer, so the union has no rules"))
		}
	default:
		options := tql.SQLOptions{Dialect: c.Dialect, Script: c.Script}
		if options.Catalog, err = in.optionalFile(c.Catalog); err != nil {
			return err
		}
		text, err = rewriting.SQL(in.ctx, options)
	}
	if err != nil {
		return err
	}
	return in.print(text)
}

func (c *rewriteCommand) rewrite(in *invocation) (*tql.Rewriting, error) {
	options, err := c.options(in)
	if err != nil {
		return nil, err
	}
	query, err := c.read(in)
	if err != nil {
		return nil, err
	}
	o, err := in.ontology(c.TBox)
	if err != nil {
		return nil, err
	}
	mapping, err := in.optionalFile(c.Mapping)
	if err != nil {
		return nil, err
	}
	return o.Rewrite(query, mapping, options)
}
