package store

import (
	"fmt"
	"strings"

	"example.org/tql/backend/graph"
	"example.org/tql/internal/pattern"
	"example.org/tql/timeline"
)

// joinLimit is the most triple patterns in a block: SQLite joins no more tables.
const joinLimit = 64

// An atom is a triple pattern with its constants as numbers.
type atom struct {
	pattern pattern.Triple
	// constants has 0 where the pattern has a variable.
	constants graph.Triple
}

// overlapping returns the conditions under which a row overlaps the window.
func overlapping(alias string, window timeline.Period) (conditions []string) {
	if window.To != timeline.PosInf {
		conditions = append(conditions, fmt.Sprintf("%s.valid_from <= %d", alias, window.To))
	}
	if window.From != timeline.NegInf {
		conditions = append(conditions, fmt.Sprintf("%s.valid_to >= %d", alias, window.From))
	}
	return conditions
}

// joinQuery translates a block as Motik's Table 5 does: one row of the closure for each atom, such
// that the latest start is not after the earliest end. It selects the variables and then those two.
// As the rows are maximal periods, so is what they have in common, and no binding has it twice.
//
// Each row is tested against those before it, so that periods that do not meet are dropped early.
// Periods that overlap each other and the window all have an instant of the window in common.
func joinQuery(d dialect, atoms []atom, variables int, window timeline.Period) string {
	columns := make([]string, variables)
	var tables, starts, ends, first []string
	for i, a := range atoms {
		alias := fmt.Sprint("t", i)
		conditions := overlapping(alias, window)
		for k, term := range a.pattern {
			switch column := alias + "." + positions[k]; {
			case term.Constant != nil:
				conditions = append(conditions, fmt.Sprintf("%s = %d", column, a.constants[k]))
			case columns[term.Variable] != "":
				conditions = append(conditions, column+" = "+columns[term.Variable])
			default:
				columns[term.Variable] = column
			}
		}
		if i == 0 {
			tables, first = []string{"closure " + alias}, conditions
		} else {
			conditions = append(conditions, alias+".valid_from <= "+extreme(d.least, ends), alias+".valid_to >= "+extreme(d.greatest, starts))
			tables = append(tables, fmt.Sprintf(d.join, alias, conjunction(conditions)))
		}
		starts, ends = append(starts, alias+".valid_from"), append(ends, alias+".valid_to")
	}
	columns = append(columns, extreme(d.greatest, starts), extreme(d.least, ends))
	return "SELECT " + strings.Join(columns, ", ") + " FROM " + strings.Join(tables, " ") + " WHERE " + conjunction(first)
}

// extreme applies a function to columns. Of one column, SQLite's min and max would be aggregates.
func extreme(function string, columns []string) string {
	if len(columns) == 1 {
		return columns[0]
	}
	return function + "(" + strings.Join(columns, ", ") + ")"
}
