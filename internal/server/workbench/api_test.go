package workbench_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"example.org/tql"
	"example.org/tql/internal/testkit"
)

func example(path string) string { return filepath.Join(testkit.Root(), "examples", path) }

func written(t *testing.T, name, text string) string {
	path := filepath.Join(t.TempDir(), name)
	testkit.Must(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func serveFacts(t testing.TB, tbox, abox string, options tql.ServeOptions) http.Handler {
	file, err := tql.ReadFile(tbox)
	testkit.Must(t, err)
	file.Name = filepath.Base(tbox)
	ontology, err := tql.ParseOntology(file)
	testkit.Must(t, err)
	kb, err := ontology.LoadFacts(t.Context(), []string{abox}, tql.Options{})
	testkit.Must(t, err)
	t.Cleanup(func() { testkit.Must(t, kb.Close()) })
	handler, err := kb.Handler(options)
	testkit.Must(t, err)
	return handler
}

func fleet(t testing.TB, options tql.ServeOptions) http.Handler {
	return serveFacts(t, example("fleet/fleet.tql"), example("fleet/facts.abox"), options)
}

// facts serves facts about the concept A.
func facts(t *testing.T, text string) http.Handler {
	return serveFacts(t, written(t, "t.tql", "concept A"), written(t, "d.abox", text), tql.ServeOptions{})
}

func numbered(format string, count int) string {
	var b strings.Builder
	for i := range count {
		fmt.Fprintf(&b, format+"\n", i, 3*i)
	}
	return b.String()
}

func graph(t *testing.T, path string) http.Handler {
	g, err := tql.LoadGraph(t.Context(), []string{path}, tql.GraphOptions{})
	testkit.Must(t, err)
	handler, err := g.Handler(tql.ServeOptions{})
	testkit.Must(t, err)
	return handler
}

func call(handler http.Handler, method, path, body string) *httptest.ResponseRecorder {
	w := httptest.NewRecorder()
	handler.ServeHTTP(w, httptest.NewRequest(method, "http://localhost"+path, strings.NewReader(body)))
	return w
}

type reply struct {
	Info struct {
		Examples []struct{ Title, Text string }
	}
	Head     struct{ Periods [][2]int }
	End      *struct{ Rows int }
	Problems []struct {
		Severity, Message string
		Span              [2]int
	}
}

// replies returns the first line of what a route says about a query, and the last.
func replies(t *testing.T, handler http.Handler, route, text string) (first, last reply) {
	body, err := json.Marshal(map[string]string{"text": text})
	testkit.Must(t, err)
	lines := strings.Split(strings.TrimSpace(call(handler, "POST", route, string(body)).Body.String()), "\n")
	testkit.Must(t, json.Unmarshal([]byte(lines[0]), &first))
	testkit.Must(t, json.Unmarshal([]byte(lines[len(lines)-1]), &last))
	return first, last
}

func TestGeneratedExamplesHavePeriods(t *testing.T) {
	for _, handler := range []http.Handler{fleet(t, tql.ServeOptions{}), graph(t, example("museum/museum.trdf"))} {
		var r reply
		testkit.Must(t, json.Unmarshal(call(handler, "GET", "/api/info", "").Body.Bytes(), &r))
		if len(r.Info.Examples) < 4 {
			t.Errorf("too few examples: %v", r.Info.Examples)
		}
		for i, e := range r.Info.Examples {
			first, last := replies(t, handler, "/api/run", e.Text)
			if len(first.Head.Periods) != 1 || len(first.Problems) > 0 || last.End == nil || i == 0 && last.End.Rows == 0 {
				t.Errorf("%s starts with %+v and ends with %+v", e.Text, first, last)
			}
		}
	}
}

func TestSpansCountInUTF16(t *testing.T) {
	handler := fleet(t, tql.ServeOptions{})
	for text, want := range map[string]string{
		"# 🛫\nq(?t) :- flew(\"🛫é🛬\", ?y, ?t),\tGronded(?y, ?t).": "Gronded",
		"q(?x) :- Grounded(?x,\n\n":                              ",",
		"SELECT ?x WHERE { ?x :p \"🛫\" ; no:pe ?y }":             "no:pe",
	} {
		r, _ := replies(t, handler, "/api/check", text)
		if len(r.Problems) == 0 {
			t.Fatalf("%q has no problem", text)
		}
		span := r.Problems[0].Span
		if got := string(utf16.Decode(utf16.Encode([]rune(text))[span[0]:span[1]])); got != want {
			t.Errorf("in %q, %q is marked for %+v; want %q", text, got, r.Problems, want)
		}
	}
}

func TestFailedRunsHaveNoEnd(t *testing.T) {
	for want, handler := range map[string]http.Handler{
		"time limit":  fleet(t, tql.ServeOptions{QueryTimeout: time.Nanosecond}),
		"contradicts": serveFacts(t, example("fleet/fleet.tql"), written(t, "d.abox", "flew(a, b, 1)\nInHangar(a, 1)"), tql.ServeOptions{}),
	} {
		_, last := replies(t, handler, "/api/run", "q(?x) :- Aircraft(?x, ?t), InHangar(?x, ?t).")
		if last.End != nil || !strings.Contains(fmt.Sprint(last.Problems), want) {
			t.Errorf("the last line is %+v; want a problem with %q", last, want)
		}
	}
}

func TestStatuses(t *testing.T) {
	handler := fleet(t, tql.ServeOptions{})
	for _, c := range []struct {
		method, path, body string
		want               int
	}{
		{"GET", "/assets/main.js", "", 200},
		{"GET", "/assets/none.js", "", 404},
		{"GET", "/assets/", "", 404},
		{"GET", "/api/run", "", 405},
		{"POST", "/api/run", "{", 400},
		{"POST", "/api/check", `{"language": "sql"}`, 400},
		{"POST", "/api/explain", `{"row": [{"instant": "soon"}]}`, 400},
	} {
		if w := call(handler, c.method, c.path, c.body); w.Code != c.want {
			t.Errorf("%v: status %d, %s", c, w.Code, w.Body)
		}
	}
	policy := call(handler, "GET", "/", "").Header().Get("Content-Security-Policy")
	if !strings.HasPrefix(policy, "default-src 'none'") || strings.Contains(policy, "unsafe") {
		t.Errorf("the page's policy is %q", policy)
	}
}
