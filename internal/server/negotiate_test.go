package server

import (
	"slices"
	"strings"
	"testing"
)

// FuzzAccept checks that what is picked is on offer and allowed, and that a repeated header picks the same.
func FuzzAccept(f *testing.F) {
	for _, header := range []string{"", "text/*;q=0.5, */*;q=0", `text/csv;q=NaN;a="b,c"`, "application/json;q=1e-9,,"} {
		f.Add(header)
	}
	offers := []offer{{media: "application/json", name: "json"}, {media: "text/csv", name: "csv"}}
	f.Fuzz(func(t *testing.T, header string) {
		picked, err := negotiate(offers, "", []string{header})
		if again, _ := negotiate(offers, "", []string{header, header}); again.media != picked.media {
			t.Errorf("once it picks %q, and twice %q", picked.media, again.media)
		}
		if err != nil {
			return
		}
		named := strings.Trim(header, ", \t") == "" || strings.Contains(header, "*") || strings.Contains(strings.ToLower(header), picked.media)
		if !named || !slices.ContainsFunc(offers, func(o offer) bool { return o.media == picked.media }) {
			t.Errorf("it picks %q", picked.media)
		}
	})
}
