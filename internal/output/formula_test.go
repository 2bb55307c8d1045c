package output_test

import (
	"encoding/csv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"example.org/tql/internal/output"
	"example.org/tql/internal/testkit"
)

func TestSafeCSVHasNoFormulas(t *testing.T) {
	for text, want := range map[string]string{
		"": "", "a-b=c": "a-b=c", "2004-06-01": "2004-06-01", "-5": "-5", "-0.5E-3": "-0.5E-3", "-0044": "-0044", "a, -b": "a, -b", "\xff": "\xff",
		"=1+1": "'=1+1", "+49 30": "'+49 30", "@SUM(A1)": "'@SUM(A1)", "-1+1": "'-1+1", "-": "'-", "＝1": "'＝1", "==1": "'==1",
		"-0044-03-15": "'-0044-03-15", "-INF": "'-INF", "-1\n": "'-1\n",
		"\t=1": "\t'=1", " \u00a0\x00=1": " \u00a0\x00'=1", `a;"=1";=2`: `a;"'=1";'=2`, "a\n=1\r-2": "a\n'=1\r'-2",
	} {
		var b strings.Builder
		w := output.NewWriter(&b, output.SafeCSV, []string{text})
		testkit.Must(t, w.Write([]output.Cell{{Text: text}}))
		testkit.Must(t, w.Close())
		got, err := csv.NewReader(strings.NewReader(b.String())).ReadAll()
		if diff := cmp.Diff([][]string{{want}, {want}}, got); diff != "" || err != nil {
			t.Errorf("%q: error %v (-want +got):\n%s", text, err, diff)
		}
	}
}
