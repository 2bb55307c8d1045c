package tql_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"example.org/tql"
	"example.org/tql/backend/rules"
	"example.org/tql/internal/testkit"
)

func graphFile(tb testing.TB, text string) string {
	path := filepath.Join(tb.TempDir(), "graph.trdf")
	testkit.Must(tb, os.WriteFile(path, []byte("@prefix : <http://example.org/> .\n"+text), 0o600))
	return path
}

func mustDecide(tb testing.TB, premise, conclusion string, options tql.GraphOptions, want bool) {
	got, err := tql.Entails(tb.Context(), premise, conclusion, options)
	if testkit.Must(tb, err); got.Entailed != want {
		tb.Fatalf("got %.500s", got)
	}
}

// BenchmarkEntailsGround checks 1,000 derived triples, half of them about blank nodes, against 100,000.
func BenchmarkEntailsGround(b *testing.B) {
	var premise, conclusion strings.Builder
	random := rand.New(rand.NewPCG(1, 1))
	for class := 1; class < 100; class++ {
		fmt.Fprintf(&premise, ":C%d rdfs:subClassOf :C%d .\n", class, class/2)
	}
	premise.WriteString(":knows rdfs:subPropertyOf :met .\n")
	for i := range 49_950 {
		class, other, from := random.IntN(100), random.IntN(50_000), random.IntN(1000)
		fmt.Fprintf(&premise, ":x%d a :C%d [%d, %d] ; :knows :x%d [%[3]d, %[4]d] .\n", i, class, from, from+50, other)
		if i%100 == 0 {
			subject := []string{":x", "_:x"}[i/100%2]
			fmt.Fprintf(&conclusion, "%s%d a :C%d [%d, %d] ; :met :x%d [%[4]d] .\n", subject, i, class/4, from+1, from+20, other)
		}
	}
	given, wanted, options := graphFile(b, premise.String()), graphFile(b, conclusion.String()), tql.GraphOptions{Regime: rules.RDFS}
	var closing, deciding time.Duration
	for b.Loop() {
		start := time.Now()
		_, err := tql.LoadGraph(b.Context(), []string{given}, options)
		testkit.Must(b, err)
		middle := time.Now()
		mustDecide(b, given, wanted, options, true)
		closing, deciding = closing+middle.Sub(start), deciding+time.Since(middle)
	}
	b.ReportMetric(float64(deciding)/float64(closing), "x-closure")
}

// BenchmarkEntailsChain has 200 unknown instants in order, at each of which one holder hands a post to the next.
func BenchmarkEntailsChain(b *testing.B) {
	const instants = 200
	var premise, ordered strings.Builder
	premise.WriteString(":Holder rdfs:subClassOf :Staff . :heldBy rdfs:domain :Filled . ?T0 <= 0 . 1000 <= ?T199 .\n")
	for i := range instants - 1 {
		fmt.Fprintf(&premise, ":post :heldBy :p%d [?T%[1]d, ?T%d] . :p%[1]d a :Holder [?T%[1]d, ?T%[2]d] . ?T%[1]d < ?T%[2]d .\n", i, i+1)
		fmt.Fprintf(&ordered, ":p%d a :Staff [?X%[1]d] . ?X%[1]d < ?X%d .\n", i, i+1)
	}
	given := graphFile(b, premise.String())
	for _, c := range []struct {
		name, conclusion string
		want             bool
	}{
		{"covered", ":post a :Filled [0, 1000] .", true},
		{"beyond", ":post a :Filled [0, 1001] .", false},
		{"ordered", ordered.String(), true},
		{"by-cases", "_:someone a :Staff [500] .", true},
	} {
		wanted := graphFile(b, c.conclusion)
		for _, dense := range []bool{false, true} {
			b.Run(fmt.Sprintf("%s/dense=%t", c.name, dense), func(b *testing.B) {
				for b.Loop() {
					mustDecide(b, given, wanted, tql.GraphOptions{Regime: rules.RDFS, Dense: dense}, c.want)
				}
			})
		}
	}
}
