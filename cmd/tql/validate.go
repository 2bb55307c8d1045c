package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"

	"example.org/tql"
)

type validateCommand struct {
	Files []string `arg:"" optional:"" name:"file" help:"The files of the ontology."`
	ontologyFlags
	Mapping string `short:"m" placeholder:"FILE" help:"A mapping to validate too."`
	DB      string `name:"db" placeholder:"DSN" help:"A database, CSV or .xlsx file to check the mapping's tables and columns against."`
	optionFlags
	Format string `enum:"table,json" default:"table" help:"One of ${enum}."`
}

func (*validateCommand) Help() string {
	return "Example:\n\n    tql validate fleet.tql -m mapping.yaml --db fleet.db"
}

func (c *validateCommand) Run(in *invocation) error {
	problems, err := c.problems(in)
	if err != nil {
		return err
	}
	failures := 0
	for _, p := range problems {
		if p.Severity != tql.SeverityWarning {
			failures++
		}
	}
	if c.Format == "json" {
		err = in.printJSON(newValidation(problems, failures == 0))
	} else {
		printProblems(in.stderr, problems)
		verdict := map[bool]string{true: "valid", false: "invalid"}[failures == 0]
		err = in.print(fmt.Sprintf("%s: %s, %s\n", verdict, count(failures, "error"), count(len(problems)-failures, "warning")))
	}
	switch {
	case slices.ContainsFunc(problems, func(p tql.Diagnostic) bool { return p.Severity == tql.SeverityLimit }):
		return cmp.Or(err, errLimit)
	case failures > 0:
		return cmp.Or(err, errNo)
	}
	return err
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// problems returns the findings. The error is for what keeps validation from running at all.
func (c *validateCommand) problems(in *invocation) ([]tql.Diagnostic, error) {
	paths := slices.Concat(c.Files, c.TBox)
	if len(paths) == 0 && c.Mapping == "" || c.DB != "" && c.Mapping == "" {
		return nil, usage("there is nothing to validate").WithHelp("name the ontology's files; --db needs -m MAPPING")
	}
	files, err := in.readFiles(paths)
	if err != nil {
		return nil, err
	}
	validation := tql.Validation{Ontology: files, Database: c.DB}
	if validation.Options, err = c.options(in); err != nil {
		return nil, err
	}
	if validation.Mapping, err = in.optionalFile(c.Mapping); err != nil {
		return nil, err
	}
	return tql.Validate(in.ctx, validation)
}

type validation struct {
	Valid       bool      `json:"valid"`
	Diagnostics []finding `json:"diagnostics"`
}

type finding struct {
	Severity string `json:"severity"`
	Code     string `json:"code"`
	File     string `json:"file"`
	Line     int    `json:"line"`
	Column   int    `json:"column"`
	Message  string `json:"message"`
	Help     string `json:"help,omitempty"`
}

func newValidation(problems []tql.Diagnostic, valid bool) validation {
	v := validation{valid, []finding{}}
	for _, p := range problems {
		v.Diagnostics = append(v.Diagnostics, finding{p.Severity.String(), string(p.Code), p.At.File, p.At.Line, p.At.Column, p.Message, p.Help})
	}
	return v
}

func (in *invocation) printJSON(value any) error {
	encoder := json.NewEncoder(in.stdout)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}
