package store

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.org/tql/backend/graph"
	"example.org/tql/backend/rules"
	"example.org/tql/internal/diag"
	"example.org/tql/internal/pattern"
	"example.org/tql/internal/testkit"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

const version1Rules = `prefix : <http://example.org/>
rule lead if ?x :leads ?y then ?x :in ?y
rule away if ?x :in ?y, ?x :left ?y then contradiction "{?x} has left {?y}"
`

// version1 returns what testdata/version1.sql holds.
func version1() contents {
	tagged, typed := holds("ann name x"), holds("ann age x", 9, 9)
	tagged.Object, typed.Object = rdf.NewTagged("Änn", "de"), rdf.NewTyped("42", rdf.NamespaceXSD+"integer")
	asserted := []fact{
		typed, holds("ann in team", timeline.NegInf, 2), holds("ann leads team", 3, 5), holds("ann leads team", 8, timeline.PosInf),
		holds("ann left team", 5, 7), tagged, holds("_:b note \"a\x00b\"", -4, -1),
	}
	closure := append([]fact{typed, holds("ann in team", timeline.NegInf, 5), holds("ann in team", 8, timeline.PosInf)}, asserted[2:]...)
	return contents{
		Settings: Settings{
			Regime: rules.Simple, Rules: []rules.File{{Name: "team.rules", Text: version1Rules}},
			Unit: timeline.Day, Prefixes: rdf.Prefixes{"": example}, Loads: 1,
		},
		Asserted: asserted,
		Closure:  closure,
		Contradictions: []graph.Contradiction{{
			Rule: "away", Message: "<http://example.org/ann> has left <http://example.org/team>",
			Terms: []rdf.Term{term("ann"), term("team")}, When: timeline.Set{timeline.At(5)},
		}},
	}
}

// restore makes a store from the dump of a version.
func restore(t *testing.T, version int) string {
	script, err := os.ReadFile(fmt.Sprintf("testdata/version%d.sql", version))
	testkit.Must(t, err)
	path, _ := testkit.NewDatabase(t, string(script))
	return path
}

// If this fails, the format has changed: raise formatVersion, add a dump, and keep the earlier ones opening.
func TestFormatIsThatOfItsVersion(t *testing.T) {
	path, want := filepath.Join(t.TempDir(), "store.db"), version1()
	update(t, open(t, path), func(settings *Settings, fresh bool, g *graph.Graph) error {
		*settings = want.Settings
		return loading(want.Settings.Regime, want.Asserted...)(settings, fresh, g)
	})
	// The numbers of terms are no part of the format, so their hashes stand for them.
	const periods = `SELECT '%[1]s ' || concat_ws(' ', a.hash, b.hash, c.hash, valid_from, valid_to)
		FROM %[1]s, term a, term b, term c WHERE a.id = s AND b.id = p AND c.id = o`
	query := strings.Join([]string{
		"SELECT sql FROM sqlite_schema",
		"SELECT concat_ws(' ', version, regime, unit, loads, asserted, closure) FROM tql_store",
		"SELECT concat_ws(' ', position, quote(name), quote(text)) FROM rule_file",
		"SELECT concat_ws(' ', quote(name), quote(namespace)) FROM prefix",
		"SELECT concat_ws(' ', hash, kind, quote(text), quote(datatype), quote(language)) FROM term WHERE id IN (SELECT s FROM closure UNION SELECT p FROM closure UNION SELECT o FROM closure)",
		fmt.Sprintf(periods, "asserted"), fmt.Sprintf(periods, "closure"),
	}, " UNION ALL ")
	rows := func(path string) [][]string {
		table, err := testkit.RunScript(t, direct(t, path), query)
		testkit.Must(t, err)
		return table
	}
	same(t, "a new store", rows(restore(t, formatVersion)), rows(path))
}

func TestMisshapenStoreIsRefused(t *testing.T) {
	for _, change := range []string{"ALTER TABLE tql_store DROP COLUMN stamp", "DROP TABLE prefix", "UPDATE tql_store SET version = 0"} {
		onBoth(t, func(t *testing.T, place func() string) {
			dsn := place()
			update(t, open(t, dsn), loading(rules.Simple, holds("a p b")))
			execute(t, direct(t, dsn), change)
			_, err := Open(t.Context(), dsn, true)
			problem, _ := errors.AsType[diag.Diagnostic](err)
			same(t, change, "the store's tables are not those of any released format", problem.Message)
		})
	}
}

// The text in testdata is never made again: it stands for the stores that users have.
func TestVersion1Opens(t *testing.T) {
	s, want := open(t, restore(t, 1)), version1()
	same(t, "contents", want, read(t, s))

	// A query finds its constants by their hashes.
	testkit.Must(t, s.Read(t.Context(), func(s *Snapshot) error {
		for _, f := range want.Closure {
			block := pattern.Block{Triples: []pattern.Triple{{{Constant: &f.Subject}, {Constant: &f.Predicate}, {Constant: &f.Object}}}, Window: f.period}
			same(t, "answers", []string{"[] " + f.period.String()}, answers(t, s, block))
		}
		return nil
	}))

	// The stored rules apply to what is loaded, and the periods merge with those that are there.
	more := []fact{holds("ann leads team", 6, 7), holds("bea leads team", 1, timeline.PosInf)}
	update(t, s, loading(rules.Simple, more...))
	team := term("team")
	testkit.Must(t, s.Read(t.Context(), func(s *Snapshot) error {
		for who, period := range map[string]timeline.Period{"ann": timeline.Always(), "bea": more[1].period} {
			block := pattern.Block{Triples: []pattern.Triple{{{Constant: new(term(who))}, {Constant: new(term("in"))}, {Constant: &team}}}, Window: timeline.Always()}
			same(t, who, []string{"[] " + period.String()}, answers(t, s, block))
		}
		return nil
	}))

	same(t, "after removing everything", Summary{}, update(t, s, removing(append(more, want.Asserted...)...)))
	want.Settings.Loads += 2
	same(t, "what is left", contents{Settings: want.Settings}, read(t, s))
}
