package bench

import (
	"bufio"
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"example.org/tql"
	"example.org/tql/backend/rules"
	"example.org/tql/internal/testkit"
	"example.org/tql/rdf"
	"example.org/tql/rdf/trdf"
	"example.org/tql/timeline"
)

var clingo = flag.String("clingo", "", "the command that runs clingo")

// BenchmarkClosureBesideClingo takes five copies of LUBM(1) from file to file, as whole processes.
func BenchmarkClosureBesideClingo(b *testing.B) {
	peer := strings.Fields(*clingo)
	if len(peer) == 0 {
		b.Skip("no -clingo")
	}
	data, ontology := lubm(b, 5)
	program, ours, theirs := filepath.Join(scratch, "lubm.lp"), filepath.Join(scratch, "closure.trdf"), filepath.Join(scratch, "closure.lp")
	terms := writeLogicProgram(b, program, data, ontology)
	toFile := func(path, program string, args ...string) cost {
		file, err := os.Create(path)
		testkit.Must(b, err)
		defer func() { testkit.Must(b, file.Close()) }()
		return measure(b, file, program, args...)
	}
	for b.Loop() {
		we := toFile(ours, command(b), "graph", "closure", data, ontology, "--regime", "rdfs")
		// The rules have no choices, so grounding is all the work, and clingo is fastest with no solver.
		they := toFile(theirs, peer[0], slices.Concat(peer[1:], []string{"--mode=gringo", "--text", program})...)
		b.ReportMetric(we.wall.Seconds(), "tql-s")
		b.ReportMetric(they.wall.Seconds(), "clingo-s")
		b.ReportMetric(they.wall.Seconds()/we.wall.Seconds(), "clingo/tql")
		b.ReportMetric(they.processor.Seconds()/we.processor.Seconds(), "clingo/tql-processor")
		b.ReportMetric(we.processor.Seconds()/we.wall.Seconds(), "processor/wall")
	}
	got, want := terms.readClosure(b, ours), terms.readFacts(b, theirs)
	if len(want) == 0 || !maps.EqualFunc(got, want, slices.Equal) {
		b.Fatalf("the closures differ: tql has %d triples about individuals, and clingo %d", len(got), len(want))
	}
	b.ReportMetric(float64(len(want)), "triples-compared")
}

// fourRules are rdfs9, rdfs7, rdfs2 and rdfs3. The sums give the later start and the earlier end.
const fourRules = `
t(X,"rdf:type",D,(A+F+|A-F|)/2,(B+T-|B-T|)/2) :- t(C,"rdfs:subClassOf",D,A,B), t(X,"rdf:type",C,F,T), A<=T, F<=B.
t(X,Q,Y,(A+F+|A-F|)/2,(B+T-|B-T|)/2) :- t(P,"rdfs:subPropertyOf",Q,A,B), t(X,P,Y,F,T), A<=T, F<=B.
t(X,"rdf:type",C,(A+F+|A-F|)/2,(B+T-|B-T|)/2) :- t(P,"rdfs:domain",C,A,B), t(X,P,Y,F,T), A<=T, F<=B.
t(Y,"rdf:type",C,(A+F+|A-F|)/2,(B+T-|B-T|)/2) :- t(P,"rdfs:range",C,A,B), t(X,P,Y,F,T), A<=T, F<=B.
`

// allTime stands for always in clingo's integers.
var allTime = timeline.Period{From: -1e8, To: 1e8}

// logicTerms are the terms of a logic program.
type logicTerms struct {
	byName map[string]rdf.Term
	// individuals are those that the data, and not the ontology, is about.
	individuals map[rdf.Term]bool
}

var shortNames = strings.NewReplacer(rdf.NamespaceRDF, "rdf:", rdf.NamespaceRDFS, "rdfs:", `"`, "'", `\`, "/", ",", ";", "<", "", ">", "")

func writeLogicProgram(tb testing.TB, path string, files ...string) logicTerms {
	g, err := tql.LoadGraph(tb.Context(), files, tql.GraphOptions{})
	testkit.Must(tb, err)
	terms := logicTerms{map[string]rdf.Term{}, map[rdf.Term]bool{}}
	name := func(t rdf.Term) string {
		name := `"` + shortNames.Replace(t.String()) + `"`
		if other, taken := terms.byName[name]; taken && other != t {
			tb.Fatalf("%s and %s are both %s", t, other, name)
		}
		terms.byName[name] = t
		return name
	}
	text := []byte(fourRules)
	testkit.Must(tb, g.Triples(tb.Context(), tql.Selection{}, func(t rdf.Triple, p timeline.Period) error {
		if p != timeline.Always() {
			terms.individuals[t.Subject] = true
			if t.Object.Kind == rdf.IRI && t.Predicate.Text != rdf.NamespaceRDF+"type" {
				terms.individuals[t.Object] = true
			}
		}
		p = p.Intersect(allTime)
		text = fmt.Appendf(text, "t(%s,%s,%s,%d,%d).\n", name(t.Subject), name(t.Predicate), name(t.Object), int64(p.From), int64(p.To))
		return nil
	}))
	testkit.Must(tb, os.WriteFile(path, text, 0o600))
	return terms
}

type timedTriples map[rdf.Triple]timeline.Set

// covered tells what the four rules can find. The rest of RDFS is about the schema, or says that
// something is a resource.
func (l logicTerms) covered(t rdf.Triple) bool {
	return l.individuals[t.Subject] && t.Object.Text != rdf.NamespaceRDFS+"Resource"
}

// readClosure takes tql's periods as they come, so they must be maximal and in order.
func (l logicTerms) readClosure(tb testing.TB, path string) timedTriples {
	all := timedTriples{}
	_, err := trdf.ReadFile(path, trdf.ReadOptions{}, func(s trdf.Statement) error {
		period, err := s.Time.In(timeline.Integer)
		if l.covered(s.Triple) {
			all[s.Triple] = append(all[s.Triple], period.Intersect(allTime))
		}
		return err
	})
	testkit.Must(tb, err)
	return all
}

// readFacts coalesces clingo's periods.
func (l logicTerms) readFacts(tb testing.TB, path string) timedTriples {
	file, err := os.Open(path)
	testkit.Must(tb, err)
	defer func() { _ = file.Close() }()
	instant := func(text string) timeline.Instant {
		n, err := strconv.Atoi(text)
		testkit.Must(tb, err)
		return timeline.Instant(n)
	}
	all, lines := timedTriples{}, bufio.NewScanner(file)
	for lines.Scan() {
		f := strings.Split(strings.TrimSuffix(strings.TrimPrefix(lines.Text(), "t("), ")."), ",")
		if len(f) != 5 {
			tb.Fatalf("clingo wrote %q", lines.Text())
		}
		if t := (rdf.Triple{Subject: l.byName[f[0]], Predicate: l.byName[f[1]], Object: l.byName[f[2]]}); l.covered(t) {
			all[t] = all[t].Union(timeline.Set{{From: instant(f[3]), To: instant(f[4])}})
		}
	}
	testkit.Must(tb, lines.Err())
	return all
}

// BenchmarkClosureAtScale reads and closes ten million triples beside one million.
func BenchmarkClosureAtScale(b *testing.B) {
	defer debug.SetGCPercent(debug.SetGCPercent(40)) // As the command does.
	for _, regime := range []rules.Regime{rules.OWLHorst, rules.OWLRL} {
		b.Run(string(regime), func(b *testing.B) {
			for b.Loop() {
				small, large := closeLUBM(b, 10, regime), closeLUBM(b, 100, regime)
				b.ReportMetric(small.wall.Seconds(), "1M-s")
				b.ReportMetric(large.wall.Seconds(), "10M-s")
				b.ReportMetric(large.wall.Seconds()/small.wall.Seconds(), "10M/1M")
				b.ReportMetric(large.processor.Seconds()/large.wall.Seconds(), "processor/wall")
				b.ReportMetric(float64(large.triples), "triples")
				b.ReportMetric(float64(large.liveBytes)/float64(large.triples), "live-B/triple")
				b.ReportMetric(float64(large.peakBytes)/float64(large.triples), "peak-B/triple")
			}
		})
	}
}

// A closureCost counts the stored triples, hidden ones included, and the memory that they added.
type closureCost struct {
	cost
	triples   int
	liveBytes int64
}

func closeLUBM(tb testing.TB, copies int, regime rules.Regime) (c closureCost) {
	data, ontology := lubm(tb, copies)
	debug.FreeOSMemory()
	liveBefore, heldBefore := memory()
	start, processorBefore := time.Now(), processorTime(tb)
	g, err := tql.LoadGraph(tb.Context(), []string{data, ontology}, tql.GraphOptions{Regime: regime, Progress: func(_ string, triples int) {
		_, held := memory()
		c.triples, c.peakBytes = triples, max(c.peakBytes, held-heldBefore)
	}})
	testkit.Must(tb, err)
	c.wall, c.processor = time.Since(start), processorTime(tb)-processorBefore
	runtime.GC()
	live, _ := memory()
	c.liveBytes = live - liveBefore
	testkit.Must(tb, g.Close())
	runtime.KeepAlive(g)
	return c
}

// memory returns the bytes of this process's objects, and all that it holds of the system's.
func memory() (objects, held int64) {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc), int64(stats.Sys - stats.HeapReleased)
}

func processorTime(tb testing.TB) time.Duration {
	var usage syscall.Rusage
	testkit.Must(tb, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
