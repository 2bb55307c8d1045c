package backend

import (
	"context"
	"database/sql"
	"errors"
	"slices"
	"strings"

	"github.com/jmoiron/sqlx"

	"example.org/tql/internal/diag"
	"example.org/tql/rdf"
	"example.org/tql/rewrite"
	"example.org/tql/sqlout"
	"example.org/tql/sqlout/mapping"
	"example.org/tql/tbox"
	"example.org/tql/timeline"
	"example.org/tql/ucq"
)

// A Session reads one state of a database, so that the data that was checked is the data that is queried.
type Session struct {
	*Database
	tx   *sqlx.Tx
	unit timeline.Unit
}

// Read calls work with a session that reads times in a unit. When ctx ends, the database's work stops.
func (d *Database) Read(ctx context.Context, unit timeline.Unit, work func(*Session) error) error {
	tx, err := d.driver.pool().BeginTxx(ctx, d.driver.transaction())
	if err != nil {
		return d.failure(ctx, err)
	}
	// Nothing is to be kept: rolling back also drops the temporary tables.
	defer func() { _ = tx.Rollback() }()
	return work(&Session{d, tx, unit})
}

// Answers calls yield with each answer to a plan, as the database finds it, until yield returns false.
// The answer is overwritten by the next. A query that asks yes or no has one empty answer, or none.
// The plan is compiled once, and so must not change afterwards.
func (s *Session) Answers(ctx context.Context, plan *rewrite.Plan, yield func(ucq.Tuple) bool) error {
	statement, err := s.statements.Get(plan, func() (*sqlout.Statement, error) { return sqlout.Compile(plan, s.Sources, s.Options()) })
	if err != nil || statement.Empty {
		return err
	}
	if len(plan.Query.Query.Answers) == 0 {
		var answer string
		return s.run(ctx, statement, []any{&answer}, func() bool { return answer == "true" && yield(ucq.Tuple{}) })
	}
	if !statement.Unmerged {
		return s.tuples(ctx, statement, plan.Query.Query.Answers, yield)
	}
	var held ucq.Tuple
	more := true
	err = s.tuples(ctx, statement, plan.Query.Query.Answers, func(t ucq.Tuple) bool {
		if held.Times != nil && t.Times[0] <= held.Times[1].Add(1) && slices.Equal(t.Terms, held.Terms) {
			held.Times[1] = max(held.Times[1], t.Times[1])
			return true
		}
		more = held.Times == nil || yield(held)
		held.Terms, held.Times = append(held.Terms[:0], t.Terms...), append(held.Times[:0], t.Times...)
		return more
	})
	if err == nil && more && held.Times != nil {
		yield(held)
	}
	return err
}

func (s *Session) tuples(ctx context.Context, statement *sqlout.Statement, head []ucq.Answer, yield func(ucq.Tuple) bool) error {
	var tuple ucq.Tuple
	var targets []any
	texts, times := make([]string, 0, len(head)), make([]sql.NullInt64, 0, len(head)+1)
	for _, a := range head {
		if a.Sort == ucq.Individuals {
			texts = append(texts, "")
			targets = append(targets, &texts[len(texts)-1])
			continue
		}
		for range a.Sort.Width() {
			times = append(times, sql.NullInt64{})
			targets = append(targets, &times[len(times)-1])
		}
	}
	return s.run(ctx, statement, targets, func() bool {
		tuple.Terms, tuple.Times = tuple.Terms[:0], tuple.Times[:0]
		for i, text := range texts {
			tuple.Terms = append(tuple.Terms, statement.Term(i, text))
		}
		for i, t := range times {
			// Only the two ends of a period can be NULL.
			switch {
			case t.Valid:
				tuple.Times = append(tuple.Times, timeline.Instant(t.Int64))
			case i == 0:
				tuple.Times = append(tuple.Times, timeline.NegInf)
			default:
				tuple.Times = append(tuple.Times, timeline.PosInf)
			}
		}
		return yield(tuple)
	})
}

// run scans each row of a statement into targets and calls more, until that returns false.
func (s *Session) run(ctx context.Context, statement *sqlout.Statement, targets []any, more func() bool) error {
	for _, setup := range statement.Setup {
		if _, err := s.tx.ExecContext(ctx, setup); err != nil {
			return s.explain(ctx, statement, err)
		}
	}
	rows, err := s.tx.QueryContext(ctx, statement.Query)
	if err != nil {
		return s.explain(ctx, statement, err)
	}
	defer func() { _ = rows.Close() }() // rows.Err has whatever went wrong.
	for rows.Next() {
		if err := rows.Scan(targets...); err != nil {
			return s.explain(ctx, statement, err)
		}
		if !more() {
			return nil
		}
	}
	if err := rows.Err(); err != nil {
		return s.explain(ctx, statement, err)
	}
	return nil
}

// explain turns the error that a statement raises for an unreadable time into one about the mapping.
func (s *Session) explain(ctx context.Context, statement *sqlout.Statement, err error) error {
	// The database quotes the complaint in its own message, and SQLite doubles the quotes inside it.
	_, message := s.driver.diagnose(err)
	if strings.HasSuffix(message, "'") && s.driver.options().Dialect == sqlout.SQLite {
		message = strings.ReplaceAll(strings.TrimSuffix(message, "'"), "''", "'")
	}
	for _, check := range statement.Checked {
		if _, value, found := strings.Cut(message, check.Complaint); found {
			if end := strings.LastIndex(value, "'"); strings.HasPrefix(value, "'") && end > 0 {
				value = value[:end+1]
			}
			problem := diag.Errorf(check.Column.At, "bad-time", "%s has %s in column %s, which is not %s",
				check.Source, value, check.Column.Name, expectation(check.Source.Time.Encoding, s.unit))
			return s.inCell(ctx, check.Source, check.Column.Name, value, problem.WithHelp("%s", advice(s.unit)))
		}
	}
	return s.failure(ctx, err)
}

func expectation(encoding mapping.Encoding, unit timeline.Unit) string {
	switch {
	case unit == timeline.Integer:
		return "an integer within ±4e18"
	case encoding == mapping.Unix:
		return "a Unix time in seconds, in the years 0 to 9999"
	case encoding == mapping.UnixMilli:
		return "a Unix time in milliseconds, in the years 0 to 9999"
	case encoding == mapping.Cells:
		return "a date, a month or a year of four digits, from -4713 to 9999"
	case encoding == mapping.Julian:
		return "a Julian day in the years 0 to 9999"
	}
	return "an ISO 8601 date or date-time such as 2004-06-01 or 2004-06-01T09:30:00+02:00"
}

func advice(unit timeline.Unit) string {
	const otherwise = "correct the value, or convert it in an sql: source, such as with NULLIF(x, '') for an empty text"
	if unit == timeline.Integer {
		return "if the column holds dates, put `time: day` (or another unit) in the mapping;\notherwise " + otherwise
	}
	return "say how the column stores time with `encoding:` text, unix, unix-ms or julian;\nif that is right, " + otherwise
}

// Audit reads every time of every source, and warns of the periods that end before they start.
func (s *Session) Audit(ctx context.Context) (warnings diag.List, err error) {
	var problems diag.List
	for _, source := range s.Sources {
		if len(source.Time.Columns()) == 0 {
			continue
		}
		var count int
		var p timeline.Period
		statement, err := sqlout.Audit(source, s.unit, s.Options())
		if err != nil {
			return warnings, err
		}
		err = s.run(ctx, statement, []any{&count, &p.From, &p.To}, func() bool {
			rows := map[bool]string{true: "row", false: "rows"}[count == 1]
			warnings = append(warnings, diag.Warningf(source.At, "empty-period",
				"in %d %s of %s the period ends before it starts, such as %s", count, rows, source, s.unit.FormatPeriod(p)).
				WithHelp("such a row asserts nothing; correct it if it should"))
			return false
		})
		var problem diag.Diagnostic
		if errors.As(err, &problem) {
			problems = append(problems, problem)
		} else if err != nil {
			return warnings, err
		}
	}
	return warnings, problems.Err()
}

// About returns the facts that have an individual as their subject or object.
func (s *Session) About(ctx context.Context, individual rdf.Term) ([]tbox.Assertion, error) {
	var about []tbox.Assertion
	for _, source := range s.Sources {
		for _, fact := range source.Facts {
			for place := range fact.Terms {
				terms := make([]*rdf.Term, len(fact.Terms))
				terms[place] = &individual
				err := s.assertions(ctx, source, fact, terms, func(a tbox.Assertion) {
					if place == 0 || a.Terms[0].Individual() != individual {
						about = append(about, a)
					}
				})
				if err != nil {
					return nil, err
				}
			}
		}
	}
	return about, nil
}

// All returns every fact that the sources state.
func (s *Session) All(ctx context.Context) ([]tbox.Assertion, error) {
	var all []tbox.Assertion
	for _, source := range s.Sources {
		for _, fact := range source.Facts {
			if err := s.assertions(ctx, source, fact, nil, func(a tbox.Assertion) { all = append(all, a) }); err != nil {
				return nil, err
			}
		}
	}
	return all, nil
}

// assertions calls add with what each row of a source states under one of its facts. Where terms
// has one, only rows with that term are read.
func (s *Session) assertions(ctx context.Context, source *mapping.Source, fact mapping.Fact, terms []*rdf.Term, add func(tbox.Assertion)) error {
	if source.Rows != nil {
		// These know their own lines, which SQL would lose.
		for _, a := range source.Rows {
			if terms == nil || slices.EqualFunc(terms, a.Terms, func(want *rdf.Term, t rdf.Term) bool { return want == nil || *want == t.Individual() }) {
				add(*a)
			}
		}
		return nil
	}
	statement, err := sqlout.Rows(source, fact, terms, s.unit, s.Options())
	if statement == nil || err != nil {
		return err
	}
	head := append(make([]ucq.Answer, len(fact.Terms)), ucq.Answer{Sort: ucq.Periods})
	return s.tuples(ctx, statement, head, func(t ucq.Tuple) bool {
		add(tbox.Assertion{Name: fact.Name, Terms: slices.Clone(t.Terms), Period: timeline.Period{From: t.Times[0], To: t.Times[1]}, At: fact.At})
		return true
	})
}
