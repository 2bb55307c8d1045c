package tql_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"example.org/tql"
	"example.org/tql/internal/testkit"
	"example.org/tql/internal/testkit/answers"
	"example.org/tql/timeline"
)

// A storage is one way to keep the time of an event. Its ticks count from 1970, and may be finer than the unit.
type storage struct {
	column, encoding string
	unit             timeline.Unit
	// ticks is how many there are to a unit, and spell makes a SQL value of one.
	ticks int64
	spell func(tick int64) string
}

func spellNumber(tick int64) string { return fmt.Sprint(tick) }

func spellMoment(length time.Duration, layout string) func(int64) string {
	return func(tick int64) string {
		return "'" + time.Unix(0, 0).UTC().Add(time.Duration(tick)*length).Format(layout) + "'"
	}
}

// spellAnyhow varies the zone and the separator, so that the texts do not sort as their moments do.
func spellAnyhow(length time.Duration) func(int64) string {
	return func(tick int64) string {
		zone := time.FixedZone("", []int{0, 14, -14, 5}[tick&3]*3600)
		return "'" + time.Unix(0, 0).In(zone).Add(time.Duration(tick)*length).Format("2006-01-02"+[]string{"T", " "}[tick>>2&1]+"15:04:05.000Z07:00") + "'"
	}
}

var (
	counts = []storage{
		{"BIGINT", "", timeline.Integer, 1, spellNumber},
		{"BIGINT", "unix", timeline.Second, 1, spellNumber},
		{"BIGINT", "unix-ms", timeline.Second, 2, func(tick int64) string { return fmt.Sprint(tick * 500) }},
		{"BIGINT", "unix", timeline.Day, 2, func(tick int64) string { return fmt.Sprint(tick*43200 + tick&1*43199) }},
		{"BIGINT", "unix", timeline.Millisecond, 1, spellNumber},
		{"NUMERIC", "unix", timeline.Second, 2, func(tick int64) string { return fmt.Sprint(float64(tick) / 2) }},
	}
	storages = map[string][]storage{
		"sqlite": append([]storage{
			{"TEXT", "", timeline.Integer, 1, spellNumber},
			{"TEXT", "", timeline.Day, 5, spellAnyhow(24 * time.Hour / 5)},
			{"DATETIME", "", timeline.Second, 2, spellAnyhow(time.Second / 2)},
			{"DATE", "text", timeline.Day, 1, spellMoment(24*time.Hour, time.DateOnly)},
			{"", "", timeline.Integer, 1, func(tick int64) string { return fmt.Sprintf([]string{"%d", "'%d'"}[tick&1], tick) }},
		}, counts...),
		"postgres": append([]storage{
			{"DATE", "", timeline.Day, 1, spellMoment(24*time.Hour, time.DateOnly)},
			{"DATE", "", timeline.Month, 2, spellMoment(15*24*time.Hour, time.DateOnly)},
			{"TIMESTAMP", "", timeline.Day, 2, spellMoment(12*time.Hour, time.DateTime)},
			{"TIMESTAMP", "", timeline.Second, 2, spellMoment(time.Second/2, "2006-01-02 15:04:05.000")},
			{"TIMESTAMPTZ", "", timeline.Day, 2, spellMoment(12*time.Hour, time.RFC3339)},
			{"TIMESTAMPTZ", "", timeline.Millisecond, 2, spellMoment(time.Millisecond/2, time.RFC3339Nano)},
		}, counts...),
	}
)

const eventsTBox = `past E -> After
future E -> Before
past E & future E -> Between
E -> Span
convex Span
exists reads -> Heard
past Heard -> Known
K0 -> Kind
K1 -> Kind
K2 -> Kind
`

// eventQueries have $1 and $2 for instants in order, and $3 for an offset.
var eventQueries = []string{
	"q(?x, [?t]) :- After(?x, ?t).", "q(?x, [?t]) :- Before(?x, ?t), $1 <= ?t.", "q(?x, [?t]) :- Between(?x, ?t).", "q([?t]) :- Span(k1, ?t).",
	"q(?x, [?t]) :- After(?x, ?t), ?t <= $2.", "q(?x, [?t]) :- Span(?x, ?t), $1 <= ?t, ?t <= $2.", "q(?x, [?t]) :- Known(?x, ?t), Kind(?x, ?t).",
	"q(?x) :- E(?x, ?t).", "q(?x) :- E(?x, ?t), $1 <= ?t, ?t <= $2.", "q(?x) :- Heard(?x, $1).", "q() :- E(k2, ?t), $1 < ?t, ?t < $2.", "q() :- E(?x, ?t), $2 < ?t.",
	"q(?x) :- Kind(?x, ?t), E(?x, ?t), $2 < ?t.", "q(?x, [?t]) :- Span(?x, ?t), Down(?x, ?t).", "q(?x, [?t]) :- E(?x, ?t), Down(?x, ?t).",
	"q(?x, [?u]) :- E(?x, ?t), Down(?x, ?u), ?u < ?t, ?t <= ?u + $3.", "q(?x, [?u]) :- E(?x, ?t), Down(?x, ?u), ?t < ?u, $1 <= ?t, ?t <= $2.",
	"q(?x, [?u]) :- E(?x, ?t), Down(?x, ?u), ?u < ?t, $1 <= ?t, ?t <= $2.", "q(?x, [?u]) :- E(?x, ?t), Down(?x, ?u), ?u <= ?t, $1 <= ?t.",
	"q(?x, ?y, [?t]) :- E(?x, ?t), reads(?x, ?y, ?u), ?u = ?t + $3.", "q(?x, [?t]) :- reads(?x, v1, ?u), ?u < ?t.", "q(?y, [?t]) :- reads(?x, ?y, ?u), ?t < ?u.",
}

// drawEvents returns tables named after a prefix. If long is set, their runs are long enough to be sought.
func drawEvents(r *rand.Rand, prefix string, s storage, long bool) (c mappedCase) {
	tick := func() int64 { return r.Int64N(16*s.ticks) - 8*s.ticks }
	instant := func() timeline.Instant { return timeline.Instant(r.IntN(20) - 10) }
	if s.unit == timeline.Month {
		instant = func() timeline.Instant { return timeline.Instant(1970*12 + r.IntN(20) - 10) }
	}
	var events, periods []string
	for key := range 4 {
		for range 1 + r.IntN(4) {
			row := fmt.Sprintf("(%d, %s, %s)", key, []string{"0", "1", "NULL"}[r.IntN(3)], []string{s.spell(tick()), s.spell(tick()), s.spell(tick()), "NULL"}[r.IntN(4)])
			for range map[bool]int{false: 1, true: 110}[long] {
				events = append(events, row)
			}
		}
		from := tick()
		periods = append(periods, fmt.Sprintf("(%d, %d, %s, %s)", key+1, r.IntN(4), s.spell(from), []string{s.spell(from + r.Int64N(6)), s.spell(from), "NULL"}[r.IntN(3)]))
	}
	c.schema = strings.NewReplacer("@", prefix, "TYPE", s.column).Replace("CREATE TABLE @event (k INTEGER, v INTEGER, ts TYPE); CREATE INDEX @key ON @event (k, ts);" +
		"CREATE TABLE @down (k INTEGER, kind INTEGER, lo TYPE, hi TYPE);" +
		"INSERT INTO @event VALUES " + strings.Join(events, ", ") + "; INSERT INTO @down VALUES " + strings.Join(periods, ", ") + ";")
	encoding := ""
	if s.encoding != "" {
		encoding = ", encoding: " + s.encoding
	}
	c.tbox, c.mapping = eventsTBox, fmt.Sprintf("time: %s\nsources:\n- {table: %sevent, at: ts%s, facts: ['E(k{k})', 'reads(k{k}, v{v})']}\n"+
		"- {table: %[2]sdown, from: lo, to: hi%[3]s, facts: ['Down(k{k})']}\n", s.unit, prefix, encoding)
	for kind := range 3 {
		also := []string{"", "", "", fmt.Sprint(" OR k = ", r.IntN(5))}[r.IntN(4)]
		c.mapping += fmt.Sprintf("- {sql: 'SELECT k FROM %sdown WHERE kind = %d%s', facts: ['K%[2]d(k{k})']}\n", prefix, kind, also)
	}
	for _, query := range eventQueries {
		a, b := instant(), instant()
		query = strings.NewReplacer("$1", s.unit.Format(min(a, b)), "$2", s.unit.Format(max(a, b)), "$3", fmt.Sprint(1+r.IntN(3))).Replace(query)
		c.questions = append(c.questions, question{query: query})
	}
	return c
}

// The model reads each row by itself, so it takes no part in summarising stored values, seeking, or merging scans.
func TestEventsGiveTheModelsAnswers(t *testing.T) {
	for dialect, all := range storages {
		t.Run(dialect, func(t *testing.T) {
			var drawn []mappedCase
			var schema strings.Builder
			for n := range max(2*len(all), int(*caseCount)/20) {
				drawn = append(drawn, drawEvents(rand.New(rand.NewPCG(*firstSeed+uint64(n), 8)), fmt.Sprintf("t%d_", n), all[n/2%len(all)], n%2 == 0))
				schema.WriteString(drawn[n].schema)
			}
			dsn, client := servers[dialect](t, schema.String())
			streams := 0
			for n, c := range drawn {
				ontology, err := tql.ParseOntology(tql.File{Name: "tbox.tql", Text: c.tbox})
				testkit.Must(t, err)
				kb, err := ontology.OpenDatabase(t.Context(), dsn, tql.File{Name: "mapping.yaml", Text: c.mapping}, tql.Options{})
				testkit.Must(t, err)
				for i, q := range c.questions {
					want, err := answers.Table(t.Context(), kb, tql.File{Name: "query", Text: q.query}, tql.AnswerOptions{Engine: tql.EngineModel})
					testkit.Must(t, err)
					c.questions[i].want = csvText(t, want)
				}
				catalog, err := kb.Catalog()
				testkit.Must(t, errors.Join(err, kb.Close()))
				streams += strings.Count(catalog, `"long"`)
				t.Run(fmt.Sprint(n), func(t *testing.T) { c.ask(t, dialect, dsn, client) })
			}
			if streams < len(drawn)/4 {
				t.Errorf("only %d of %d tables were taken for streams", streams, len(drawn))
			}
		})
	}
}
