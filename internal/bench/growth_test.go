package bench

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"example.org/tql/internal/testkit"
)

// A growth is one kind of input: files that are written to a size, and the command that reads them.
type growth struct {
	name  string
	usual int
	// A file is its first text once, and then its second for each i below the size. That is a format
	// whose arguments are i, i+1, i/2 and 3i. A third text ends it.
	files  map[string][3]string
	args   string
	status int
}

const askA = "q(?x, [?t]) :- A0(?x, ?t)."

var growths = []growth{
	{name: "axioms", usual: 1000, args: "rewrite -t t.tql q.cq",
		files: map[string][3]string{"t.tql": {"", "A%[2]d -> A%[3]d\n"}, "q.cq": {askA}}},
	{name: "axioms-validated", usual: 1000, args: "validate t.tql",
		files: map[string][3]string{"t.tql": {"", "A%[2]d -> A%[3]d\nexists p%[1]d -> A%[1]d\nA%[1]d & B%[1]d -> bottom\n"}}},
	{name: "owl-axioms", usual: 1000, args: "rewrite -t t.ttl q.cq",
		files: map[string][3]string{"t.ttl": {"@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n", "<e:A%[2]d> rdfs:subClassOf <e:A%[3]d> .\n"}, "q.cq": {askA}}},
	{name: "facts", usual: 10_000, args: "query -t t.tql -d f.abox --format csv q.cq",
		files: map[string][3]string{"t.tql": {"past B -> A0"}, "f.abox": {"", "B(a%[3]d, %[4]d)\n"}, "q.cq": {askA}}},
	{name: "names-in-facts", usual: 1000, args: "query -d f.abox --format csv q.cq",
		files: map[string][3]string{"f.abox": {"", "A%[1]d(a, 1)\n"}, "q.cq": {askA}}},
	{name: "mapping-sources", usual: 500, args: "rewrite -m m.yaml q.cq",
		files: map[string][3]string{"m.yaml": {"sources:\n", "- table: t%[1]d\n  at: t\n  facts:\n  - A0(a/{id})\n  - p%[1]d(a/{id}, {v})\n"}, "q.cq": {askA}}},
	{name: "query-rules", usual: 200, args: "query -d f.abox --format csv q.cq",
		files: map[string][3]string{"f.abox": {"", "p(a%[1]d, b%[1]d, 1)\n"}, "q.cq": {"", "q(?x, [?t]) :- p(?x, b%[1]d, ?t).\n"}}},
	{name: "query-rules-and-names", usual: 200, args: "query -d f.abox --format csv q.cq",
		files: map[string][3]string{"f.abox": {"", "A%[1]d(a%[1]d, 1)\n"}, "q.cq": {"", "q(?x, [?t]) :- A%[1]d(?x, ?t).\n"}}},
	{name: "triples", usual: 10_000, args: "graph closure g.trdf --regime rdfs",
		files: map[string][3]string{"g.trdf": {"<e:p> rdfs:domain <e:A> .\n", "<e:a%[1]d> <e:p> <e:a%[3]d> [%[1]d, %[4]d] .\n"}}},
	{name: "periods-of-a-fact", usual: 10_000, args: "query -t t.tql -d f.abox --format csv q.cq",
		files: map[string][3]string{"t.tql": {"B & C -> A0"}, "f.abox": {"", "B(a, %[4]d)\nC(a, %[4]d)\n"}, "q.cq": {askA}}},
	{name: "periods-of-a-triple", usual: 10_000, args: "graph closure g.trdf --regime rdfs",
		files: map[string][3]string{"g.trdf": {"<e:p> rdfs:domain <e:A> .\n", "<e:a> <e:p> <e:b> [-%[4]d] .\n"}}},
	{name: "literal-length", usual: 100_000, args: "query -d f.abox --format csv q.cq",
		files: map[string][3]string{"f.abox": {`A0("`, "%8[1]d\\n", `", 1)`}, "q.cq": {askA}}},
	{name: "errors", usual: 5000, args: "validate t.tql", status: 1,
		files: map[string][3]string{"t.tql": {"", "A%[1]d -> past ex:B\n"}}},
}

// BenchmarkGrowth reports how much more processor time and memory a process takes on ten times the usual input.
func BenchmarkGrowth(b *testing.B) {
	for _, g := range growths {
		b.Run(g.name, func(b *testing.B) {
			var usual, large cost
			for b.Loop() {
				usual, large = g.measure(b, g.usual), g.measure(b, 10*g.usual)
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(float64(large.processor.Milliseconds()), "large-ms")
			b.ReportMetric(float64(large.peakBytes>>20), "large-MiB")
			b.ReportMetric(float64(large.processor)/float64(usual.processor), "time-ratio")
			b.ReportMetric(float64(large.peakBytes)/float64(usual.peakBytes), "memory-ratio")
		})
	}
}

func (g growth) measure(b *testing.B, size int) cost {
	cmd := exec.CommandContext(b.Context(), command(b), strings.Fields(g.args)...)
	cmd.Dir = b.TempDir()
	for name, texts := range g.files {
		file, err := os.Create(filepath.Join(cmd.Dir, name))
		testkit.Must(b, err)
		w := bufio.NewWriter(file)
		_, _ = w.WriteString(texts[0]) // Flush has the error.
		for i := 0; i < size && texts[1] != ""; i++ {
			_, _ = fmt.Fprintf(w, texts[1], i, i+1, i/2, 3*i)
		}
		_, _ = w.WriteString(texts[2])
		testkit.Must(b, w.Flush())
		testkit.Must(b, file.Close())
	}
	var log strings.Builder
	cmd.Stderr = &log
	testkit.Must(b, cmd.Start())
	peak := watchPeak(cmd.Process.Pid)
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != g.status {
		b.Fatalf("%s: %v: %.2000s", cmd, err, &log)
	}
	state := cmd.ProcessState
	return cost{processor: state.UserTime() + state.SystemTime(), peakBytes: <-peak}
}
