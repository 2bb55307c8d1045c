package workbench_test

import (
	"bytes"
	"fmt"
	"math"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"example.org/tql"
	"example.org/tql/internal/testkit"
)

const (
	grounded = "q(?x, [?t]) :- Grounded(?x, ?t)."
	periods  = "q(?x, [?t]) :- A(?x, ?t)."
)

// A bar is measured in pixels from the left edge of the axis.
type bar struct {
	Lane, Title        string
	Left, Right        float64
	OpenStart, OpenEnd bool
}

// checkBars compares the bars with periods of days in 2024, by the axis's own ticks for two days.
func checkBars(p tab, want [][3]string) {
	p.Helper()
	drawn := evaluate[struct {
		Width float64
		Ticks map[string]float64
		Bars  []bar
	}](p, `(await new Promise(requestAnimationFrame), {Width: box('.axis').width,
		Ticks: Object.fromEntries(all('.tick').map(t => [t.lastChild.textContent, t.getBoundingClientRect().left - box('.axis').left])),
		Bars: all('.bar').map(b => ({Lane: b.closest('.lane').ariaLabel, Title: b.title,
			Left: b.getBoundingClientRect().left - box('.axis').left, Right: b.getBoundingClientRect().right - box('.axis').left,
			OpenStart: b.matches('.open-start') && getComputedStyle(b.firstChild).clipPath !== 'none',
			OpenEnd: b.matches('.open-end') && getComputedStyle(b.firstChild).clipPath !== 'none'}))})`)
	var days, pixels []float64
	for label, x := range drawn.Ticks {
		for _, layout := range []string{"Jan 2006", "2 Jan 2006"} {
			if date, err := time.Parse(layout, label+" 2024"); err == nil {
				days, pixels = append(days, float64(date.YearDay())), append(pixels, x)
			}
		}
	}
	if len(days) < 2 || len(drawn.Bars) != len(want) {
		p.Fatalf("drawn: %+v; want %v", drawn, want)
	}
	perDay := (slices.Max(pixels) - slices.Min(pixels)) / (slices.Max(days) - slices.Min(days))
	x := func(text string, after, open float64) float64 {
		if text == "" {
			return open
		}
		date, err := time.Parse(time.DateOnly, text)
		testkit.Must(p, err)
		return pixels[0] + (float64(date.YearDay())+after-days[0])*perDay
	}
	for i, w := range want {
		got, left, right := drawn.Bars[i], x(w[1], 0, 0), x(w[2], 1, drawn.Width)
		if w[1] == w[2] && w[1] != "" && right-left < 8 {
			left, right = (left+right)/2-5, (left+right)/2+5
		}
		if got.Lane != w[0] || math.Abs(got.Left-left) > 1 || math.Abs(got.Right-right) > 1 || got.OpenStart != (w[1] == "") || got.OpenEnd != (w[2] == "") {
			p.Errorf("%v is drawn as %+v; want it from %.1f to %.1f", w, got, left, right)
		}
	}
}

func TestBarsAreTheAnswers(t *testing.T) {
	p := open(t, facts(t, "A(a, 2024-03-01..2024-04-15)\nA(a, 2024-09-01..)\nA(b, ..2024-05-31)\nA(c, 2024-07-04)\nA(d, ..)"))
	p.state("done")
	p.click("[role=columnheader] button")
	await(p, "rows().sort()", []string{"a 2024-03-01 2024-04-15", "a 2024-09-01 ∞", "b −∞ 2024-05-31", "c 2024-07-04 2024-07-04", "d −∞ ∞"})
	want := [][3]string{{"a", "2024-03-01", "2024-04-15"}, {"a", "2024-09-01", ""}, {"b", "", "2024-05-31"}, {"c", "2024-07-04", "2024-07-04"}, {"d", "", ""}}
	checkBars(p, want)

	before := evaluate[[3]float64](p, "[box('.bar').x, box('.bar').y + 5, box('.bar').width]")
	p.do(chromedp.DragAndDropXY(before[0]+50, before[1], before[0]+20, before[1]))
	p.until(fmt.Sprintf("Math.abs(box('.bar').x + 30 - %f) < 1 && one('#why').hidden", before[0]))
	checkBars(p, want)
	p.click("#zoom-out")
	p.until(fmt.Sprintf("Math.abs(box('.bar').width * 2 - %f) < 1", before[2]))
	p.click("#zoom-fit")
	p.until(fmt.Sprintf("Math.abs(box('.bar').x - %f) < 1", before[0]))
}

func TestEachPeriodOfARowHasATrack(t *testing.T) {
	p := open(t, fleet(t, tql.ServeOptions{}))
	p.ask("SELECT ?x ?a ?b ?c ?d { { ?x a :InService } MAXINT [?a, ?b] { ?x a :Grounded } MAXINT [?c, ?d] } ORDER BY ?x", "done")
	checkBars(p, [][3]string{
		{":D-ABCD", "2024-01-08", "2024-09-02"}, {":D-ABCD", "2024-04-01", "2024-04-30"},
		{":G-EFGH", "2024-02-14", "2024-06-30"}, {":G-EFGH", "2024-05-06", "2024-05-11"},
	})
	p.until("box('.bar.track-0').bottom <= box('.bar.track-1').top && texts('.key').join() === 'a–b,c–d'")
}

func TestAxisOfEachUnit(t *testing.T) {
	p := open(t, facts(t, "A(a, 1)"))
	for arguments, want := range map[string][]string{
		"'integer', -12n, 5n, 7":                         {"-20: -20", "-10: -10", "0: 0"},
		"'year', 1999n, 2010n, 3":                        {"1995: 1995", "2000: 2000", "2005: 2005", "2010: 2010"},
		"'month', 24287n, 24291n, 2":                     {"24285: Oct 2023", "24288: Jan 2024", "24291: Apr 2024"},
		"'month', -1n, 0n, 0.1":                          {"-1: Dec -1", "0: Jan 0"},
		"'day', 19781n, 19783n, 0.1":                     {"19781: 28 Feb 2024", "19782: 29 Feb 2024", "19783: 1 Mar 2024"},
		"'day', -1n, 5n, 6":                              {"-3: 29 Dec 1969", "4: 5 Jan 1970"},
		"'day', 146097000000000n, 146097000000031n, 20":  {"146097000000000: Jan 400000001970", "146097000000031: Feb 400000001970"},
		"'second', -1n, 3600n, 3000":                     {"-3600: 23:00 31 Dec 1969", "0: 00:00 1 Jan 1970", "3600: 01:00 1 Jan 1970"},
		"'millisecond', 61000n, 61500n, 300":             {"61000: 01.000 1 Jan 1970 00:01", "61500: 01.500 1 Jan 1970 00:01"},
		"'millisecond', 0n, 31536000000n, 31000000000.0": {"0: 1970", "31536000000: 1971"},
	} {
		await(p, "(await import('./assets/calendar.js')).ticks("+arguments+").map(t => `${t.at}: ${t.label} ${t.context}`.trim())", want)
	}
}

func TestLargeInstantsStayExact(t *testing.T) {
	p := open(t, facts(t, "A(a, 3999999999999999991)\nA(a, 3999999999999999993..3999999999999999994)"))
	p.state("done")
	p.until("Math.abs(box('.bar + .bar').width - 2 * box('.bar').width) < 1 && Math.abs(box('.bar + .bar').x - box('.bar').right - box('.bar').width) < 1")
	p.click(".bar")
	p.until("one('.claim')?.textContent.includes('3999999999999999991')")
}

func TestExplanationAndTabs(t *testing.T) {
	p := open(t, fleet(t, tql.ServeOptions{}))
	p.ask(grounded, "done")
	await(p, "rows().sort()", []string{"D-ABCD 2024-04-01 2024-04-30", "G-EFGH 2024-05-06 2024-05-11"})
	p.click(".lane[aria-label=G-EFGH] .bar")
	p.until("texts('[role=tree] .ground code').includes('convex InService') && one('.claim').textContent.includes('G-EFGH')")
	await(p, "texts('.row[aria-selected=true]')", []string{"G-EFGH2024-05-062024-05-11"})
	p.click(".row[aria-selected=false]")
	p.until("one('.claim')?.textContent.includes('D-ABCD')")
	for name, part := range map[string]string{"sql": "SELECT", "plan": "Grounded", "ucq": "InHangar("} {
		p.click("#tab-" + name)
		p.until(fmt.Sprintf("one('#rewriting-text').textContent.includes(%q)", part))
	}
}

func TestDownload(t *testing.T) {
	p := open(t, fleet(t, tql.ServeOptions{}))
	evaluate[bool](p, "(HTMLAnchorElement.prototype.click = () => {}, URL.createObjectURL = blob => { window.saved = blob; }, true)")
	for query, want := range map[string]string{
		`q([?t]) :- Grounded("D-ABCD", ?t).`:                                 "t_from,t_to 2024-04-01,2024-04-30",
		"SELECT ?to { { ?x a :Grounded } MAXINT [?from, ?to] } ORDER BY ?to": "to 2024-04-30 2024-05-11",
		`SELECT ("=1+1" AS ?f) (-2 AS ?n) {}`:                                "f,n '=1+1,-2",
	} {
		p.ask(query, "done")
		p.click("#download")
		await(p, `(await window.saved?.text() ?? '').trim().replace(/\s+/g, ' ')`, want)
	}
}

func TestDataIsText(t *testing.T) {
	const value = "<script>window.ran=1</script><img src=x onerror=window.ran=1>"
	p := open(t, facts(t, fmt.Sprintf("A(%q, 1..2)", value)))
	p.state("done")
	p.click(".row")
	p.until("one('.claim')?.textContent.includes('<script>')")
	await(p, "[one('[role=gridcell]').textContent, one('.lane .label').textContent]", []string{value, value})
	p.until("!window.ran && !one('main script, main img')")
}

func TestProblemsAreMarkedInPlace(t *testing.T) {
	p := open(t, fleet(t, tql.ServeOptions{}))
	p.state("done")
	p.paste("q(?t) :-\n  flew(\"🛫🛬\", ?y, ?t) Grounded(?y, ?t).")
	await(p, "texts('mark.error')", []string{"Grounded"})
	p.click("#problems button")
	await(p, "(a => a.value.slice(a.selectionStart, a.selectionEnd))(one('#text'))", "Grounded")
	p.press("\r", chromedp.ModifierCtrl)
	p.state("failed")
	p.until("one('#table').hidden && one('#timeline').hidden")
	p.paste("q(?x) :- Grounded(?x, ?t), ?t < ?lone.")
	await(p, "all('mark').map(m => m.className + ' ' + m.textContent)", []string{"warning ?lone"})
}

func TestNamesMakeWellFormedQueries(t *testing.T) {
	p := open(t, fleet(t, tql.ServeOptions{}))
	p.state("done")
	p.click("#search")
	p.press("carr")
	for _, c := range [][2]string{
		{"q(?a, [?u]) :- Grounded(?a, ?u). # Or. (So)", "q(?a, [?u]) :- Grounded(?a, ?u), carries(?a, ?y, ?u). # Or. (So)"},
		{"# Nothing yet", "# Nothing yet\nq(?x, ?y, [?t]) :- carries(?x, ?y, ?t).\n"},
		{"SELECT ?y { { ?y a :Grounded } MAXINT [?a, ?b] }", "SELECT ?y { { ?y a :Grounded . ?y :carries ?y2 } MAXINT [?a, ?b] }"},
	} {
		p.paste(c[0])
		p.click("#names button")
		await(p, "one('#text').value", c[1])
		p.press("\r", chromedp.ModifierCtrl)
		p.state("done")
	}
}

func TestAnExampleCanBeUndone(t *testing.T) {
	p := open(t, fleet(t, tql.ServeOptions{}))
	p.ask(grounded, "done")
	p.click("#examples button:last-child")
	p.until("one('#examples button:last-child').ariaCurrent === 'true' && one('[aria-pressed=true]').textContent === 'SPARQL' && one('#stale').hidden")
	p.click("#text")
	p.press("z", chromedp.ModifierCtrl)
	await(p, "one('#text').value", grounded)
	p.until("one('[aria-pressed=true]').textContent === 'Rules' && !one('#stale').hidden")
}

func TestKeyboardAlone(t *testing.T) {
	p := open(t, fleet(t, tql.ServeOptions{}))
	tabTo := func(selector string) {
		t.Helper()
		for range 40 {
			p.press(kb.Tab)
			if evaluate[bool](p, fmt.Sprintf("document.activeElement.matches(%q)", selector)) {
				return
			}
		}
		t.Fatalf("Tab does not reach %s", selector)
	}
	const active = "document.getElementById(document.activeElement.getAttribute('aria-activedescendant'))"
	p.state("done")
	tabTo("#text")
	p.press("a", chromedp.ModifierCtrl)
	p.press("q(?x, [?t]) :- inha")
	await(p, active+"?.firstChild.textContent ?? ''", "InHangar")
	p.press("\r.")
	await(p, "one('#text').value", "q(?x, [?t]) :- InHangar(?x, ?t).")
	p.press("\r", chromedp.ModifierCtrl)
	p.state("done")
	tabTo("[role=columnheader]:nth-child(2) button")
	p.press("\r\r")
	await(p, "rows()", []string{"G-EFGH 2024-07-15 ∞", "G-EFGH 2024-05-06 2024-05-11", "D-ABCD 2024-04-01 2024-04-30"})

	tabTo("#timeline")
	p.press(kb.ArrowRight)
	await(p, active+".title + ' ' + getComputedStyle("+active+").outlineStyle", "2024-07-15 to ∞ solid")
	p.press("\r")
	p.until("document.activeElement.matches('[role=treeitem][aria-expanded=true]')")
	p.press(kb.ArrowLeft)
	await(p, "all('[role=treeitem]').length", 1)
	p.press(kb.Escape)
	p.until("one('#why').hidden && document.activeElement.id === 'timeline'")

	tabTo("#table")
	p.press(kb.End + "\r")
	p.until("one('.claim')?.textContent.includes('D-ABCD')")
	tabTo("[role=tab]")
	p.press(kb.ArrowRight)
	p.until("one('#rewriting-text').textContent.includes('SELECT')")
}

func TestManyAnswersMakeFewElements(t *testing.T) {
	p := open(t, facts(t, numbered("A(n%d, %d)", 100_000)))
	const few = "all('*').length < 1500"
	p.state("done")
	p.until("one('#status').textContent.startsWith('100,000 answers') && " + few)
	p.click("[role=columnheader]:nth-child(2) button")
	evaluate[int](p, "(one('#table').focus(), 0)")
	p.press(kb.End)
	await(p, "rows().at(-1)", "n99999 299997 299997")
	p.click("#filter")
	p.press("n7777 233")
	await(p, "rows().slice(0, 2).concat(one('#matches').textContent)", []string{"n7777 23331 23331", "n77770 233310 233310", "11 of 100,000"})

	p.ask("q([?t]) :- A(?x, ?t).", "done")
	await(p, "all('.bar').reduce((n, b) => n + (b.matches('.many') ? parseInt(b.title.replace(',', '')) : 1), 0)", 100_000)
	p.until(few)
}

func TestNarrowScreen(t *testing.T) {
	p := open(t, fleet(t, tql.ServeOptions{Title: strings.Repeat("A long title ", 9)}))
	const fits = "document.documentElement.scrollWidth <= 380 && all('main button, input').every(e => e.closest('#table') || e.getBoundingClientRect().right <= 380)"
	p.do(chromedp.EmulateViewport(380, 700))
	p.ask(grounded, "done")
	p.click(".bar")
	p.until("one('.claim') && " + fits)
	p.click("#tab-sql")
	p.until("one('#rewriting-text').textContent && " + fits)
}

func TestTokenIsAskedForAndKept(t *testing.T) {
	p := open(t, fleet(t, tql.ServeOptions{Token: "open-sesame"}), "401")
	p.until("document.activeElement.id === 'token-text' && !one('#names button')")
	p.press("wrong\r")
	p.until("one('#token').open && one('#token-note').textContent.includes('refused')")
	p.press("open-sesame\r")
	p.state("done")
	p.do(chromedp.Reload())
	p.state("done")
}

// The streams are the server's own, without their last line.
func TestUnfinishedStreamsAreNotAnswers(t *testing.T) {
	handler, left := facts(t, "A(a, 1)\nA(b, 2)"), make(chan struct{})
	var stall atomic.Bool
	p := open(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != "/api/run" {
			handler.ServeHTTP(w, r)
			return
		}
		whole := httptest.NewRecorder()
		handler.ServeHTTP(whole, r)
		start, _, _ := bytes.Cut(whole.Body.Bytes(), []byte(`{"end"`))
		_, _ = w.Write(start)
		if stall.Load() {
			_ = http.NewResponseController(w).Flush()
			<-r.Context().Done()
			close(left)
		}
	}))
	p.state("failed")
	await(p, "texts('#status, #banner .problem')", []string{
		"Failed: incomplete", "Errorthe connection was cut before the last answer", "The result is incomplete: the query stopped after 2 answers."})

	stall.Store(true)
	p.ask(periods, "running")
	await(p, "one('#status').textContent", "Running… 2 answers so far")
	p.click("#cancel")
	await(p, "one('#status').textContent", "Cancelled: incomplete")
	select {
	case <-left:
	case <-time.After(patience):
		t.Error("Cancel did not end the request")
	}
}

func TestCapIsStated(t *testing.T) {
	p := open(t, graph(t, written(t, "g.nt", numbered("<x:s%d> <x:p> <x:o%d> .", 710))))
	p.ask("SELECT ?unbound { { ?a ?p ?b } { ?c ?q ?d } }", "capped")
	p.until("one('#banner').textContent.includes('more answers than the 500,000') && one('#languages').hidden")
	evaluate[int](p, "(one('#table').focus(), 0)")
	p.press(kb.End)
	p.until("one('.row.active')?.ariaRowIndex === '500001' && Math.abs(box('.row.active').bottom - box('#table').bottom) < 28")
}
