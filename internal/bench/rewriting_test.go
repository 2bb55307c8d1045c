package bench

import (
	"cmp"
	"flag"
	"fmt"
	"hash/maphash"
	"maps"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"example.org/tql/internal/testkit"
)

var rapid = flag.String("rapid", "", "the command that runs Rapid. It is given DU SHORT ONTOLOGY QUERY, and must print the union, a rule a line")

// BenchmarkRewriting compares whole processes on the 45 queries of the REQUIEM benchmark.
func BenchmarkRewriting(b *testing.B) {
	peer := strings.Fields(*rapid)
	if len(peer) == 0 {
		b.Skip("-rapid is not given")
	}
	folder := testkit.Shared(b, "data/rewriting")
	queries, err := filepath.Glob(filepath.Join(folder, "queries", "*.cq"))
	if err != nil || len(queries) != 45 {
		b.Fatalf("there are %d queries, want 45: %v", len(queries), err)
	}
	var ours, theirs time.Duration
	least := math.Inf(1)
	for _, query := range queries {
		name := strings.TrimSuffix(filepath.Base(query), ".cq")
		b.Run(name, func(b *testing.B) {
			owl, _, _ := strings.Cut(name, "-")
			ontology := filepath.Join(folder, "ontologies", owl+".owl")
			var got, want strings.Builder
			our := measure(b, &got, command(b), "rewrite", "--to", "ucq", "-t", ontology, query)
			their := measure(b, &want, peer[0], slices.Concat(peer[1:], []string{"DU", "SHORT", ontology, forRapid(b, query)})...)
			sameLines(b, members(want.String(), "Q(", 0), members(got.String(), "q(", 1))
			ours, theirs, least = ours+our.wall, theirs+their.wall, min(least, float64(their.wall)/float64(our.wall))
			reportSpeedUp(b, "rapid", our.wall, their.wall)
		})
	}
	b.Run("total", func(b *testing.B) {
		reportSpeedUp(b, "rapid", ours, theirs)
		b.ReportMetric(least, "least-rapid/tql")
	})
}

func reportSpeedUp(b *testing.B, peer string, ours, theirs time.Duration) {
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(ours.Seconds()*1000, "tql-ms")
	b.ReportMetric(theirs.Seconds()*1000, peer+"-ms")
	b.ReportMetric(float64(theirs)/float64(ours), peer+"/tql")
}

// sameLines fails unless both sides have the same lines in some order, and have some.
func sameLines(tb testing.TB, theirs, ours []string) {
	slices.Sort(theirs)
	slices.Sort(ours)
	if len(ours) > 0 && slices.Equal(theirs, ours) {
		return
	}
	same := 0
	for same < min(len(theirs), len(ours)) && theirs[same] == ours[same] {
		same++
	}
	tb.Fatalf("the peer has %d lines and tql %d. From the first difference on:\npeer: %.500s\ntql:  %.500s",
		len(theirs), len(ours), fmt.Sprint(theirs[same:]), fmt.Sprint(ours[same:]))
}

// forRapid writes a query without its one time variable, and returns the file.
func forRapid(tb testing.TB, query string) string {
	spell := strings.NewReplacer(", ?t)", ")", "?x", "?", ":-", "<-", ", ", ",", ".", "")
	return writeTemporary(tb, "query.txt", "Q"+spell.Replace(readText(tb, query)[1:]))
}

func writeTemporary(tb testing.TB, name, text string) string {
	path := filepath.Join(tb.TempDir(), name)
	testkit.Must(tb, os.WriteFile(path, []byte(text), 0o600))
	return path
}

type atom struct {
	predicate string
	variables []string
}

var atomSyntax = regexp.MustCompile(`([\w-]+)\(([^)]*)\)`)

// members returns the rules with a head, respelled. Each atom of a body loses its last times arguments.
func members(union, head string, times int) (rules []string) {
	for line := range strings.Lines(union) {
		if !strings.HasPrefix(line, head) {
			continue
		}
		var atoms []atom
		for i, m := range atomSyntax.FindAllStringSubmatch(line, -1) {
			if variables := strings.Split(m[2], ", "); i == 0 {
				atoms = append(atoms, atom{"", variables})
			} else {
				atoms = append(atoms, atom{m[1], variables[:len(variables)-times]})
			}
		}
		rules = append(rules, respell(atoms))
	}
	return rules
}

var colourSeed = maphash.MakeSeed()

// respell numbers a rule's variables by where they occur, and sorts its atoms. Rules with one spelling differ only by a renaming.
func respell(atoms []atom) string {
	type occurrence struct {
		predicate   string
		place       int
		first, last uint64
	}
	colours := map[string]uint64{}
	for range atoms {
		refined := map[string]uint64{}
		for _, a := range atoms {
			for place, v := range a.variables {
				refined[v] += maphash.Comparable(colourSeed, occurrence{a.predicate, place, colours[a.variables[0]], colours[a.variables[len(a.variables)-1]]})
			}
		}
		colours = refined
	}
	order := slices.SortedFunc(maps.Keys(colours), func(v, w string) int { return cmp.Compare(colours[v], colours[w]) })
	spelled := make([]string, len(atoms))
	for i, a := range atoms {
		spelled[i] = a.predicate
		for _, v := range a.variables {
			spelled[i] += fmt.Sprint(" ", slices.Index(order, v))
		}
	}
	slices.Sort(spelled)
	return strings.Join(spelled, ", ")
}
