package tql

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"strings"

	"example.org/tql/backend/entail"
	"example.org/tql/backend/graph"
	"example.org/tql/backend/rules"
	"example.org/tql/internal/diag"
	"example.org/tql/internal/text"
	"example.org/tql/internal/text/typing"
	"example.org/tql/rdf"
	"example.org/tql/rdf/trdf"
	"example.org/tql/timeline"
)

// GraphOptions says how to read temporal RDF and reason over it. The zero value is the default.
type GraphOptions struct {
	// Format is that of the files. If it is empty, each file's extension and content decide.
	Format trdf.Format
	// Input says how to read the files.
	Input Input
	// Vocabulary names the time properties, for the formats that have them.
	Vocabulary trdf.Vocabulary
	// Now, unless nil, is the time that `now` stands for. Otherwise it is an unbounded end.
	Now *timeline.Literal
	// Unit, unless nil, is the unit of time. Otherwise it is the store's, or the finest spelling in the files.
	Unit *timeline.Unit
	// Skip, unless nil, is told of each bad line, which is then left out. Otherwise one is an error.
	Skip func(Diagnostic)
	// Warn, unless nil, is told of what is doubtful but does not stop the work.
	Warn func(Diagnostic)

	// Regime is the built-in rules. If it is empty they are those that the store has, or else none.
	Regime rules.Regime
	// Rules are added to the regime's. If it is nil, a store keeps those that it has.
	Rules []File
	// MaxDerived bounds what the rules may derive, so that rules which never end are stopped. 0 is the default.
	MaxDerived int
	// Dense makes time the real numbers, so that [1, 2] and [3, 4] leave a gap. It is not for stores.
	Dense bool
	// MaxSearch bounds the steps of a search for a map or an ordering. 0 is DefaultMaxSearch.
	MaxSearch int
	// Reasoner is the command that runs Konclude for rules.OWLDL. If it is empty it is looked for in the PATH.
	Reasoner string
	// Progress, unless nil, is told now and then how many triples a stage of the work has reached.
	Progress func(stage string, triples int)
}

func (o GraphOptions) warn(warning Diagnostic) {
	if o.Warn != nil {
		o.Warn(warning)
	}
}

func (o GraphOptions) progress(stage string, triples int) {
	if o.Progress != nil {
		o.Progress(stage, triples)
	}
}

func (o GraphOptions) ruleFiles() []rules.File {
	files := make([]rules.File, len(o.Rules))
	for i, f := range o.Rules {
		files[i] = rules.File(f)
	}
	return files
}

func (o GraphOptions) program() (*rules.Program, error) {
	for _, f := range o.Rules {
		if strings.TrimSpace(f.Text) == "" {
			o.warn(emptyFile(f.Name, "rules"))
		}
		for _, warning := range text.FirstUnseen(f.Name, f.Text, typing.Own) {
			o.warn(warning)
		}
	}
	return rules.Load(cmp.Or(o.Regime, rules.Simple), o.ruleFiles()...)
}

func (o GraphOptions) entailment(program *rules.Program, unit timeline.Unit) entail.Options {
	return entail.Options{Program: program, Closure: o.closure(unit), Dense: o.Dense, Limit: o.MaxSearch}
}

func (o GraphOptions) closure(unit timeline.Unit) graph.Options {
	return graph.Options{Unit: unit, Limit: o.MaxDerived, Progress: func(triples int) { o.progress("reasoning", triples) }}
}

// A batch is the statements of some files, held until the last has shown what the unit of time is.
type batch struct {
	paths      []string
	terms      *graph.Graph
	statements []stagedFile
	unknowns   []stagedUnknowns
	prefixes   rdf.Prefixes
	spelling   timeline.Unit
	// timed says that some statement has an end that is not unbounded.
	timed bool
}

// A stagedFile has its statements in blocks, so that growing copies little.
type stagedFile [][]stagedStatement

func (f *stagedFile) add(s stagedStatement) {
	const statementsInBlock = 1 << 13
	if len(*f) == 0 {
		*f = append(*f, nil)
	} else if len((*f)[len(*f)-1]) == statementsInBlock {
		*f = append(*f, make([]stagedStatement, 0, statementsInBlock))
	}
	last := &(*f)[len(*f)-1]
	*last = append(*last, s)
}

// stager returns a function that adds statements, with the numbers that their terms have in g.
func (f *stagedFile) stager(g *graph.Graph) func(*trdf.Statement) error {
	var previous [3]rdf.Term
	var triple graph.Triple
	return func(s *trdf.Statement) error {
		// Neighbouring statements often share a subject or a predicate.
		for i, term := range [...]*rdf.Term{&s.Subject, &s.Predicate, &s.Object} {
			if triple[i] == 0 || *term != previous[i] {
				previous[i], triple[i] = *term, g.Intern(*term)
			}
		}
		f.add(stagedStatement{triple, int32(s.Line), s.Time})
		return nil
	}
}

type stagedStatement struct {
	triple graph.Triple
	line   int32
	time   timeline.Span
}

// stagedUnknowns is what a file says of unknown instants.
type stagedUnknowns struct {
	statements  []trdf.UncertainStatement
	constraints []trdf.Constraint
}

// readBatch reads files, and gives their terms numbers in g. blanks starts the labels of a file's blank nodes.
func readBatch(ctx context.Context, g *graph.Graph, paths []string, blanks func(file int) string, o GraphOptions) (*batch, error) {
	const statementsBetweenLooks = 1 << 14
	b := &batch{paths: paths, terms: g, prefixes: rdf.Prefixes{}}
	b.statements, b.unknowns = make([]stagedFile, len(paths)), make([]stagedUnknowns, len(paths))
	count := 0
	for i, path := range paths {
		options := trdf.ReadOptions{Format: o.Format, Vocabulary: o.Vocabulary, Now: o.Now, BlankPrefix: blanks(i), Skip: o.Skip, Warn: o.warn}
		options.Input = o.Input.settings()
		options.Uncertain = func(s trdf.UncertainStatement) error {
			b.unknowns[i].statements, b.spelling = append(b.unknowns[i].statements, s), max(b.spelling, s.Spelling())
			return nil
		}
		options.Constraint = func(c trdf.Constraint) error {
			b.unknowns[i].constraints, b.spelling = append(b.unknowns[i].constraints, c), max(b.spelling, c.Spelling())
			return nil
		}
		err := relay(func(send func(trdf.Statement) error) error {
			prefixes, err := trdf.ReadFile(path, options, func(s trdf.Statement) error {
				b.spelling, b.timed = max(b.spelling, s.Time.Spelling()), b.timed || s.Time.From.Value.Finite() || s.Time.To.Value.Finite()
				if count++; count%statementsBetweenLooks == 0 {
					if o.progress("reading", count); ctx.Err() != nil {
						return context.Cause(ctx)
					}
				}
				return send(s)
			})
			b.prefixes = mergePrefixes(b.prefixes, prefixes)
			return err
		}, b.statements[i].stager(g))
		if err != nil {
			return nil, err
		}
		if len(b.statements[i])+len(b.unknowns[i].statements)+len(b.unknowns[i].constraints) == 0 {
			o.warn(emptyFile(path, "triples"))
		}
	}
	return b, nil
}

// mergePrefixes returns both sets. Where they differ the first wins, so that a query keeps its meaning as files are added.
func mergePrefixes(first, second rdf.Prefixes) rdf.Prefixes {
	merged := rdf.Prefixes{}
	maps.Copy(merged, second)
	maps.Copy(merged, first)
	return merged
}

// blankPrefix keeps the blank nodes of different files, and of different loads, apart.
func blankPrefix(load int) func(file int) string {
	return func(file int) string { return fmt.Sprintf("f%d_%d_", load, file+1) }
}

func (b *batch) unit(o GraphOptions) timeline.Unit { return *cmp.Or(o.Unit, &b.spelling) }

// known returns an error, for work that needs known times, if a file has unknown instants or constraints.
func (b *batch) known() error {
	for i, file := range b.unknowns {
		at := diag.Place{File: b.paths[i]}
		switch {
		case len(file.statements) > 0:
			at.Line, at.Column = file.statements[0].Line, file.statements[0].Column
		case len(file.constraints) > 0:
			at.Line, at.Column = file.constraints[0].Line, file.constraints[0].Column
		default:
			continue
		}
		return diag.Errorf(at, "unsupported", "unknown instants and constraints cannot be used here").
			WithHelp("`tql graph` reads them for entails, check, closure, convert and query, from files and under the rule regimes")
	}
	return nil
}

// apply calls f with each statement, its time read in a unit, and uses the batch up. Every time must be known.
func (b *batch) apply(unit timeline.Unit, f func(graph.Triple, timeline.Period, diag.Place)) error {
	if err := b.known(); err != nil {
		return err
	}
	return b.applyKnown(unit, f)
}

func (b *batch) applyKnown(unit timeline.Unit, f func(graph.Triple, timeline.Period, diag.Place)) error {
	for i, path := range b.paths {
		for k, block := range b.statements[i] {
			for _, s := range block {
				at := diag.Place{File: path, Line: int(s.line)}
				period, err := s.time.In(unit)
				if err != nil {
					return diag.Errorf(at, "bad-time", "%v", err)
				}
				f(s.triple, period, at)
			}
			b.statements[i][k] = nil
		}
		b.statements[i] = nil
	}
	return nil
}

func (b *batch) assert(g *graph.Graph, unit timeline.Unit) error {
	const assertedAtOnce = 1 << 10
	var some []graph.Assertion
	err := b.apply(unit, func(t graph.Triple, p timeline.Period, _ diag.Place) {
		if some = append(some, graph.Assertion{Triple: t, Period: p}); len(some) == assertedAtOnce {
			g.AssertAll(some)
			some = some[:0]
		}
	})
	g.AssertAll(some)
	return err
}

// A knownClosure is a closed graph in discrete time, with no unknown instants.
type knownClosure struct {
	graph *graph.Graph
	unit  timeline.Unit
	// close closes another graph under the same rules.
	close func(*graph.Graph) error
}

// closure asserts the batch in the graph that numbers its terms, and closes that.
func (b *batch) closure(ctx context.Context, program *rules.Program, options GraphOptions) (*knownClosure, error) {
	c := &knownClosure{graph: b.terms, unit: b.unit(options)}
	c.close = func(g *graph.Graph) error { return g.Close(ctx, program, options.closure(c.unit)) }
	if err := b.assert(c.graph, c.unit); err != nil {
		return nil, err
	}
	return c, c.close(c.graph)
}
