package sparql_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/sparql"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// attempt parses and runs a query of any form, and throws its results away.
func attempt(ctx context.Context, text string, g *graph) error {
	q, err := sparql.Parse("q.rq", text, rdf.Prefixes{"": namespace}, "")
	switch {
	case err != nil:
	case q.Form() == sparql.Select:
		err = q.Select(ctx, g, func([]rdf.Term) bool { return true })
	case q.Form() == sparql.Ask:
		_, err = q.Ask(ctx, g)
	default:
		err = q.Construct(ctx, g, func(rdf.Triple, timeline.Period) bool { return true })
	}
	return err
}

const unsafe = " is not bound before this block, and AT, DURING and OCCURS can only test a time"

var refusals = map[string]string{
	"ASK {\n {?s ?p ?o} AT ?t }":                                 "2:16 ?t" + unsafe,
	`ASK { {?s ?p ?o} OCCURS [?a, ?b] {} MAXINT [?a, ?b] }`:      "1:26 ?a" + unsafe,
	`ASK { {} MINTIME ?t UNION {} DURING [1, ?t] }`:              "1:41 ?t" + unsafe,
	`ASK { MINUS { {} MINTIME ?t } {} AT ?t }`:                   "1:37 ?t" + unsafe,
	`ASK { {} MINTIME ?t { SELECT * { {} AT ?t } } }`:            "1:40 ?t" + unsafe,
	`ASK { FILTER EXISTS { {} AT ?t } }`:                         "1:29 ?t" + unsafe,
	`ASK { {} DURING [5, 3] }`:                                   "1:18 this period ends before it starts",
	`ASK { {} DURING [2005, 2004-06] }`:                          "1:18 this period ends before it starts",
	`ASK { {} AT +inf }`:                                         "1:13 an unbounded end is not an instant",
	`ASK { {} AT 2003-02-29 }`:                                   "1:13 the calendar has no 2003-02-29",
	`ASK { {} AT "noon" }`:                                       "1:13 this literal is not a time",
	`ASK { :no :such :fact {} AT 5 }`:                            "1:29 5 is a number, but time is in days; write a date such as 2004-06-01, a month such as 0800-12, or a year from 1000 on",
	`ASK { { ?s ?p ?o OPTIONAL {} } AT 5 }`:                      "1:32 AT applies only to a block of triple patterns and filters",
	`ASK { ?s ?p ?o AT 5 }`:                                      `1:16 expected "." or "}", found "AT"`,
	`ASK { ?s ?p ?o [1, 2] }`:                                    "1:16 a triple pattern cannot have a period",
	`ASK { ?s ?p ?o`:                                             `1:15 expected "." or "}", found the end of the query`,
	`ASK { ?s ex:p ?o }`:                                         "1:10 the prefix ex: is not declared",
	`ASK { ?s <p> ?o }`:                                          "1:10 <p> is relative, and the query has no base",
	`ASK { {?s :p|:q ?o} AT 5 }`:                                 "1:21 the property path operator | under AT is not supported",
	`ASK { ?s :p+ ?o }`:                                          "1:12 the property path operator + is not supported",
	`ASK { GRAPH ?g {} }`:                                        "1:7 GRAPH is not supported",
	`ASK FROM :g {}`:                                             "1:5 FROM is not supported",
	`ASK { SERVICE :s {} }`:                                      "1:7 SERVICE is not supported",
	`DESCRIBE :a`:                                                "1:1 DESCRIBE is not supported",
	`INSERT DATA {}`:                                             "1:1 SPARQL Update (INSERT) is not supported",
	`ASK { FILTER strlenn("") }`:                                 "1:14 the function strlenn is not supported",
	`ASK { FILTER STR(1, 2) }`:                                   "1:14 STR cannot take 2 arguments",
	`ASK { FILTER REGEX("", "(") }`:                              `1:14 cannot use the pattern "(": missing closing )`,
	`ASK { BIND("(a)\\1" AS ?p) FILTER REGEX("aa", ?p) }`:        `1:35 cannot use the pattern "(a)\\1": the back-reference \1 is not supported in regular expressions`,
	`SELECT ?s (COUNT(*) AS ?n) { ?s ?p ?o }`:                    "1:8 ?s has no single value in a group",
	"ASK " + strings.Repeat("{", 100_000):                        "1:205 the query passes the limit of 200 levels of nesting",
	"ASK { FILTER" + strings.Repeat("(", 100_000):                "1:213 the query passes the limit of 200 levels of nesting",
	"ASK { FILTER(1" + strings.Repeat("+1", 100_000):             "1:411 the query passes the limit of 200 levels of nesting",
	"ASK { ?s " + strings.Repeat("(:p|:q)/", 8) + "(:p|:q) ?o }": "1:82 the query passes the limit of 256 alternatives in the paths of a block",
}

func TestRefusals(t *testing.T) {
	for text, want := range refusals {
		var problem diag.Diagnostic
		if err := attempt(t.Context(), text, offices(t, timeline.Day)); !errors.As(err, &problem) {
			t.Errorf("%.80s ends with %v", text, err)
		} else if got := fmt.Sprintf("%d:%d %s", problem.At.Line, problem.At.Column, problem.Message); got != want {
			t.Errorf("%.80s\ngot  %s\nwant %s", text, got, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seeds := range []map[string]string{selections, refusals} {
		for text := range seeds {
			f.Add(text[:min(len(text), 300)])
		}
	}
	f.Add(`PREFIX é: <a:\u0041> CONSTRUCT { [ é:a\.%41 ( 1.e0 _:b ) [1, 2] ] } { ?s a '''\u0000\n'''@en-GB } # end`)
	f.Fuzz(func(t *testing.T, text string) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		var problem diag.Diagnostic
		if err := attempt(ctx, text, offices(t, timeline.Day)); err != nil && ctx.Err() == nil && (!errors.As(err, &problem) || problem.At.Line == 0) {
			t.Errorf("the error has no place: %v", err)
		}
	})
}
