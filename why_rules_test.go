package tql

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.org/tql/backend"
	"example.org/tql/internal/diag"
	"example.org/tql/internal/server/service"
	"example.org/tql/internal/testkit"
	"example.org/tql/internal/testkit/random"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
	"example.org/tql/ucq"
)

var whyCases = flag.Uint64("why-cases", 80, "the number of random cases whose answers are explained")

func whyFile(t *testing.T, name, text string) []string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	testkit.Must(t, os.WriteFile(path, []byte(text), 0o600))
	return []string{path}
}

func whyBase(t *testing.T, axioms, facts string) *KnowledgeBase {
	t.Helper()
	ontology, err := ParseOntology(File{Name: "tbox.tql", Text: axioms})
	testkit.Must(t, err)
	kb, err := ontology.LoadFacts(t.Context(), whyFile(t, "data.abox", facts), Options{})
	testkit.Must(t, err)
	t.Cleanup(func() { testkit.Must(t, kb.Close()) })
	return kb
}

func whyRows(t *testing.T, kb *KnowledgeBase, text string) (q *Query, rows [][]service.Value) {
	t.Helper()
	q, err := kb.Prepare(File{Name: "query", Text: text})
	testkit.Must(t, err)
	for answer, err := range q.Answers(t.Context(), AnswerOptions{Engine: EngineModel, NoCheck: true}) {
		testkit.Must(t, err)
		var row []service.Value
		for _, v := range answer {
			row = append(row, map[ValueKind]service.Value{TermValue: {Term: &v.Term}, TimeValue: {Instant: &v.Instant}}[v.Kind])
		}
		if answer[0].Text != "false" {
			rows = append(rows, row)
		}
	}
	return q, rows
}

// outlineOf draws an explanation as a tree, and fails unless each step comes before its premises.
func outlineOf(t *testing.T, e *service.Explanation) string {
	t.Helper()
	var b strings.Builder
	var draw func(i int, indent string)
	draw = func(i int, indent string) {
		s := e.Steps[i]
		if fmt.Fprintf(&b, "%s%s <%s>", indent, s.Claim, s.By); s.By != service.ByQuery && s.Reason != "" {
			b.WriteString(" " + s.Reason)
		}
		b.WriteString("\n")
		for _, premise := range s.Premises {
			if premise <= i {
				t.Fatalf("step %d has the premise %d: %+v", i, premise, e)
			}
			draw(premise, indent+"  ")
		}
	}
	draw(0, "")
	return b.String() + strings.Join(e.Notes, "\n")
}

func codeOf(err error) diag.Code {
	var problem diag.Diagnostic
	errors.As(err, &problem)
	return problem.Code
}

func TestWhyRandomAnswersFollowFromTheCitedFacts(t *testing.T) {
	explained := 0
	for seed := range *whyCases {
		c := random.Draw(seed)
		kb := whyBase(t, c.TBox, c.ABox())
		q, rows := whyRows(t, kb, c.Query)
		if seed%3 == 0 {
			schema, mapping := random.Tables("", c.Facts)
			path, _ := testkit.NewDatabase(t, schema)
			mapped, err := kb.schema.ontology.OpenDatabase(t.Context(), path, File{Name: "mapping.yaml", Text: mapping}, Options{})
			testkit.Must(t, err)
			t.Cleanup(func() { testkit.Must(t, mapped.Close()) })
			q, _ = whyRows(t, mapped, c.Query)
		}
		for i := 0; i < len(rows); i += 1 + len(rows)/8 {
			e, err := q.why(t.Context(), rows[i])
			if err != nil {
				t.Fatalf("seed %d, row %d: %v\n%s", seed, i, err, c)
			}
			explained++
			if problem := checkCited(t, c, q, rows[i], e); problem != "" {
				t.Fatalf("seed %d: %s\n%s\n%s", seed, problem, outlineOf(t, e), c)
			}
		}
	}
	if t.Log(explained, "answers"); explained < int(*whyCases)/2 {
		t.Error("too few cases have answers")
	}
}

// checkCited asks for the answer again, of just the facts and axioms that its explanation cites, and then of the
// atoms of the match with no axioms at all.
func checkCited(t *testing.T, c random.Case, q *Query, row []service.Value, e *service.Explanation) (problem string) {
	t.Helper()
	outlineOf(t, e)
	axioms, facts, matched := random.Declarations, "", ""
	for _, s := range e.Steps {
		switch s.By {
		case service.ByFact:
			facts += s.Reason + "\n"
			if !strings.Contains(c.ABox(), strings.ReplaceAll(s.Reason, `"`, "")) && strings.Contains(s.Reason, "..") {
				return s.Reason + " is no fact"
			}
		case service.ByAxiom:
			axioms += s.Reason + "\n"
		default:
			for _, premise := range s.Premises {
				if atom := e.Steps[premise]; atom.By != service.ByQuery {
					matched += strings.ReplaceAll(atom.Claim, "*", "anonymous") + "\n"
				}
			}
		}
	}
	answer, err := q.readRow(row)
	testkit.Must(t, err)
	instants := [][]timeline.Instant{answer.Times}
	if q.hasPeriod() {
		instants = nil
		for _, at := range sample(timeline.Period{From: answer.Times[0], To: answer.Times[1]}, q.Unit(), new(notes)) {
			instants = append(instants, []timeline.Instant{at})
		}
	}
	for what, kb := range map[string]*KnowledgeBase{"facts": whyBase(t, axioms, facts), "atoms": whyBase(t, random.Declarations, matched)} {
		for _, answer.Times = range instants {
			if !follows(t, kb, q, answer) {
				return fmt.Sprint("the cited ", what, " do not give the answer at ", answer.Times)
			}
		}
	}
	return ""
}

func follows(t *testing.T, kb *KnowledgeBase, q *Query, answer ucq.Tuple) (holds bool) {
	t.Helper()
	for _, rule := range q.numbered.Rules {
		if one := instantiate(q.numbered, rule, answer); one != nil {
			for truth, err := range (&Query{kb: kb, numbered: one}).Answers(t.Context(), AnswerOptions{Engine: EngineModel, NoCheck: true}) {
				testkit.Must(t, err)
				holds = holds || truth[0].Text == "true"
			}
		}
	}
	return holds
}

const (
	whyAxioms = "concept Staff, Manager, Team\nrole leads, knows\nManager -> Staff\nManager -> exists leads.Team\nreflexive knows\n"
	whyFacts  = "Manager(ann, 3..5)\nStaff(ann, 6..9)\nStaff(bob, 4)\n"
)

func TestWhyExplainsBothEndsOfAPeriod(t *testing.T) {
	q, _ := whyRows(t, whyBase(t, whyAxioms, whyFacts), "q(?x, [?t]) :- Staff(?x, ?t), leads(?x, ?y, ?u), ?u <= ?t.")
	e, err := q.why(t.Context(), []service.Value{{Term: new(rdf.NewString("ann"))}, {Instant: new(timeline.Instant(3))}, {Instant: new(timeline.Instant(9))}})
	testkit.Must(t, err)
	const want = `q("ann", 3..9) <query>
  q("ann", 3) <query>
    Staff("ann", 3) <axiom> Manager -> Staff
      Manager("ann", 3) <fact> Manager("ann", 3..5)
    leads("ann", *1, 3) <axiom> Manager -> exists leads.Team
      Manager("ann", 3) <fact> Manager("ann", 3..5)
  q("ann", 9) <query>
    Staff("ann", 9) <fact> Staff("ann", 6..9)
    leads("ann", *1, 3) <axiom> Manager -> exists leads.Team
      Manager("ann", 3) <fact> Manager("ann", 3..5)
The period 3..9 is explained at its first and last instants. Those between may hold for other reasons.
*1 is anonymous: the successor of "ann" along leads, born at 3.`
	if got := outlineOf(t, e); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestWhyRefusesWhatIsNoAnswer(t *testing.T) {
	kb := whyBase(t, whyAxioms, whyFacts)
	who := func(name string) service.Value { return service.Value{Term: new(rdf.NewString(name))} }
	at := func(t timeline.Instant) service.Value { return service.Value{Instant: &t} }
	const periods, instants = "q(?x, [?t]) :- Staff(?x, ?t).", "q(?x, ?t) :- Staff(?x, ?t)."
	for _, c := range []struct {
		query string
		row   []service.Value
		want  diag.Code
	}{
		{periods, nil, "bad-row"},
		{periods, []service.Value{at(3), at(3), at(9)}, "bad-row"},
		{periods, []service.Value{who("ann"), at(3), {}}, "bad-row"},
		{periods, []service.Value{who("ann"), at(3), at(8)}, "not-an-answer"},
		{periods, []service.Value{who("ann"), at(9), at(3)}, "not-an-answer"},
		{periods, []service.Value{who("a'\x00\xff"), at(3), at(9)}, "not-an-answer"},
		{periods, []service.Value{{Term: &rdf.Term{Kind: 77}}, at(3), at(9)}, "not-an-answer"},
		{instants, []service.Value{who("ann"), at(7)}, "not-an-answer"},
		{instants, []service.Value{who("ann"), at(timeline.PosInf)}, "bad-row"},
		{instants, []service.Value{who("ann"), at(timeline.NegInf + 1)}, "bad-row"},
		{"q(?x) :- knows(?x, ?x, 1).", []service.Value{who("nobody")}, "not-an-answer"},
		{"q() :- Manager(bob, ?t).", []service.Value{{}}, "not-an-answer"},
	} {
		q, _ := whyRows(t, kb, c.query)
		if e, err := q.why(t.Context(), slices.Clone(c.row)); codeOf(err) != c.want {
			t.Errorf("%s with %v: got %v and %v, want %s", c.query, c.row, e, err, c.want)
		}
	}
}

func TestWhyDoesNotReadAboutAWellConnectedAnswer(t *testing.T) {
	kb := whyBase(t, whyAxioms, "leads(ann, red, 1)\nleads(bob, red, 2)\nleads(eve, red, 3)\n")
	q, _ := whyRows(t, kb, "q(?y) :- leads(?x, ?y, 2).")
	testkit.Must(t, kb.read(t.Context(), q.Unit(), func(session *backend.Session) error {
		p := kb.newProver(session, q.Unit(), new(notes))
		_, err := q.whyAt(t.Context(), p, ucq.Tuple{Terms: []rdf.Term{rdf.NewString("red")}})
		if len(p.about) != 1 || len(p.about[rdf.NewString("bob")]) != 1 {
			t.Errorf("read %v, not just the fact about bob", p.about)
		}
		return err
	}))
}
