package main

import (
	"cmp"
	"fmt"
	"os"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"example.org/tql"
	"example.org/tql/backend/rules"
	"example.org/tql/rdf/trdf"
)

const (
	ruleRegimes = "simple,rdfs,owl-horst,owl-rl"
	regimes     = ruleRegimes + "," + string(rules.OWLDL)
)

// readFlags say how to read temporal RDF.
type readFlags struct {
	From        string `placeholder:"FORMAT" help:"The format of the files, if their extension and content do not show it: ${graph_formats}."`
	Now         string `placeholder:"TIME" help:"The time that now stands for. By default it is an unbounded end."`
	SkipInvalid bool   `help:"Leave bad lines out and report them. By default one is an error, and nothing is loaded."`
	unitFlag
	vocabularyFlags
}

type vocabularyFlags struct {
	FromProperty string `placeholder:"IRI" help:"The property that gives the start of a period, in formats that have one."`
	ToProperty   string `placeholder:"IRI" help:"The property that gives its end."`
}

func (f vocabularyFlags) vocabulary() trdf.Vocabulary {
	return trdf.Vocabulary{From: strings.Trim(f.FromProperty, "<>"), To: strings.Trim(f.ToProperty, "<>")}
}

// reasonFlags choose the rules.
type reasonFlags struct {
	Regime   rules.Regime `placeholder:"REGIME" help:"The built-in rules: ${regimes}. By default simple, or those that the store has."`
	Rules    []string     `sep:"none" placeholder:"FILE" help:"Rules of your own. May be repeated."`
	Reasoner string       `placeholder:"PATH" help:"The Konclude program, for owl-dl. By default it is looked for in the PATH."`
	limitFlags
}

type denseFlag struct {
	Dense bool `help:"Take time to be the real numbers, so that [1, 2] and [3, 4] leave a gap."`
}

type limitFlags struct {
	MaxDerived int `placeholder:"N" help:"Stop rules that derive more than this, and so may never end."`
	MaxSearch  int `placeholder:"N" help:"Stop a search for a map or an ordering after this many steps (${max_search})."`
}

// graphFlags name a store, or files and their rules.
type graphFlags struct {
	Store string   `placeholder:"STORE" help:"A store: a SQLite file, or a postgres:// URL."`
	Data  []string `short:"d" sep:"none" placeholder:"FILE" help:"Temporal RDF, in the place of a store. May be repeated."`
	readFlags
	reasonFlags
	denseFlag
}

func graphFormats() string {
	var names []string
	for _, format := range trdf.Formats() {
		names = append(names, string(format))
	}
	return strings.Join(names, ", ")
}

func graphFormat(flag, name string) (trdf.Format, error) {
	if name != "" && !slices.Contains(trdf.Formats(), trdf.Format(name)) {
		return "", usage("%s: there is no format %q", flag, name).WithHelp("the formats are %s", graphFormats())
	}
	return trdf.Format(name), nil
}

var errNoGraph = usage("give either a store or files").WithHelp("use --store STORE, or -d FILE")

// withGraph opens the graph for the time of the work.
func (in *invocation) withGraph(f graphFlags, work func(*tql.Graph) error) error {
	var g *tql.Graph
	var err error
	switch {
	case (f.Store == "") == (len(f.Data) == 0):
		return errNoGraph
	case f.Store == "":
		err = in.withGraphOptions(f.readFlags, f.reasonFlags, func(options tql.GraphOptions) (_ string, err error) {
			options.Dense = f.Dense
			g, err = tql.LoadGraph(in.ctx, f.Data, options)
			return "", err
		})
	case f.Regime != "" || f.Rules != nil || f.Time != "" || f.Dense:
		return usage("a store has its own rules and unit of time").WithHelp("change the rules with `tql graph load STORE --regime R`")
	default:
		g, err = tql.OpenStore(in.ctx, f.Store)
	}
	if err != nil {
		return err
	}
	defer func() { _ = g.Close() }() // It was only read, so closing loses nothing.
	for _, warning := range g.Warnings() {
		in.warn(warning)
	}
	return work(g)
}

// withGraphOptions runs a load while showing its progress, then reports what it skipped and what it has to say.
func (in *invocation) withGraphOptions(read readFlags, reason reasonFlags, load func(tql.GraphOptions) (summary string, err error)) error {
	options := tql.GraphOptions{Input: in.input, Vocabulary: read.vocabulary(), Regime: reason.Regime, Reasoner: reason.Reasoner}
	options.MaxDerived, options.MaxSearch = reason.MaxDerived, reason.MaxSearch
	if reason.Regime != "" && !slices.Contains(strings.Split(regimes, ","), string(reason.Regime)) {
		return usage("there is no regime %q", reason.Regime).WithHelp("the regimes are %s", strings.ReplaceAll(regimes, ",", ", "))
	}
	var errs [4]error
	options.Format, errs[0] = graphFormat("--from", read.From)
	options.Now, errs[1] = timeFlag("--now", read.Now)
	options.Unit, errs[2] = read.unit()
	if reason.Rules != nil {
		options.Rules, errs[3] = in.readFiles(reason.Rules)
	}
	if err := cmp.Or(errs[:]...); err != nil {
		return err
	}

	// A graph is a few large arrays with no pointers, which cost the collector little. Collecting
	// sooner than Go would keeps the peak close to what is live.
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(40)
	}
	status := &statusLine{in: in, next: time.Now().Add(time.Second)}
	if isTerminal(in.stderr) {
		options.Progress = status.show
	}
	options.Warn = func(warning tql.Diagnostic) {
		status.clear()
		in.warn(warning)
	}
	skipped := 0
	if read.SkipInvalid {
		options.Skip = func(problem tql.Diagnostic) {
			skipped, problem.Severity = skipped+1, tql.SeverityWarning
			options.Warn(problem)
		}
	}
	summary, err := load(options)
	if status.clear(); err != nil {
		return err
	}
	if skipped > 0 {
		in.note("skipped " + count(skipped, "invalid statement"))
	}
	if summary != "" {
		in.note(summary)
	}
	return nil
}

// A statusLine shows progress on one line of a terminal. A short load shows none.
type statusLine struct {
	in    *invocation
	next  time.Time
	shown bool
}

const clearLine = "\r\x1b[K"

func (s *statusLine) show(stage string, triples int) {
	if now := time.Now(); now.After(s.next) {
		_, _ = fmt.Fprintf(s.in.stderr, "%s%s: %d triples", clearLine, stage, triples)
		s.next, s.shown = now.Add(100*time.Millisecond), true
	}
}

func (s *statusLine) clear() {
	if s.shown {
		_, _ = fmt.Fprint(s.in.stderr, clearLine)
		s.shown = false
	}
}
