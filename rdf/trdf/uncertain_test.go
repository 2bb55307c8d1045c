package trdf_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"example.org/tql/internal/testkit"
	"example.org/tql/internal/testkit/w3c"
	"example.org/tql/rdf"
	"example.org/tql/rdf/rdfio"
	"example.org/tql/rdf/trdf"
	"example.org/tql/timeline"
)

func spellLabel(l trdf.Label) string {
	return l.Known.Spelling.FormatLabel(timeline.Label{Unknown: l.Unknown, At: l.Known.Value})
}

// takeUnknowns returns options that add a line to a transcript for each uncertain statement and constraint.
func takeUnknowns(options trdf.ReadOptions, add func(string)) trdf.ReadOptions {
	options.Uncertain = func(s trdf.UncertainStatement) error {
		add(fmt.Sprintf("%s %s %s [%s, %s]", s.Subject, s.Predicate, s.Object, spellLabel(s.From), spellLabel(s.To)))
		return nil
	}
	options.Constraint = func(c trdf.Constraint) error {
		add(fmt.Sprintf("%d:%d %s %s %s", c.Line, c.Column, spellLabel(c.Left), c.Comparison, spellLabel(c.Right)))
		return nil
	}
	return options
}

func refusing(r reading) reading { r.ground = true; return r }

const temporal = "PREFIX t: <http://example.org/tql/temporal#> "

var uncertainReadings = []reading{
	inTRDF(":a :p :b [?T1, 7], :c[?T], :d [3], :e [-inf,?é_1], :f [?1, now].",
		"<a> <p> <b> [?T1, 7]", "<a> <p> <c> [?T, ?T]", "<a> <p> <d> 3", "<a> <p> <e> [-inf, ?é_1]", "<a> <p> <f> [?1, +inf]"),
	inTRDF("?A < ?B . 7 != ?A. ?A>=-3.\n?A<?B.\n<e:a> :p :b . ?A>2004-06-01 .",
		"2:1 ?A < ?B", "2:11 7 != ?A", "2:20 ?A >= -3", "3:1 ?A < ?B", "<a> <p> <b> ..", "4:15 ?A > 2004-06-01"),
	inTRDF("2 <= ?T <= 7 . 3<5.", "2:1 2 <= ?T", "2:6 ?T <= 7", "2:16 3 < 5"),
	inTRDF("2004-06-01 09:30+02:00 = ?T . -inf < ?T <now . +inf != ?T . now # later\n>= ?T .",
		"2:1 2004-06-01T07:30:00Z = ?T", "2:31 -inf < ?T", "2:38 ?T < +inf", "2:48 +inf != ?T", "2:61 +inf >= ?T"),
	inTRDF(`"0044"^^xsd:gYear<?T<"0045"^^<http://www.w3.org/2001/XMLSchema#gYear>.`, "2:1 0044 < ?T", "2:19 ?T < 0045"),
	with(trdf.ReadOptions{Now: &timeline.Literal{Value: 7}}, inTRDF("now < ?T . :a :p :b [now, ?T] .", "2:1 7 < ?T", "<a> <p> <b> [7, ?T]")),
	inTRDF("now < ?T .", "error 2:1 now has no value here, so it can only be the later side of a constraint"),
	inTRDF(":a :p :b [now, ?T] .", "error 2:16 now has no value here, so it can only end a period"),
	inTRDF(":a :p :b [?T, -inf] .", "error 2:11 -inf can only start a period, and +inf only end one"),
	inTRDF(":a :p :b [+inf, ?T] .", "error 2:17 -inf can only start a period, and +inf only end one"),
	inTRDF(":a :p :b [?T-1] .", "error 2:11 this is not the name of an unknown instant"),
	inTRDF(":a :p :b [?] .", "error 2:11 this is not the name of an unknown instant"),
	inTRDF(":a :p [?T] .", "error 2:8 expected an object, but found a period"),
	inTRDF("?A == ?B .", "error 2:4 expected a comparison, but found `==`"),
	inTRDF("?A < ?B +1 .", "error 2:9 expected a comparison or a full stop, but found `+1`"),
	inTRDF("?A < .", "error 2:6 expected a time, but found `.`"),
	inTRDF("?A < 2003-02-29 .", "error 2:1 the calendar has no 2003-02-29"),
	inTRDF("?x :p :b .", "error 2:1 expected a subject, but found an unknown instant"),
	inTRDF("3 <e:p> :b .", "error 2:1 expected a subject, but found `3`"),
	skipping(inTRDF("1 < ?A < x .\n:a :p :b [?A], :c [2, 1] .\n?A < 3\n?A < 4 .",
		`skip 2:5 "x" is not a time; write an integer, or ISO 8601 such as 2004-06-01 or 2004-06-01T09:30:00Z; left out the statement on line 2`,
		"skip 3:19 the period from 2 to 1 ends before it starts; left out the statement on line 3",
		"skip 5:1 expected a comparison or a full stop, but found an unknown instant; left out the statement on line 4", "5:1 ?A < 4")),
	refusing(inTRDF(":a :p :b [1, ?T2] .", "error 2:14 unknown instants cannot be used here")),
	refusing(inTRDF("2 <= ?T .", "error 2:1 constraints on unknown instants cannot be used here")),

	inTriG(":a :p :b [?T] . ?T < 3 .", "<a> <p> <b> [?T, ?T]", "2:17 ?T < 3"),
	inTriG(reified+"; :tpl [ :instant _:t.1, 3 ], [ :interval [ :initial _:t.1; :final _:t_1 ] ] .", "<a> <p> <b> 3", "<a> <p> <b> [?t_1, ?t_1]", "<a> <p> <b> [?t_1, ?t_1_]"),
	inTriG(temporal+reified+`; :tpl [ :instant _:T, _:u ] . _:u t:unknown "T" .`+"\n_:T t:before _:u, 9 . [] t:compares 2; t:same _:T .",
		"<a> <p> <b> [?T_, ?T_]", "<a> <p> <b> [?T, ?T]", "4:14 ?T_ < ?T", "4:19 ?T_ < 9", "4:47 2 = ?T_"),
	with(trdf.ReadOptions{BlankPrefix: "f1-"}, inTriG(reified+"; :tpl [ :instant _:t ] .", "<a> <p> <b> [?f1_t, ?f1_t]")),
	inTriG(reified+"; :tpl [ :instant _:t ] .\n_:t :before 3 .", "<a> <p> <b> [?t, ?t]",
		"warning 4:13 this triple has a blank node that is an unknown instant; it is read as data, and says nothing of that instant", `_:t <before> "3"^^<xsd:integer> ..`),
	skipping(inTriG(temporal+"\n[] t:compares 1 .\n:a t:before 3 .\n[] t:unknown \"a b\" .",
		"skip 3:15 this node of the gutierrez encoding has no comparison; left out the constraint",
		"skip 4:13 <a> is not a time; left out the constraint", "skip 5:14 this does not name an unknown instant; left out the name")),
	inTriG(reified+"; :tpl [ :instant 1 ] .\n?T < 3 .", "error 3:11 this is a time in the format gutierrez, but line 4 has one in trdf"),
	refusing(inTriG(reified+"; :tpl [ :instant [] ] .", "error 3:52 unknown instants cannot be used here")),

	inTriG(":a :p :b {| s:validFrom _:t |} .", "error 2:25 _:t"+notHere),
	inTriG(":g s:validFrom _:t . :g { :a :p :b }", "error 2:16 _:t"+notHere),
	inTriG(`:a :p [ a :RangePlusTime; :value :b; :starts "?T" ] .`, `error 2:46 "?T"`+notHere),
	inCSV("a,p,b,1,?T", `error 2:9 "?T"`+notHere),
	{name: "f.quin", content: "<e:a> <e:p> <e:b> ?T 3 .", want: []string{"error 1:19 a quintuple cannot have an unknown instant"}},
	{name: "f.nt", content: "<e:a> <e:p> <e:b> 3 ?T .", want: []string{"error 1:21 a quintuple cannot have an unknown instant"}},
}

const notHere = " is not a time; an unknown instant is ?T in the format trdf, or a blank node in gutierrez"

func TestUnknownInstants(t *testing.T) { run(t, uncertainReadings) }

func FuzzUnknownInstants(f *testing.F) { fuzz(f, "f.trig", uncertainReadings) }

func TestConstraintsAreReadAcrossBuffers(t *testing.T) {
	const count = 40_000
	for _, separator := range []string{" ", "\n"} {
		var text strings.Builder
		for i := range count {
			fmt.Fprint(&text, i*i, "<?T.", separator)
		}
		var seen timeline.Instant
		_, err := trdf.ReadFile(save(t, "f.trdf", text.String()), trdf.ReadOptions{Constraint: func(c trdf.Constraint) error {
			if seen++; c.Left.Known.Value != (seen-1)*(seen-1) {
				return fmt.Errorf("constraint %d is %v", seen, c)
			}
			return nil
		}}, nil)
		if err != nil || seen != count {
			t.Errorf("read %d of %d: %v", seen, count, err)
		}
	}
}

func TestCoarseTimesAmongDays(t *testing.T) {
	for text, want := range map[string]string{
		"?T < 2004":                    "?T < 2004-01-01",
		"?T <= 2004":                   "?T <= 2004-12-31",
		"?T > 2004":                    "?T > 2004-12-31",
		"?T >= 2004":                   "?T >= 2004-01-01",
		"2004-02 < ?T":                 "2004-02-29 < ?T",
		"2004-02 <= ?T":                "2004-02-01 <= ?T",
		"2004-02 > ?T":                 "2004-02-01 > ?T",
		"2004-02 >= ?T":                "2004-02-29 >= ?T",
		"?T = 2004":                    "?T >= 2004-01-01|?T <= 2004-12-31",
		"?T != 2004-06-01":             "?T != 2004-06-01",
		"?T < +inf":                    "?T < +inf",
		"?T != 2004":                   "!= needs one instant, but 2004 is several days; write one day, or use < or >",
		"?T < 3":                       "3 is a number, but time is in days; write a date such as 2004-06-01, a month such as 0800-12, or a year from 1000 on",
		"<e:a> a <e:A> [2004, ?T]":     "[2004-01-01, ?T]",
		"<e:a> a <e:A> [?T, 2004-02] ": "[?T, 2004-02-29]",
	} {
		var got []string
		_, err := trdf.ReadFile(save(t, "f.trdf", text+" ."), trdf.ReadOptions{
			Uncertain: func(s trdf.UncertainStatement) error {
				interval, err := s.In(timeline.Day)
				got = append(got, timeline.Day.FormatInterval(interval))
				return err
			},
			Constraint: func(c trdf.Constraint) error {
				constraints, err := c.In(timeline.Day)
				for _, constraint := range constraints {
					got = append(got, timeline.Day.FormatConstraint(constraint))
				}
				return err
			},
		}, nil)
		if err != nil {
			got = append(got, err.Error())
		}
		if diff := cmp.Diff(want, strings.Join(got, "|")); diff != "" {
			t.Errorf("%s (-want +got):\n%s", text, diff)
		}
	}
}

func TestUnknownInstantsRoundTrip(t *testing.T) {
	for seed := range uint64(120) {
		roundTripUnknowns(t, trdf.TRDF, "f.trdf", seed)
		roundTripUnknowns(t, trdf.Gutierrez, "f.ttl", seed)
	}
}

// An uncertainGraph has each interval in the place of a graph, so that it can be compared up to blank nodes.
type uncertainGraph struct {
	quads       []rdfio.Statement
	constraints []timeline.Constraint
}

func (g *uncertainGraph) add(triple rdf.Triple, interval timeline.Interval) {
	g.quads = append(g.quads, rdfio.Statement{Triple: triple, Graph: rdf.NewIRI(fmt.Sprint("interval:", interval))})
}

func roundTripUnknowns(t *testing.T, format trdf.Format, name string, seed uint64) {
	r, unit := rand.New(rand.NewPCG(seed, 0)), timeline.Unit(seed%6)
	label := func(known timeline.Instant) timeline.Label {
		return pick(r, []timeline.Label{{At: known}}, []timeline.Label{{Unknown: "T"}, {Unknown: "1"}, {Unknown: "_é"}, {Unknown: "anon1"}, {Unknown: "now"}})
	}
	nodes := append(iris("e:a e:b"), blank("unknown-T"), blank("unknown-unknown-T"), blank("T"))
	predicates := slices.Concat(properties, iris("TQLtemporal#unknown TQLtemporal#compares TQLtemporal#before TQLtemporal#tsubj"))
	var text strings.Builder
	var want, got uncertainGraph
	w := trdf.NewWriter(&text, trdf.WriteOptions{Format: format, Unit: unit})
	for range r.IntN(30) {
		period := randomPeriod(r, unit)
		interval := timeline.Interval{From: label(period.From), To: label(period.To)}
		if r.IntN(3) == 0 {
			comparison := pick(r, []timeline.Comparison{timeline.Before, timeline.NotAfter, timeline.Same, timeline.Different, timeline.NotBefore, timeline.After})
			c := timeline.Constraint{Left: interval.From, Comparison: comparison, Right: interval.To}
			testkit.Must(t, w.WriteConstraint(c))
			want.constraints = append(want.constraints, c)
			continue
		}
		triple := rdf.Triple{Subject: pick(r, nodes), Predicate: pick(r, predicates[:1], predicates), Object: pick(r, nodes, nodes, literals)}
		testkit.Must(t, w.WriteInterval(triple, interval))
		want.add(triple, interval)
	}
	testkit.Must(t, w.Close())
	_, err := trdf.ReadFile(save(t, name, text.String()), trdf.ReadOptions{
		Uncertain: func(s trdf.UncertainStatement) error {
			interval, err := s.In(unit)
			got.add(s.Triple, interval)
			return err
		},
		Constraint: func(c trdf.Constraint) error {
			constraints, err := c.In(unit)
			got.constraints = append(got.constraints, constraints...)
			return err
		},
	}, func(s trdf.Statement) error {
		period, err := s.Time.In(unit)
		got.add(s.Triple, period.Interval())
		return err
	})
	if diff := w3c.Diff(want.quads, got.quads) + cmp.Diff(want.constraints, got.constraints); err != nil || diff != "" {
		t.Fatalf("%s, seed %d: %v\n%s\n%s", format, seed, err, diff, &text)
	}
}

func TestUnwritableUnknownInstants(t *testing.T) {
	triple, unknown := rdf.Triple{Subject: blank("a"), Predicate: properties[0], Object: blank("b")}, timeline.Label{Unknown: "T"}
	for _, format := range trdf.Formats() {
		var empty, text strings.Builder
		testkit.Must(t, trdf.NewWriter(&empty, trdf.WriteOptions{Format: format}).Close())
		w := trdf.NewWriter(&text, trdf.WriteOptions{Format: format})
		failures := []error{
			w.WriteInterval(triple, timeline.Interval{From: unknown, To: timeline.Label{At: timeline.NegInf}}),
			w.WriteInterval(triple, timeline.Interval{From: timeline.Label{Unknown: "a b"}}),
			w.WriteInterval(rdf.Triple{}, timeline.Interval{From: unknown}),
			w.WriteConstraint(timeline.Constraint{Left: unknown, Comparison: "~"}),
			w.WriteConstraint(timeline.Constraint{Left: unknown, Comparison: timeline.Same, Right: timeline.Label{At: timeline.MaxInstant + 1}}),
		}
		able := format == trdf.TRDF || format == trdf.Gutierrez
		if !able {
			failures = append(failures, w.WriteInterval(triple, timeline.Interval{To: unknown}), w.WriteConstraint(timeline.Constraint{Left: unknown, Comparison: timeline.Same}))
		}
		for i, err := range failures {
			if !errors.Is(err, trdf.ErrUnwritable) || !able && !strings.Contains(err.Error(), "only the formats trdf and gutierrez") {
				t.Errorf("%s, case %d: got %v", format, i, err)
			}
		}
		if testkit.Must(t, w.Close()); text.String() != empty.String() {
			t.Errorf("%s: wrote %s", format, &text)
		}
	}
}
