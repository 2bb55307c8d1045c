package tql

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/pattern"
	"example.org/tql/internal/server/service"
	"example.org/tql/internal/syntax"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// A graphService shows a graph to the server. A store may be loaded while it is served.
type graphService struct {
	graph    *Graph
	maxHeld  int
	cache    queryCache
	names    recent[[]service.Name]
	warnings recent[[]diag.Diagnostic]
}

func (g *Graph) service() *graphService {
	return &graphService{graph: g, maxHeld: defaultMaxHeld, cache: newQueryCache()}
}

// A recent is a value that is read again once it is old.
type recent[V any] struct {
	mutex sync.Mutex
	value V
	until time.Time
}

func (r *recent[V]) get(life time.Duration, read func() (V, error)) (V, error) {
	r.mutex.Lock()
	value, fresh := r.value, time.Now().Before(r.until)
	r.mutex.Unlock()
	if fresh {
		return value, nil
	}
	value, err := read()
	if err == nil {
		r.mutex.Lock()
		defer r.mutex.Unlock()
		r.value, r.until = value, time.Now().Add(life)
	}
	return value, err
}

func (s *graphService) Ping(ctx context.Context) error {
	return s.graph.read(ctx, func(snapshot) error { return nil })
}

func (s *graphService) Prepare(text string, language service.Language) (service.Query, error) {
	if language == service.Rules {
		return nil, diag.Errorf(diag.Place{}, "usage", "a store answers only SPARQL").WithHelp("send the query to /sparql")
	}
	q, err := s.cache.prepare(text, service.SPARQL, func(file File) (service.Query, error) {
		q, err := s.graph.Prepare(file)
		if err != nil {
			return nil, err
		}
		return serveSPARQL(q, s.maxHeld), nil
	})
	if err != nil {
		return nil, err
	}
	// If the store cannot be read, running the query will say so.
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()
	prepared := q.(servedSPARQL)
	contradictions, _ := s.contradictions(ctx)
	doubts, _ := prepared.doubts.get(5*time.Second, func() ([]Diagnostic, error) { return prepared.query.Warnings(ctx) })
	prepared.head.Warnings = slices.Concat(contradictions, doubts)
	return prepared, nil
}

func (s *graphService) contradictions(ctx context.Context) ([]diag.Diagnostic, error) {
	return s.warnings.get(5*time.Second, func() ([]diag.Diagnostic, error) {
		found, err := s.graph.Contradictions(ctx)
		if len(found) == 0 {
			return nil, err
		}
		return []diag.Diagnostic{diag.Warningf(diag.Place{}, "inconsistent", "the graph has contradictions, such as %s", found[0]).
			WithHelp("`tql graph check` lists them; the result is what the rules derive in spite of them")}, err
	})
}

func (s *graphService) Describe(ctx context.Context) (d service.Description, err error) {
	d = service.Description{Languages: []service.Language{service.SPARQL}, Unit: s.graph.unit, Prefixes: s.graph.Prefixes()}
	warnings, err := s.contradictions(ctx)
	if err != nil {
		return d, err
	}
	for _, w := range slices.Concat(s.graph.warnings, warnings) {
		d.Warnings = append(d.Warnings, fmt.Sprintf("%s; %s", w.Message, w.Help))
	}
	// Finding the names reads the whole closure.
	d.Names, err = s.names.get(5*time.Minute, func() (names []service.Name, err error) {
		err = s.graph.read(ctx, func(state snapshot) error {
			names, err = namesIn(ctx, state, d.Prefixes)
			return err
		})
		return names, err
	})
	return d, err
}

// namesIn returns the classes and properties in use. Those of RDF and OWL themselves do not count as stated.
func namesIn(ctx context.Context, source pattern.Source, prefixes rdf.Prefixes) (names []service.Name, err error) {
	seen, isA := map[service.Name]bool{}, rdf.NewIRI(rdf.NamespaceRDF+"type")
	note := func(t rdf.Term, role bool) {
		if key := (service.Name{SPARQL: t.Text, Role: role}); t.Kind == rdf.IRI && !seen[key] {
			seen[key] = true
			own := !slices.ContainsFunc([]string{rdf.NamespaceRDF, rdf.NamespaceRDFS, rdf.NamespaceOWL}, func(namespace string) bool { return strings.HasPrefix(t.Text, namespace) })
			names = append(names, service.Name{SPARQL: syntax.Abbreviate(t.Text, prefixes), Role: role, Stated: own})
		}
	}
	everything := pattern.Block{Triples: []pattern.Triple{{{Variable: 0}, {Variable: 1}, {Variable: 2}}}, Variables: 3, Window: timeline.Always()}
	err = source.Match(ctx, everything, func(triple []rdf.Term, _ timeline.Period) bool {
		if note(triple[1], true); triple[1] == isA {
			note(triple[2], false)
		}
		return true
	})
	rank := map[bool]int{false: 1}
	slices.SortFunc(names, func(a, b service.Name) int {
		return cmp.Or(rank[a.Stated]-rank[b.Stated], strings.Compare(a.SPARQL, b.SPARQL))
	})
	return names, err
}
