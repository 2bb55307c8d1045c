package workbench_test

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/google/go-cmp/cmp"

	"example.org/tql/internal/testkit"
)

// patience bounds each wait. Only a test that fails waits so long.
const patience = 90 * time.Second

// browser is the one Chromium that the tests share, each in a tab of its own.
var browser struct {
	ctx  context.Context
	stop func()
}

func TestMain(m *testing.M) {
	m.Run()
	if browser.stop != nil {
		browser.stop()
	}
}

func needBrowser(t *testing.T) context.Context {
	if browser.ctx != nil {
		return browser.ctx
	}
	path, err := exec.LookPath("chromium")
	if err != nil {
		if os.Getenv("TQL_TEST_STRICT") == "1" {
			t.Fatal(err)
		}
		t.Skipf("Chromium is not installed: %v", err)
	}
	options := []chromedp.ExecAllocatorOption{chromedp.ExecPath(path), chromedp.Flag("no-sandbox", os.Geteuid() == 0)}
	for flag := range strings.FieldsSeq("headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update disable-sync") {
		options = append(options, chromedp.Flag(flag, true))
	}
	allocator, free := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, _ := chromedp.NewContext(allocator)
	browser.stop = func() {
		_ = chromedp.Cancel(ctx)
		free()
	}
	testkit.Must(t, chromedp.Do(ctx))
	browser.ctx = ctx
	return ctx
}

// A tab has the workbench open.
type tab struct {
	*testing.T
	ctx context.Context
}

// open serves a handler under a path prefix and opens its page. At the end of the test, no request may have
// left that prefix, and the console may have only messages that contain one of the tolerated texts.
func open(t *testing.T, handler http.Handler, tolerated ...string) tab {
	ctx, closeTab := chromedp.NewContext(needBrowser(t))
	server := httptest.NewServer(http.StripPrefix("/data/tql", handler))
	home := server.URL + "/data/tql/"
	messages, requests := chromedp.Console(ctx), chromedp.Events(ctx, network.RequestWillBeSent)
	var watchers sync.WaitGroup
	watchers.Go(func() {
		for message, err := range messages {
			if err == nil && !slices.ContainsFunc(tolerated, func(part string) bool { return strings.Contains(message.Text, part) }) {
				t.Errorf("the console has: %s", message)
			}
		}
	})
	watchers.Go(func() {
		for event, err := range requests {
			if err == nil && !strings.HasPrefix(event.Request.URL, home) {
				t.Errorf("the page asked for %s", event.Request.URL)
			}
		}
	})
	t.Cleanup(func() {
		closeTab()
		watchers.Wait()
		server.Close()
	})
	p := tab{t, ctx}
	p.do(chromedp.EmulateViewport(1280, 800), chromedp.Navigate(home))
	return p
}

func (p tab) do(steps ...chromedp.Action[chromedp.Void]) {
	p.Helper()
	ctx, cancel := context.WithTimeout(p.ctx, patience)
	defer cancel()
	testkit.Must(p, chromedp.Do(ctx, steps...))
}

// helpers may be used in every expression.
const helpers = `const one = s => document.querySelector(s), all = s => [...document.querySelectorAll(s)],
	texts = s => all(s).map(e => e.textContent), box = s => one(s).getBoundingClientRect(),
	rows = () => all('.row').map(row => [...row.children].map(cell => cell.textContent).join(' '));`

func evaluate[T any](p tab, expression string) T {
	p.Helper()
	ctx, cancel := context.WithTimeout(p.ctx, patience)
	defer cancel()
	value, err := chromedp.Run(ctx, chromedp.Evaluate[T](fmt.Sprintf("(async () => {%s return %s})()", helpers, expression), chromedp.EvalAwaitPromise))
	testkit.Must(p, err)
	return value
}

// await waits until an expression has a value, and looks again after each frame.
func await[T any](p tab, expression string, want T) {
	p.Helper()
	for deadline := time.Now().Add(patience); ; {
		got := evaluate[T](p, "(await new Promise(requestAnimationFrame), "+expression+")")
		if cmp.Equal(want, got) {
			return
		}
		if time.Now().After(deadline) {
			p.Fatalf("%s (-want +got):\n%s", expression, cmp.Diff(want, got))
		}
	}
}

func (p tab) until(condition string) {
	p.Helper()
	await(p, "Boolean("+condition+")", true)
}

func (p tab) state(want string) {
	p.Helper()
	await(p, "one('#results').dataset.state", want)
}

// press sends each character with its key, as a keyboard does. chromedp.KeyEvent sends it apart, and so
// types it even if the page has taken the key.
func (p tab) press(keys string, modifiers ...chromedp.Modifier) {
	p.Helper()
	for _, key := range keys {
		events := kb.Encode(key)
		down, up := events[0], events[len(events)-1]
		if len(events) == 3 && len(modifiers) == 0 {
			down.Text = events[1].Text
		}
		for _, modifier := range modifiers {
			down.Modifiers |= int64(modifier)
		}
		for _, event := range []*input.DispatchKeyEventParams{down, up} {
			_, err := chromedp.Call(p.ctx, input.DispatchKeyEvent, *event)
			testkit.Must(p, err)
		}
	}
}

// click goes by position, because the elements of a line are made anew whenever it is painted.
func (p tab) click(selector string) {
	p.Helper()
	p.until(fmt.Sprintf("one(%q)?.checkVisibility()", selector))
	at := evaluate[[2]float64](p, fmt.Sprintf("(one(%[1]q).scrollIntoView({block: 'nearest'}), (b => [b.x + b.width / 2, b.y + b.height / 2])(box(%[1]q)))", selector))
	p.do(chromedp.MouseClickXY(at[0], at[1]))
}

// paste puts a text in the place of the editor's.
func (p tab) paste(text string) {
	p.Helper()
	quoted, err := json.Marshal(text)
	testkit.Must(p, err)
	evaluate[bool](p, fmt.Sprintf("(one('#text').select(), one('#text').focus(), document.execCommand('insertText', false, %s))", quoted))
}

// ask runs a query once the page has started, and waits for it to end in a state.
func (p tab) ask(text, state string) {
	p.Helper()
	p.until("one('#results').dataset.state !== 'idle'")
	p.paste(text)
	p.press("\r", chromedp.ModifierCtrl)
	p.state(state)
}
