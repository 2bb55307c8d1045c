package workbench

import (
	"fmt"
	"net/http"
	"slices"
	"strings"

	"example.org/tql/internal/server/service"
)

type info struct {
	Title     string             `json:"title"`
	Languages []service.Language `json:"languages"`
	Unit      string             `json:"unit"`
	Names     []name             `json:"names"`
	Warnings  []string           `json:"warnings"`
	Examples  []example          `json:"examples"`
}

// A name has its spellings under the names of the languages.
type name struct {
	Rules  string `json:"cq"`
	SPARQL string `json:"sparql"`
	Role   bool   `json:"role"`
	Stated bool   `json:"stated"`
}

type example struct {
	Title string `json:"title"`
	Text  string `json:"text"`
}

func (a api) info(w http.ResponseWriter, r *http.Request) {
	d, err := a.service.Describe(r.Context())
	if err != nil {
		send(w, failure(r.Context(), err, ""))
		return
	}
	result := info{a.options.Title, d.Languages, d.Unit.String(), []name{}, list(d.Warnings), []example{}}
	for _, n := range d.Names {
		result.Names = append(result.Names, name(n))
	}
	// A textarea ends lines with a line feed alone, and the page looks for its text among the examples.
	for _, e := range slices.Concat(a.options.Examples, generate(d)) {
		result.Examples = append(result.Examples, example{e.Title, strings.ReplaceAll(e.Text, "\r\n", "\n")})
	}
	send(w, reply{Info: &result})
}

// generate writes queries for the periods of a few names, of each sort that there is. The first has facts,
// because the page runs it when it opens.
func generate(d service.Description) []Example {
	var chosen []service.Name
	for _, sort := range []struct{ stated, role bool }{{true, false}, {true, true}, {false, false}, {false, true}} {
		count := 0
		for _, n := range d.Names {
			if n.Stated == sort.stated && n.Role == sort.role && !builtIn(n) && count < 2 {
				chosen = append(chosen, n)
				count++
			}
		}
	}
	var examples []Example
	if !slices.Contains(d.Languages, service.Rules) {
		for _, n := range chosen {
			examples = append(examples, Example{"Periods of " + n.SPARQL, periodsInSPARQL(n)})
		}
		return append(examples, Example{"Some triples and their periods",
			"SELECT ?s ?p ?o ?from ?to WHERE {\n  { ?s ?p ?o } MAXINT [?from, ?to]\n} LIMIT 1000\n"})
	}
	for _, n := range chosen[:min(len(chosen), 5)] {
		examples = append(examples, Example{"Periods of " + n.Rules, periodsInRules(n)})
	}
	if i := slices.IndexFunc(chosen, func(n service.Name) bool { return n.SPARQL != "" }); i >= 0 {
		examples = append(examples, Example{"Periods of " + chosen[i].Rules + ", in SPARQL", periodsInSPARQL(chosen[i])})
	}
	return examples
}

// builtIn reports whether a name is of the W3C's vocabularies, which say little about the data.
func builtIn(n service.Name) bool {
	return slices.ContainsFunc([]string{"rdf:", "rdfs:", "owl:", "xsd:", "<http://www.w3.org/"},
		func(prefix string) bool { return strings.HasPrefix(n.SPARQL, prefix) })
}

func individuals(n service.Name) []string {
	if n.Role {
		return []string{"?x", "?y"}
	}
	return []string{"?x"}
}

func periodsInRules(n service.Name) string {
	return fmt.Sprintf("# [?t] asks for the maximal periods in which the body holds.\nq(%[1]s, [?t]) :- %[2]s(%[1]s, ?t).\n",
		strings.Join(individuals(n), ", "), n.Rules)
}

func periodsInSPARQL(n service.Name) string {
	triple := "?x a " + n.SPARQL
	if n.Role {
		triple = "?x " + n.SPARQL + " ?y"
	}
	return fmt.Sprintf("# MAXINT binds the ends of each maximal period in which the block holds.\n"+
		"SELECT %s ?from ?to WHERE {\n  { %s } MAXINT [?from, ?to]\n}\n", strings.Join(individuals(n), " "), triple)
}
