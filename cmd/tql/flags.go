package main

import (
	"strings"

	"example.org/tql"
	"example.org/tql/internal/text"
	"example.org/tql/timeline"
)

// inputFlags become a tql.Input.
type inputFlags struct {
	Encoding  string        `placeholder:"NAME" help:"The code page of the files that are not UTF-8, such as windows-1252."`
	DateOrder tql.DateOrder `placeholder:"ORDER" help:"How to read dates such as 01/02/2024 in tables: dmy or mdy."`
	Sheet     string        `placeholder:"NAME" help:"The sheet to read in an .xlsx workbook."`
}

// ontologyFlags name the TBox.
type ontologyFlags struct {
	TBox []string `name:"tbox" short:"t" sep:"none" placeholder:"FILE" help:"An ontology, in TQL or OWL. Repeat it to combine several."`
}

func (in *invocation) readFiles(paths []string) ([]tql.File, error) {
	files := make([]tql.File, len(paths))
	for i, path := range paths {
		var err error
		if files[i], err = in.input.ReadFile(path); err != nil {
			return nil, err
		}
	}
	return files, nil
}

// argumentFile returns text from the command line as a file with the same bytes would be read.
func (in *invocation) argumentFile(name, argument string) (tql.File, error) {
	content, err := text.Settings{Encoding: in.input.Encoding}.DecodeString(name, argument)
	return tql.File{Name: name, Text: content}, err
}

// optionalFile returns nil for an empty path.
func (in *invocation) optionalFile(path string) (*tql.File, error) {
	if path == "" {
		return nil, nil
	}
	file, err := in.input.ReadFile(path)
	return &file, err
}

func (in *invocation) ontology(paths []string) (*tql.Ontology, error) {
	files, err := in.readFiles(paths)
	if err != nil {
		return nil, err
	}
	o, err := tql.ParseOntology(files...)
	if err != nil {
		return nil, err
	}
	for _, warning := range o.Warnings() {
		in.warn(warning)
	}
	return o, nil
}

type unitFlag struct {
	Time string `placeholder:"UNIT" help:"The unit of time: integer, year, month, day, second or millisecond. By default the mapping's or the store's, or the finest in the files."`
}

// unit returns nil if the flag is absent.
func (f unitFlag) unit() (*timeline.Unit, error) {
	if f.Time == "" {
		return nil, nil
	}
	unit, err := timeline.ParseUnit(f.Time)
	if err != nil {
		return nil, usage("--time: %v", err)
	}
	return &unit, nil
}

// optionFlags become tql.Options.
type optionFlags struct {
	unitFlag
	MaxPlan int `default:"${max_plan}" placeholder:"N" help:"The most alternatives for one part of a rewriting (${max_plan})."`
	MaxUCQ  int `name:"max-ucq" default:"${max_ucq}" placeholder:"N" help:"The most members of a rewriting as a union (${max_ucq})."`
}

func (f optionFlags) options(in *invocation) (tql.Options, error) {
	if f.MaxPlan < 1 || f.MaxUCQ < 1 {
		return tql.Options{}, usage("--max-plan and --max-ucq must be at least 1")
	}
	unit, err := f.unit()
	return tql.Options{Unit: unit, MaxPlan: f.MaxPlan, MaxUCQ: f.MaxUCQ, Input: in.input, Warn: in.warn}, err
}

// knowledgeFlags name a TBox and its data.
type knowledgeFlags struct {
	ontologyFlags
	Data    []string `short:"d" sep:"none" placeholder:"FILE" help:"Facts in an .abox, .csv, .tsv, .xlsx or RDF file. May be repeated."`
	DB      string   `name:"db" placeholder:"DSN" help:"A SQLite, CSV or .xlsx file, a folder of CSV files, or a postgres://, mysql:// or duckdb: URL. It is only read. Needs --mapping."`
	Mapping string   `short:"m" placeholder:"FILE" help:"The YAML, R2RML or .obda file that says which facts the database holds."`
	optionFlags

	// dataOptional says that the ontology alone is enough, even if it states no facts.
	dataOptional bool
}

var errNoData = usage("the data is missing").WithHelp("give -d FILE, or both --db DSN and -m MAPPING")

// withKnowledge opens the knowledge base for the time of the work.
func (in *invocation) withKnowledge(f knowledgeFlags, work func(*tql.KnowledgeBase) error) error {
	switch {
	case len(f.Data) > 0 && (f.DB != "" || f.Mapping != ""):
		return usage("-d cannot be combined with --db or -m").WithHelp("the data is either files of facts, or one database with its mapping")
	case (f.DB == "") != (f.Mapping == ""):
		return errNoData
	}
	kb, err := in.knowledge(f)
	if err != nil {
		return err
	}
	defer func() { _ = kb.Close() }() // It was only read, so closing loses nothing.
	return work(kb)
}

func (in *invocation) knowledge(f knowledgeFlags) (*tql.KnowledgeBase, error) {
	options, err := f.options(in)
	if err != nil {
		return nil, err
	}
	o, err := in.ontology(f.TBox)
	if err != nil {
		return nil, err
	}
	if f.DB == "" && len(f.Data) == 0 && !o.HasFacts() && (!f.dataOptional || len(f.TBox) == 0) {
		return nil, errNoData
	}
	if f.DB == "" {
		return o.LoadFacts(in.ctx, f.Data, options)
	}
	mapping, err := in.input.ReadFile(f.Mapping)
	if err != nil {
		return nil, err
	}
	return o.OpenDatabase(in.ctx, f.DB, mapping, options)
}

// queryFlags name a query.
type queryFlags struct {
	File string `arg:"" optional:"" name:"query" help:"A file with the query, or - for standard input."`
	Text string `name:"execute" short:"e" placeholder:"TEXT" help:"The query itself, in the place of a file."`
}

func (f queryFlags) read(in *invocation) (tql.File, error) {
	if (f.File == "") == (f.Text == "") {
		return tql.File{}, usage("give one query").WithHelp("name its file, or - for standard input, or write it after -e")
	}
	if f.File == "" {
		return in.argumentFile("-e", f.Text)
	}
	file, err := in.input.ReadFile(f.File)
	if err != nil && strings.Contains(f.File, "?") {
		return file, usage("there is no file with the name %.60q", f.File).WithHelp("to give the query itself, put -e before it")
	}
	return file, err
}
