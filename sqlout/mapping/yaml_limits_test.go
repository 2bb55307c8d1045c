package mapping_test

import (
	"strings"
	"testing"

	"example.org/tql/sqlout/mapping"
)

func TestALongMappingPassesNoLimit(t *testing.T) {
	const count = 1100
	for _, source := range []string{
		"- table: t\n  facts:\n  - A({id})\n",
		"  -\n    facts:\n      - A({id})\n    sql: |\n      SELECT id FROM t WHERE a LIKE '[{%' -- note\n",
		"- &s {table: !!str t, facts: ['A({id})']}\n",
	} {
		m, err := mapping.Parse("m.yaml", "sources:\n"+strings.Repeat(source, count), nil)
		if err != nil || len(m.Sources) != count {
			t.Errorf("%s: %.500v", source, err)
		}
	}
}
