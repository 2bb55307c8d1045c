// Package rules reads the rule language of temporal RDF, and holds the entailment regimes, which
// are written in it. Package graph runs the rules. The language is described in docs/rules.md:
//
//	prefix : <http://example.org/>
//
//	rule colleagues
//	  if   ?x :worksFor ?c, ?y :worksFor ?c
//	  test ?x != ?y
//	  then ?x :colleague ?y
package rules

import (
	"embed"

	"example.org/tql/backend/internal/logic"
	"example.org/tql/internal/diag"
	"example.org/tql/internal/syntax"
)

// A Regime names a built-in set of rules.
type Regime string

// The regimes.
const (
	// Simple has no rules.
	Simple Regime = "simple"
	// RDFS is RDF Schema at each instant.
	RDFS Regime = "rdfs"
	// OWLHorst is ter Horst's rules with Krieger's semantics: the schema and owl:sameAs are timeless.
	OWLHorst Regime = "owl-horst"
	// OWLRL is the OWL 2 RL/RDF rules at each instant.
	OWLRL Regime = "owl-rl"
	// OWLDL is OWL 2 DL at each instant. It takes an outside reasoner, and has no rules to Load.
	OWLDL Regime = "owl-dl"
)

//go:embed regimes/*.rules
var regimes embed.FS

// Text returns the rule file of a regime, and whether there is such a regime.
func Text(regime Regime) (string, bool) {
	text, err := regimes.ReadFile("regimes/" + string(regime) + ".rules")
	if regime == OWLHorst {
		rdfs, _ := Text(RDFS)
		return string(text) + "\n" + rdfs, true
	}
	return string(text), err == nil
}

// A File is the decoded text of a user's rules, and what diagnostics call it.
type File struct{ Name, Text string }

// A Program is a checked set of rules. It never changes, so graphs may share it.
type Program logic.Program

// Load returns the rules of a regime together with those of the files. An error is a diag.List.
func Load(regime Regime, files ...File) (*Program, error) {
	text, ok := Text(regime)
	if !ok {
		return nil, diag.List{diag.Errorf(diag.Place{}, "unknown-regime", "there are no rules for the regime `%s`", syntax.Clip(string(regime))).
			WithHelp("the regimes with rules are %s, %s, %s and %s", Simple, RDFS, OWLHorst, OWLRL)}
	}
	var rules []logic.Rule
	var problems diag.List
	for _, file := range append([]File{{string(regime) + ".rules", text}}, files...) {
		source := syntax.NewSource(file.Name, file.Text)
		rules = append(rules, read(source)...)
		problems = append(problems, syntax.Sort(source.Problems)...)
	}
	if err := problems.Err(); err != nil {
		return nil, err
	}
	return (*Program)(logic.NewProgram(rules)), nil
}
