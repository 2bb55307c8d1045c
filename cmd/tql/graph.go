package main

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"example.org/tql"
	"example.org/tql/backend/rules"
	"example.org/tql/internal/diag"
	"example.org/tql/timeline"
)

type graphCommand struct {
	Load    graphLoadCommand    `cmd:"" help:"Add files to a store, and bring its closure up to date."`
	Remove  graphRemoveCommand  `cmd:"" help:"Take periods away from a store, with what followed from them."`
	Export  graphExportCommand  `cmd:"" help:"Print a store, or a snapshot of it."`
	Check   graphCheckCommand   `cmd:"" help:"List the contradictions, with their periods."`
	Query   graphQueryCommand   `cmd:"" help:"Answer a query in temporal SPARQL."`
	Closure graphClosureCommand `cmd:"" help:"Print all that follows from files."`
	Entails graphEntailsCommand `cmd:"" help:"Decide whether one graph follows from another."`
	Core    graphCoreCommand    `cmd:"" help:"Print the core of a graph, the same for all that are equivalent."`
	Convert graphConvertCommand `cmd:"" help:"Print files in another format."`
	Rules   graphRulesCommand   `cmd:"" help:"Print the rules of a regime."`
}

type storeArgument struct {
	Store string `arg:"" help:"A SQLite file, or a postgres:// URL."`
}

type graphLoadCommand struct {
	storeArgument
	Files []string `arg:"" optional:"" name:"file" help:"Temporal RDF. With none, only the rules change."`
	readFlags
	reasonFlags
	NoRules bool `help:"Drop the rules that an earlier --rules gave the store."`
}

func (*graphLoadCommand) Help() string {
	return "Example:\n\n    tql graph load museum.db museum.trdf --regime rdfs"
}

func (c *graphLoadCommand) Run(in *invocation) error {
	if len(c.Files) == 0 && c.Regime == "" && c.Rules == nil && !c.NoRules {
		return usage("there is nothing to load").WithHelp("name the store, then the files")
	}
	return in.withGraphOptions(c.readFlags, c.reasonFlags, func(options tql.GraphOptions) (string, error) {
		if c.NoRules && options.Rules == nil {
			options.Rules = []tql.File{}
		}
		return describeStore(tql.LoadStore(in.ctx, c.Store, c.Files, options))
	})
}

type graphRemoveCommand struct {
	storeArgument
	Files []string `arg:"" name:"file" help:"The triples and periods to take away."`
	readFlags
	limitFlags
}

func (*graphRemoveCommand) Help() string {
	return "Example:\n\n    tql graph remove museum.db returned.trdf"
}

func (c *graphRemoveCommand) Run(in *invocation) error {
	return in.withGraphOptions(c.readFlags, reasonFlags{limitFlags: c.limitFlags}, func(options tql.GraphOptions) (string, error) {
		summary, err := tql.RemoveFromStore(in.ctx, c.Store, c.Files, options)
		rest, err := describeStore(summary, err)
		return fmt.Sprintf("removed some or all of the time of %s; %s", count(summary.Removed, "asserted triple"), rest), err
	})
}

func describeStore(s tql.StoreSummary, err error) (string, error) {
	text := fmt.Sprintf("the store has %s, %d of them asserted", count(s.Closure, "triple"), s.Asserted)
	if s.Contradictions > 0 {
		text += fmt.Sprintf("\nwarning: it has %s, which `tql graph check` lists", count(s.Contradictions, "contradiction"))
	}
	return text, err
}

type graphExportCommand struct {
	storeArgument
	Asserted bool `help:"Leave out what the rules derived."`
	writeFlags
	vocabularyFlags
}

func (*graphExportCommand) Help() string {
	return "Example:\n\n    tql graph export museum.db --at 2021-03-01"
}

func (c *graphExportCommand) Run(in *invocation) error {
	return in.withGraph(graphFlags{Store: c.Store}, func(g *tql.Graph) error {
		return c.write(in, g, c.Asserted, c.vocabularyFlags)
	})
}

type graphCheckCommand struct {
	Argument string `arg:"" optional:"" name:"store" help:"A store, as with --store."`
	graphFlags
}

func (*graphCheckCommand) Help() string { return "Example:\n\n    tql graph check museum.db" }

func (c *graphCheckCommand) Run(in *invocation) error {
	if c.Argument != "" && c.Store != "" {
		return usage("give one store")
	}
	c.Store = cmp.Or(c.Store, c.Argument)
	return in.withGraph(c.graphFlags, func(g *tql.Graph) error {
		contradictions, err := g.Contradictions(in.ctx)
		if conflict, found := errors.AsType[*tql.ConflictError](err); found {
			return cmp.Or(in.say("inconsistent: "+conflict.Error()+"\n"), errNo)
		}
		if err != nil {
			return err
		}
		if len(contradictions) == 0 {
			return in.print("consistent\n")
		}
		var text strings.Builder
		fmt.Fprintf(&text, "inconsistent: %s\n", count(len(contradictions), "contradiction"))
		for _, contradiction := range contradictions {
			fmt.Fprintln(&text, contradiction)
		}
		return cmp.Or(in.print(text.String()), errNo)
	})
}

type graphQueryCommand struct {
	graphFlags
	queryFlags
	Format string `enum:"table,csv,csv-safe,tsv,json,xml,svg" default:"table" help:"One of ${enum}; csv-safe is for spreadsheets."`
	toFlag
}

func (*graphQueryCommand) Help() string {
	return "Example:\n\n    tql graph query -d museum.trdf --regime rdfs -e 'SELECT * { { ?x a :Exhibit } MAXINT [?from, ?to] }'"
}

func (c *graphQueryCommand) Run(in *invocation) error {
	if c.Store == "" && len(c.Data) == 0 {
		return errNoGraph
	}
	file, err := c.read(in)
	if err != nil {
		return err
	}
	to, err := graphFormat("--to", c.To)
	if err != nil {
		return err
	}
	return in.withGraph(c.graphFlags, func(g *tql.Graph) error {
		query, err := g.Prepare(file)
		if err != nil {
			return err
		}
		if err := in.warnOfContradictions(g); err != nil {
			return err
		}
		warnings, err := query.Warnings(in.ctx)
		if err != nil {
			return err
		}
		for _, warning := range warnings {
			in.warn(warning)
		}
		return query.Write(in.ctx, in.stdout, tql.ResultOptions{Format: c.Format, GraphFormat: to, Vocabulary: c.vocabulary()})
	})
}

func (in *invocation) warnOfContradictions(g *tql.Graph) error {
	contradictions, err := g.Contradictions(in.ctx)
	if len(contradictions) > 0 {
		in.warn(diag.Warningf(diag.Place{}, "inconsistent", "the graph is inconsistent, with %s, such as %s", count(len(contradictions), "contradiction"), contradictions[0]).
			WithHelp("`tql graph check` lists them; the result is what the rules derive in spite of them"))
	}
	return err
}

type graphClosureCommand struct {
	graphConvertCommand
	reasonFlags
	denseFlag
}

func (*graphClosureCommand) Help() string {
	return "Example:\n\n    tql graph closure museum.trdf --regime owl-rl"
}

func (c *graphClosureCommand) Run(in *invocation) error {
	return in.withGraph(graphFlags{Data: c.Files, readFlags: c.readFlags, reasonFlags: c.reasonFlags, denseFlag: c.denseFlag}, func(g *tql.Graph) error {
		if err := in.warnOfContradictions(g); err != nil {
			return err
		}
		return c.write(in, g, false, c.vocabularyFlags)
	})
}

type graphConvertCommand struct {
	Files []string `arg:"" name:"file" help:"Temporal RDF."`
	readFlags
	writeFlags
}

func (*graphConvertCommand) Help() string {
	return "Example:\n\n    tql graph convert museum.trdf --to rdf12"
}

func (c *graphConvertCommand) Run(in *invocation) error {
	return in.withGraph(graphFlags{Data: c.Files, readFlags: c.readFlags}, func(g *tql.Graph) error {
		return c.write(in, g, true, c.vocabularyFlags)
	})
}

// writeFlags say how to print a graph.
type writeFlags struct {
	toFlag
	At     string `placeholder:"TIME" help:"Print only the triples that hold at this time, with no periods."`
	Format string `enum:"table,svg" default:"table" help:"With svg, draw the periods as a timeline. For the formats of graphs, see --to."`
}

type toFlag struct {
	To string `placeholder:"FORMAT" help:"The format to write a graph in (trdf): ${graph_formats}."`
}

func (f writeFlags) write(in *invocation, g *tql.Graph, asserted bool, vocabulary vocabularyFlags) error {
	part := tql.Selection{Asserted: asserted}
	var err error
	if part.At, err = timeFlag("--at", f.At); err != nil {
		return err
	}
	if f.Format == "svg" {
		return g.Draw(in.ctx, in.stdout, part)
	}
	format, err := graphFormat("--to", cmp.Or(f.To, "trdf"))
	if err != nil {
		return err
	}
	return g.Write(in.ctx, in.stdout, part, format, vocabulary.vocabulary())
}

func timeFlag(flag, text string) (*timeline.Literal, error) {
	if text == "" {
		return nil, nil
	}
	literal, err := timeline.ParseLiteral(text)
	if err != nil {
		return nil, usage("%s: %v", flag, err)
	}
	return &literal, nil
}

type graphRulesCommand struct {
	Regime rules.Regime `arg:"" enum:"${rule_regimes}" help:"One of ${enum}."`
}

func (*graphRulesCommand) Help() string { return "Example:\n\n    tql graph rules owl-rl" }

func (c *graphRulesCommand) Run(in *invocation) error {
	text, _ := rules.Text(c.Regime) // The flag takes only regimes that exist.
	return in.print(text)
}
