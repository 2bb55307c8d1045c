// Command client uses tql from another module, as .ci/check-shipping builds it. Its argument is where to make a store.
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"example.org/tql"
	"example.org/tql/backend/rules"
	"example.org/tql/rdf"
)

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func main() {
	ctx, store := context.Background(), os.Args[1]
	examples := filepath.Join(filepath.Dir(store), "client-examples")
	check(os.CopyFS(examples, tql.Examples()))
	read := func(name string) tql.File { return must(tql.ReadFile(filepath.Join(examples, name))) }

	ontology := must(tql.ParseOntology(read("fleet/fleet.tql")))
	rewriting := must(ontology.Rewrite(read("fleet/grounded.cq"), new(read("fleet/mapping.yaml")), tql.Options{}))
	script := must(rewriting.SQL(ctx, tql.SQLOptions{Dialect: "postgres"}))
	fmt.Println("rewritten:", strings.HasPrefix(script, "WITH"))

	kb := must(ontology.LoadFacts(ctx, []string{filepath.Join(examples, "fleet/facts.abox")}, tql.Options{}))
	for answer, err := range must(kb.Prepare(read("fleet/grounded.cq"))).Answers(ctx, tql.AnswerOptions{}) {
		fmt.Println(must(answer, err))
	}
	check(kb.Close())

	must(tql.LoadStore(ctx, store, []string{filepath.Join(examples, "museum/museum.trdf")}, tql.GraphOptions{Regime: rules.OWLRL}))
	graph := must(tql.OpenStore(ctx, store))
	check(must(graph.Prepare(read("museum/east-wing.rq"))).Select(ctx, func(solution []*rdf.Term) error {
		_, err := fmt.Println(solution[0].Text, solution[1].Text, solution[2].Text)
		return err
	}))
	check(graph.Close())
}
