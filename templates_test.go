package tql_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"example.org/tql"
	"example.org/tql/internal/testkit"
	"example.org/tql/internal/testkit/answers"
)

const templatesOntology = `@prefix : <http://e.org/> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
:A a owl:Class ; owl:disjointWith :B . :B a owl:Class .
`

func openTemplates(t *testing.T, dsn, facts string, targets ...string) *tql.KnowledgeBase {
	mapping := "[PrefixDeclaration]\n: http://e.org/\n\n[MappingDeclaration] @collection [[\n"
	for i, target := range targets {
		mapping += fmt.Sprintf("mappingId m%d\ntarget %s .\nsource SELECT * FROM t\n\n", i, target)
	}
	ontology := must(tql.ParseOntology(tql.File{Name: "o.ttl", Text: templatesOntology + facts}))
	kb := must(ontology.OpenDatabase(t.Context(), dsn, tql.File{Name: "m.obda", Text: mapping + "]]\n"}, tql.Options{}))
	t.Cleanup(func() { testkit.Must(t, kb.Close()) })
	return kb
}

// The model knows nothing of templates, so it shows whether SQL leaves out a pair of them that can meet.
func TestTemplatesRuleOutOnlyWhatCannotMeet(t *testing.T) {
	dsn, _ := testkit.NewDatabase(t, `CREATE TABLE v (v TEXT); INSERT INTO v VALUES (''), ('a'), ('b'), ('ab'), ('a/b');
		CREATE TABLE t (x TEXT, y TEXT); INSERT INTO t SELECT * FROM v, v AS w`)
	const cases = 200
	meeting := 0
	for seed := range uint64(cases) {
		random := rand.New(rand.NewPCG(seed, 0))
		iri := func(pieces ...string) string {
			return "<http://e.org/i/" + repeat(1+random.IntN(4), func(int) string { return pieces[random.IntN(len(pieces))] }) + ">"
		}
		template := func() string { return iri("a", "b", "/", "/", "{x}", "{y}") }
		facts := repeat(random.IntN(3), func(int) string { return iri("a", "b", "/") + " a :B .\n" })
		targets := []string{template() + " a :A", template() + " a :A", template() + " a :B", template() + " a :B"}
		kb := openTemplates(t, dsn, facts, targets...)
		query := tql.File{Name: "q.cq", Text: "q(?x) :- A(?x, ?t), B(?x, ?t)."}
		want := must(answers.Table(t.Context(), kb, query, tql.AnswerOptions{Engine: tql.EngineModel, NoCheck: true}))
		if diff := cmp.Diff(want, must(answers.Table(t.Context(), kb, query, tql.AnswerOptions{NoCheck: true}))); diff != "" {
			t.Fatalf("%s\n%s(-model +SQL):\n%s", strings.Join(targets, "\n"), facts, diff)
		}
		err := kb.Check(t.Context(), 1)
		if _, inconsistent := errors.AsType[*tql.InconsistencyError](err); inconsistent != (len(want) > 1) {
			t.Fatalf("%s\n%sthe check says %v, but A and B share %v", strings.Join(targets, "\n"), facts, err, want[1:])
		}
		meeting += min(len(want)-1, 1)
	}
	if meeting < cases/5 || meeting > cases*4/5 {
		t.Errorf("the templates meet in %d of %d cases", meeting, cases)
	}
}

func TestCheckReadsNoTableWhereTemplatesRuleOutAClash(t *testing.T) {
	dsn, db := testkit.NewDatabase(t, "CREATE TABLE t (x TEXT, y TEXT)")
	kb := openTemplates(t, dsn, "<http://other.org/i> a :B .", ":well/{x} a :A", ":well/{x}/point a :A", ":well/{x}/core/{y} a :B", ":well/{x}/cores a :B")
	must(db.ExecContext(t.Context(), "DROP TABLE t"))
	testkit.Must(t, kb.Check(t.Context(), 1))
}
