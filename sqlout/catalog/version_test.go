package catalog

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"example.org/tql/internal/testkit"
)

// whole has every field set. They are not named, so that a new one stops this from compiling: raise
// version then, and add a file to testdata.
func whole(version int) *Catalog {
	columns := []Column{{"id", Integer, true, true, true}}
	table := &Table{[]string{"s", "t"}, columns, [][]string{{"id"}}, [][]string{{"id", "at"}}, []ForeignKey{{[]string{"id"}, []string{"u"}, []string{"n"}}}, true, true}
	return &Catalog{version, "postgres", map[string]*Source{"s.t": {columns, table, []Stream{{"id", "at", true, true}}}}}
}

func saved(t *testing.T, version int) string {
	text, err := os.ReadFile(fmt.Sprintf("testdata/version%d.json", version))
	testkit.Must(t, err)
	return string(text)
}

func TestVersion1Opens(t *testing.T) {
	got, err := Parse("catalog.json", saved(t, 1))
	if diff := cmp.Diff(whole(1), got); diff != "" || err != nil {
		t.Errorf("error %v (-want +got):\n%s", err, diff)
	}
}

func TestFormIsThatOfItsVersion(t *testing.T) {
	got, err := json.MarshalIndent(whole(version), "", "  ")
	if diff := cmp.Diff(saved(t, version), string(got)+"\n"); diff != "" || err != nil {
		t.Errorf("error %v (-want +got):\n%s", err, diff)
	}
}

func TestOtherVersionsAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		`{"version": 1000}`: "from a newer release", `{"sources": [], "version": 1000}`: "from a newer release",
		`{"version": 1, "sources": []}`: "not a saved catalog", `{"version": -1}`: "not a saved catalog", `{}`: "not a saved catalog",
	} {
		if _, err := Parse("catalog.json", text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v, want %q", text, err, want)
		}
	}
}
