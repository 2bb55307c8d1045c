package typing_test

import (
	"strings"
	"testing"

	"example.org/tql/internal/text/typing"
)

func TestStraighten(t *testing.T) {
	for _, c := range []struct {
		language   typing.Language
		text, want string
	}{
		{typing.Own, "A\u00a0→\u202fB\u200b –> par\u00adt‑of", "A -> B -> part-of"},
		{typing.Own, "p(“a – b”, „c“), ?t ≤ ?u – 3, −1 ≥ ?t", `p("a – b", "c"), ?t <= ?u - 3, -1 >= ?t`},
		{typing.Own, "\"“a”\u00a0\\\"…\" … # “b”\n“c”", "\"“a”\u00a0\\\"…\" .. # “b”\n\"c\""},
		{typing.Own, "<e:a–\u200bb#c> →", "<e:a–b#c> ->"},
		{typing.Own, "“say \"x\"”, 2004–06, ‘a’, a—b\n“open\n", "“say \"x\"”, 2004–06, ‘a’, a—b\n“open\n"},
		{typing.Own, "?a<?b,?c≤3,?d>4", "?a<?b,?c<=3,?d>4"},
		{typing.Own, "e:Austria–Hungary, ?t–3, ?t<–3, A–>B", "e:Austria–Hungary, ?t-3, ?t<-3, A->B"},
		{typing.Facts, "p(e:a–b…, e:c‑d, 2004-06-01T10:00…)", "p(e:a–b…, e:c-d, 2004-06-01T10:00..)"},
		{typing.Facts, "A(a, –3 – 8) A(a, 3…–1)", "A(a, -3 – 8) A(a, 3..-1)"},
		{typing.SPARQL, "‘a’ '“b”' \"\"\"\"\n≤\"\"\" ≠ <e:\u200b> e:it\\'s ≥", "'a' '“b”' \"\"\"\"\n≤\"\"\" != <e:\u200b> e:it\\'s >="},
		{typing.Template, "p(e:a#{x}–…,\u00a0“{y}”)", `p(e:a#{x}–…, "{y}")`},
	} {
		if got := c.language.Straighten(c.text); got != c.want {
			t.Errorf("%q: got %q, want %q", c.text, got, c.want)
		}
	}
}

func FuzzStraighten(f *testing.F) {
	f.Add("“a” <b\u200b> 3–8 \"\\")
	f.Fuzz(func(t *testing.T, text string) {
		for language := range typing.Template + 1 {
			if got := language.Straighten(text); strings.Count(got, "\n") != strings.Count(text, "\n") {
				t.Errorf("%q became %q, with other lines", text, got)
			}
		}
	})
}
