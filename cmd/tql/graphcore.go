package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.org/tql"
	"example.org/tql/rdf"
)

type graphCoreCommand struct {
	Files []string `arg:"" name:"file" help:"Temporal RDF."`
	Lean  bool     `help:"Only say whether the graph is lean, and if not, what map shrinks it."`
	readFlags
	reasonFlags
	writeFlags
}

func (*graphCoreCommand) Help() string {
	return "Example:\n\n    tql graph core museum.trdf --regime rdfs"
}

func (c *graphCoreCommand) Run(in *invocation) error {
	if c.Lean {
		return c.testLean(in)
	}
	var g *tql.Graph
	err := in.withGraphOptions(c.readFlags, c.reasonFlags, func(options tql.GraphOptions) (_ string, err error) {
		g, err = tql.LoadCore(in.ctx, c.Files, options)
		return "", err
	})
	if err != nil {
		return err
	}
	defer func() { _ = g.Close() }() // It is in memory, so closing loses nothing.
	if err := in.warnOfContradictions(g); err != nil {
		return err
	}
	return c.write(in, g, false, c.vocabularyFlags)
}

func (c *graphCoreCommand) testLean(in *invocation) error {
	if c.To != "" || c.At != "" || c.Format == "svg" {
		return usage("--lean prints no graph, so it takes no --to, --at or --format")
	}
	var moves map[rdf.Term]rdf.Term
	err := in.withGraphOptions(c.readFlags, c.reasonFlags, func(options tql.GraphOptions) (_ string, err error) {
		moves, err = tql.Shrink(in.ctx, c.Files, options)
		return "", err
	})
	if err != nil {
		return err
	}
	if moves == nil {
		return in.print("lean\n")
	}
	var lines []string
	for from, to := range moves {
		lines = append(lines, fmt.Sprintf("%s -> %s\n", from, to))
	}
	slices.Sort(lines)
	return cmp.Or(in.say("not lean\n"+strings.Join(lines, "")), errNo)
}
