package bench

import (
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"
)

var staffQueries = []string{"lecturers", "mothers", "on-leave", "one-person", "promoted", "supervisors"}

// staffScript makes the people from first up to end, about 55 rows each.
func staffScript(first, end int) []string {
	random, rows := rand.New(rand.NewPCG(1, 1)), tables{}
	for n := range 37 {
		rows.add("number", "%d", n)
	}
	for person := first; person < end; person++ {
		day := random.IntN(6001)
		for i := range 1 + random.IntN(3) {
			contract, months := 3*person+i, 6+random.IntN(31)
			if start := day + 30*random.IntN(months); random.Float64() < 0.025 {
				rows.add("absence", "%d, %d, NULL", person, start)
			} else if random.Float64() < 0.5 {
				rows.add("absence", "%d, %d, %d", person, start, start+5+random.IntN(196))
			}
			if random.Float64() < 0.3 {
				rows.add("birth", "%d, %d, %d", person, contract, day+30*random.IntN(months))
			}
			rows.add("contract", "%d, %d, %d, %d, %t", person, contract, day, months, random.Float64() < 0.3)
			day += 30*(months-1) + []int{-60, 1, 1, 20, 300}[random.IntN(5)]
		}
		if random.Float64() < 0.2 {
			rows.add("appointment", "%d, %d, %d", person, random.IntN(100), day)
		}
	}
	script := []string{
		"CREATE TABLE number (n INTEGER)", "CREATE TABLE contract (person INTEGER, id INTEGER, starts INTEGER, months INTEGER, meets BOOLEAN)",
		"CREATE TABLE absence (person INTEGER NOT NULL, first_day INTEGER NOT NULL, last_day INTEGER)",
	}
	indexes := []string{"CREATE INDEX absence_key ON absence (person, first_day)"}
	for table, object := range map[string]string{"payslip": "contract", "appointment": "chair", "meeting": "student", "birth": "child"} {
		script = append(script, fmt.Sprintf("CREATE TABLE %s (person INTEGER NOT NULL, %s INTEGER NOT NULL, day INTEGER NOT NULL)", table, object))
		indexes = append(indexes, fmt.Sprintf("CREATE INDEX %[1]s_key ON %[1]s (person, %s, day)", table, object))
	}
	return slices.Concat(script, rows.inserts(), []string{
		"INSERT INTO payslip SELECT person, id, starts + 30 * n FROM contract, number WHERE n < months ORDER BY id, n",
		"INSERT INTO meeting SELECT person, id, starts + 30 * n + 3 FROM contract, number WHERE n < months AND meets ORDER BY id, n",
		"DROP TABLE contract", "DROP TABLE number",
	}, indexes)
}

func TestStaffQueriesGiveTheExpertsRows(t *testing.T) {
	for name, e := range engines {
		t.Run(name, func(t *testing.T) { newWorkload(t, "staff", e, staffScript(4000, 5000)).checkRows(t, staffQueries) })
	}
}

func BenchmarkStaff(b *testing.B) {
	for _, name := range slices.Sorted(maps.Keys(engines)) {
		b.Run(name, func(b *testing.B) {
			newWorkload(b, "staff", engines[name], staffScript(0, 20_000)).besideTheExpert(b, staffQueries)
		})
	}
}

// BenchmarkStaffTenfold compares whole `tql query` processes on 11 million rows and on 1.1 million, and the expert's SQL too.
func BenchmarkStaffTenfold(b *testing.B) {
	for _, name := range []string{"sqlite", "postgres"} {
		b.Run(name, func(b *testing.B) {
			sizes := []*workload{newWorkload(b, "staff", engines[name], staffScript(0, 20_000)), newWorkload(b, "staff", engines[name], staffScript(0, 200_000))}
			for _, query := range staffQueries {
				b.Run(query, func(b *testing.B) {
					var ours [2]cost
					var experts [2]float64
					for i, w := range sizes {
						routes := w.routes(b, query)
						experts[i] = race(b, []route{routes[0], routes[len(routes)-1]})[0].Seconds()
						for round := range 3 {
							in := func(name string) string { return filepath.Join(w.folder, name) }
							took := measure(b, io.Discard, command(b), "query", "-t", in("tbox.tql"), "-m", in("mapping.yaml"), "--db", w.dsn, "--format", "csv", in(query+".cq"))
							if round == 0 || took.wall < ours[i].wall {
								ours[i] = took
							}
						}
					}
					b.ReportMetric(0, "ns/op")
					b.ReportMetric(float64(ours[1].wall)/float64(ours[0].wall), "time-growth")
					b.ReportMetric(experts[1]/experts[0], "expert-growth")
					b.ReportMetric(float64(ours[0].peakBytes)/1e6, "small-MB")
					b.ReportMetric(float64(ours[1].peakBytes)/1e6, "large-MB")
				})
			}
		})
	}
}
