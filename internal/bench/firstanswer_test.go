package bench

import (
	"encoding/csv"
	"flag"
	"io"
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

var ontop = flag.String("ontop", "", "the command that runs Ontop 3 with H2's driver. It is given query -t ONTOLOGY -m MAPPING -p PROPERTIES -q QUERY -o CSV")

var unfitQueries = map[string]string{
	"prof_course":                     "Ontop 3.0.0-beta-2 leaves out the professors of uni2, such as Zak Lane, who lectures on Information security",
	"teaching_different_institutions": "it has no answers",
}

// BenchmarkFirstAnswer compares whole processes on the queries of Ontop's tutorial. tql checks consistency, which
// Ontop does not, and reads PostgreSQL. Ontop reads an H2 file, as in the tutorial: JDBC cannot use the server's Unix socket.
func BenchmarkFirstAnswer(b *testing.B) {
	peer := strings.Fields(*ontop)
	if len(peer) == 0 {
		b.Skip("-ontop is not given")
	}
	folder := testkit.Shared(b, "data/ontop-tutorial")
	script, ontology, mapping := filepath.Join(folder, "dataset-no-ssn.sql"), filepath.Join(folder, "university-complete.ttl"), filepath.Join(folder, "university-complete.obda")
	dsn, _ := createPostgres(b, []string{readText(b, script)})
	h2 := "jdbc.name=tutorial\njdbc.driver=org.h2.Driver\njdbc.user=sa\njdbc.password=\njdbc.url=jdbc:h2:" + filepath.Join(b.TempDir(), "tutorial")
	askOntop := func(b *testing.B, properties, query string) (cost, string) {
		output := filepath.Join(b.TempDir(), "answers.csv")
		// The tutorial has queries that need existential reasoning, which is off by default.
		settings := writeTemporary(b, "ontop.properties", properties+"\nontop.existentialReasoning=true\n")
		args := []string{"query", "-t", ontology, "-m", mapping, "-p", settings, "-q", query, "-o", output}
		return measure(b, io.Discard, peer[0], slices.Concat(peer[1:], args)...), readText(b, output)
	}
	// A first run, which is not timed, has H2 fill the file.
	askOntop(b, h2+";INIT=RUNSCRIPT FROM '"+script+"'", writeTemporary(b, "fill.rq", "SELECT * { ?x a <http://example.org/voc#Student> }"))

	item, text := regexp.MustCompile(`\[QueryItem="(.*)"\]`), readText(b, filepath.Join(folder, "university-complete.q"))
	names := item.FindAllStringSubmatch(text, -1)
	var ours, theirs time.Duration
	least := math.Inf(1)
	for i, text := range item.Split(text, -1)[1:] {
		b.Run(names[i][1], func(b *testing.B) {
			if reason, unfit := unfitQueries[names[i][1]]; unfit {
				b.Skip(reason)
			}
			query := writeTemporary(b, "query.rq", text)
			var got strings.Builder
			our := measure(b, &got, command(b), "query", "-t", ontology, "-m", mapping, "--db", dsn, "--format", "csv", query)
			their, want := askOntop(b, h2, query)
			sameLines(b, csvRows(b, ontopTerm.ReplaceAllString(want, "$1$2")), csvRows(b, got.String()))
			ours, theirs, least = ours+our.wall, theirs+their.wall, min(least, float64(their.wall)/float64(our.wall))
			reportSpeedUp(b, "ontop", our.wall, their.wall)
		})
	}
	b.Run("total", func(b *testing.B) {
		reportSpeedUp(b, "ontop", ours, theirs)
		b.ReportMetric(least, "least-ontop/tql")
	})
}

// ontopTerm matches a term in Ontop's output. Its groups are what SPARQL's CSV keeps of an IRI and of a literal.
var ontopTerm = regexp.MustCompile(`<([^>]*)>|("[^"]*")\^\^xsd:\w+`)

func readText(tb testing.TB, path string) string {
	text, err := os.ReadFile(path)
	testkit.Must(tb, err)
	return string(text)
}

// csvRows returns the rows below the header, with each cell under its column's name. It drops repeats, since
// Ontop gives a triple once for each row that states it.
func csvRows(tb testing.TB, text string) (rows []string) {
	table, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	testkit.Must(tb, err)
	for _, row := range table[1:] {
		for i := range row {
			row[i] = table[0][i] + "=" + row[i]
		}
		slices.Sort(row)
		rows = append(rows, strings.Join(row, "\t"))
	}
	slices.Sort(rows)
	return slices.Compact(rows)
}
