// Command tql answers questions about time over existing data. docs/commands.md describes it.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"reflect"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/alecthomas/kong"

	"example.org/tql"
	"example.org/tql/internal/diag"
	"example.org/tql/internal/server"
	"example.org/tql/internal/text"
)

// The exit statuses.
const (
	exitDone        = 0
	exitNo          = 1
	exitBadInput    = 2
	exitLimit       = 3
	exitFailure     = 4
	exitInterrupted = 130
	exitReaderGone  = 141
)

type cli struct {
	Timeout time.Duration    `help:"Stop after this long, such as 30s or 5m, and exit with 3." placeholder:"DURATION"`
	Version kong.VersionFlag `help:"Print the version."`
	Input   inputFlags       `embed:""`

	Query       queryCommand       `cmd:"" help:"Print the certain answers to a query."`
	Rewrite     rewriteCommand     `cmd:"" help:"Print the SQL for a query, without opening a database."`
	Check       checkCommand       `cmd:"" help:"Check that the data is consistent with the ontology."`
	Explain     explainCommand     `cmd:"" help:"Show the facts and axioms from which a ground atom follows."`
	Model       modelCommand       `cmd:"" help:"Show the bounded canonical model, as text or a picture."`
	Materialize materializeCommand `cmd:"" help:"Print all that is entailed about named individuals, as temporal RDF."`
	Validate    validateCommand    `cmd:"" help:"Report the errors and warnings in an ontology and its mapping."`
	Normalize   normalizeCommand   `cmd:"" help:"Print an ontology in normal form."`
	Catalog     catalogCommand     `cmd:"" help:"Print the types and keys of a mapping's sources, for rewrite to use offline."`
	Bootstrap   bootstrapCommand   `cmd:"" help:"Draft a mapping and a TBox from the schema of a database."`
	Serve       serveCommand       `cmd:"" help:"Answer queries over HTTP, as a SPARQL endpoint and in a workbench."`
	Graph       graphCommand       `cmd:"" help:"Store, reason over and query RDF whose triples hold for periods."`
	Examples    examplesCommand    `cmd:"" help:"Write the manual's examples to a new folder."`
	Completion  completionCommand  `cmd:"" help:"Print the script with which a shell completes commands and flags."`
}

// An invocation is what a command runs in.
type invocation struct {
	ctx            context.Context
	stdout, stderr io.Writer
	input          tql.Input
}

var (
	// errNo and errLimit have been reported already, and only set the exit status.
	errNo          = errors.New("the verdict is no")
	errLimit       = errors.New("a limit was reached")
	errInterrupted = errors.New("interrupted; any output is incomplete")
)

func main() {
	// A closed pipe is then the error of a write, and does not kill tql before it has stopped the database.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	os.Exit(run(os.Args[1:], os.Stdout, os.Stderr))
}

// flagsFor returns a new cli. If the first argument names a command, it has no other: kong takes
// longer to study them all than a small query takes to answer.
func flagsFor(first string) reflect.Value {
	var shared, named []reflect.StructField
	for field := range reflect.TypeFor[cli]().Fields() {
		if _, isCommand := field.Tag.Lookup("cmd"); !isCommand {
			shared = append(shared, field)
		} else if strings.ToLower(field.Name) == first {
			named = append(named, field)
		}
	}
	if named == nil {
		return reflect.ValueOf(&cli{}).Elem()
	}
	return reflect.New(reflect.StructOf(append(shared, named...))).Elem()
}

func newParser(flags any, stdout, stderr io.Writer) *kong.Kong {
	return kong.Must(flags, kong.Name("tql"), kong.Writers(stdout, stderr),
		kong.Description("tql answers questions about time over data that you already have, through an ontology."),
		kong.Vars{"version": version()},
		kong.Vars{"dialects": strings.Join(tql.Dialects(), ", "), "regimes": regimes, "rule_regimes": ruleRegimes, "graph_formats": graphFormats()},
		kong.Vars{"max_periods": fmt.Sprint(tql.DefaultMaxPeriods), "max_plan": fmt.Sprint(tql.DefaultMaxPlan), "max_ucq": fmt.Sprint(tql.DefaultMaxUCQ)},
		kong.Vars{"max_search": fmt.Sprint(tql.DefaultMaxSearch), "max_request": fmt.Sprint(server.DefaultMaxRequest)},
		kong.Vars{"query_timeout": server.DefaultQueryTimeout.String(), "max_queries": fmt.Sprint(server.DefaultMaxQueries)})
}

func run(args []string, stdout, stderr io.Writer) int {
	if len(args) == 0 || args[0] == "help" {
		args = slices.Concat(args[min(len(args), 1):], []string{"--help"})
	}
	flags := flagsFor(args[0])
	parser := newParser(flags.Addr().Interface(), stdout, stderr)
	// writing ends when a write fails, and has that failure as its cause.
	writing, stopWriting := context.WithCancelCause(context.Background())
	defer stopWriting(nil)
	if isTerminal(stdout) {
		// The parser keeps the file itself, to fit its help to the width.
		stdout = checkedOutput{&terminal{out: stdout}, stopWriting}
	} else {
		stdout = checkedOutput{stdout, stopWriting}
		parser.Stdout = stdout
	}
	exit := parser.Exit
	parser.Exit = func(status int) { exit(max(status, report(stderr, context.Cause(writing)))) }
	if args[0] == completeArgument {
		_, err := fmt.Fprintln(stdout, strings.Join(completions(parser.Model.Node, args[1:]), "\n"))
		return report(stderr, err)
	}
	command, err := parser.Parse(args)
	if err != nil {
		return report(stderr, cmp.Or[error](context.Cause(writing), usage("%v", err).WithHelp("`tql --help` lists the commands, and `tql COMMAND --help` their flags")))
	}
	ctx, stop := interruptible(writing, time.Duration(flags.FieldByName("Timeout").Int()))
	defer stop()

	input := tql.Input(flags.FieldByName("Input").Interface().(inputFlags))
	if err := cmp.Or(text.Settings{Encoding: input.Encoding}.Check(), checkStdin(command)); err != nil {
		return report(stderr, err)
	}
	done := make(chan error, 1)
	go func() { done <- command.Run(&invocation{ctx, stdout, stderr, input}) }()
	select {
	case err = <-done:
	case <-ctx.Done():
		// The command stops the database and returns at once, unless it is stuck on a pipe or a terminal.
		patience := time.Second
		if command.Command() == "serve" {
			patience += server.ShutdownTime
		}
		select {
		case err = <-done:
		case <-time.After(patience):
			err = context.Cause(ctx)
		}
	}
	return report(stderr, cmp.Or(context.Cause(writing), err))
}

// interruptible returns a context that ends, with its cause, on Ctrl-C or when the time is up.
func interruptible(parent context.Context, timeout time.Duration) (ctx context.Context, stop func()) {
	ctx, cancel := context.WithCancelCause(parent)
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	var expired <-chan time.Time
	if timeout > 0 {
		expired = time.After(timeout)
	}
	go func() {
		select {
		case <-signals:
			cancel(errInterrupted)
		case <-expired:
			cancel(diag.Limitf(diag.Place{}, "stopped at the time limit of %s; any output is incomplete", timeout).WithHelp("raise it with --timeout"))
		case <-ctx.Done():
		}
	}()
	return ctx, func() {
		signal.Stop(signals)
		cancel(nil)
	}
}

func usage(format string, args ...any) tql.Diagnostic {
	return diag.Errorf(diag.Place{}, "usage", format, args...)
}

// report prints an error and returns the exit status for it. A failed write to standard error has nowhere to go.
func report(stderr io.Writer, err error) int {
	var inconsistency *tql.InconsistencyError
	var conflict *tql.ConflictError
	switch {
	case err == nil:
		return exitDone
	case errors.Is(err, errNo):
		return exitNo
	case errors.Is(err, errLimit):
		return exitLimit
	case errors.Is(err, errReaderGone):
		return exitReaderGone
	case errors.As(err, &inconsistency):
		_, _ = fmt.Fprintf(stderr, "error: %v\n\n  help: `tql check` lists the violations; --no-check answers in spite of them\n", diag.PrintableLines(err.Error()))
		return exitNo
	case errors.As(err, &conflict):
		_, _ = fmt.Fprintln(stderr, "error:", diag.PrintableLines(conflict.Error()))
		return exitNo
	case errors.Is(err, errInterrupted):
		_, _ = fmt.Fprintln(stderr, err)
		return exitInterrupted
	}
	problems := tql.Diagnostics(err)
	if problems == nil {
		_, _ = fmt.Fprintln(stderr, "error:", diag.Printable(err.Error()))
		return exitFailure
	}
	printProblems(stderr, problems)
	if slices.ContainsFunc(problems, func(p tql.Diagnostic) bool { return p.Severity == tql.SeverityLimit }) {
		return exitLimit
	}
	return exitBadInput
}

// printProblems prints every warning, but only the first errors: a file in the wrong form has one on each line.
// The first limit is always among them, since it sets the exit status.
func printProblems(stderr io.Writer, problems []tql.Diagnostic) {
	const mostErrors = 100
	shown, hidden, limitSeen := 0, 0, false
	for _, problem := range problems {
		firstLimit := problem.Severity == tql.SeverityLimit && !limitSeen
		limitSeen = limitSeen || firstLimit
		switch {
		case problem.Severity == tql.SeverityWarning:
		case shown < mostErrors || firstLimit:
			shown++
		default:
			hidden++
			continue
		}
		_, _ = fmt.Fprintln(stderr, problem)
	}
	if hidden > 0 {
		_, _ = fmt.Fprintf(stderr, "and %s\n", count(hidden, "more error"))
	}
}

func (in *invocation) note(text string) { _, _ = fmt.Fprintln(in.stderr, diag.PrintableLines(text)) }

func (in *invocation) warn(warning tql.Diagnostic) { in.note(warning.Error()) }

// say prints text for people, which may reach a terminal through a pager.
func (in *invocation) say(text string) error { return in.print(diag.PrintableLines(text)) }

func (in *invocation) print(output string) error {
	_, err := io.WriteString(in.stdout, output)
	return err
}
