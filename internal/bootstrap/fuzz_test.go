package bootstrap_test

import (
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"
)

// FuzzNames checks that the mapping and the TBox read back and fit the database, whatever its names are.
func FuzzNames(f *testing.F) {
	f.Add("order: #1", "it's {x}")
	f.Add("null", "a\"b\\")
	f.Fuzz(func(t *testing.T, table, column string) {
		if !utf8.ValidString(table+"."+column) || strings.Contains(table+column, "\x00") ||
			strings.HasPrefix(strings.ToLower(table), "sqlite_") || strings.EqualFold(column, "id") {
			t.Skip("SQLite takes no such name")
		}
		quote := func(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }
		check(t, newSQLite(t, fmt.Sprintf("CREATE TABLE %s (id INTEGER PRIMARY KEY, %s TEXT)", quote(table), quote(column))), nil)
	})
}
