package mapping

import (
	"cmp"
	"strings"

	"github.com/goccy/go-yaml/ast"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/text/lexical"
)

const sourceHelp = "a source is a list item such as\n- table: person\n  facts:\n    - name(person/{id}, {name})"

func (r *reader) readYAML(text string) {
	r.notation = yamlNotation
	if plain := straightenMargins(text); plain != text {
		text, r.lines = plain, strings.Split(plain, "\n")
	}
	if root := r.parse(text); root != nil || len(r.problems) == 0 {
		r.root(r.resolve(root))
	}
}

func (r *reader) root(node ast.Node) {
	const help = "a mapping has the key sources:, and under it a list; " + sourceHelp
	m, ok := node.(*ast.MappingNode)
	if !ok {
		at := diag.Place{File: r.file}
		if node != nil {
			at = r.placeOf(node)
		}
		r.fail(at, help, "the mapping has no sources: key")
		return
	}
	fields := r.fields(m, "a mapping", "time", "encoding", "open_start", "open_end", "prefixes", "sources")
	r.declareTime(r.settings(fields))
	if e, ok := fields["prefixes"]; ok && !isNull(e.value) {
		r.prefixes(e)
	}
	e, ok := fields["sources"]
	switch list, isList := e.value.(*ast.SequenceNode); {
	case !ok:
		r.fail(r.placeOf(m), help, "the mapping has no sources: key")
	case isList:
		for _, item := range list.Values {
			r.source(r.resolve(item))
		}
	case !isNull(e.value):
		r.fail(e.at, sourceHelp, "sources: needs a list")
	}
}

// settings returns the fields that are about time.
func (r *reader) settings(fields map[string]entry) settings {
	descriptions := map[timeKey]string{keyEncoding: "an encoding of time", keyOpenStart: "a time", keyOpenEnd: "a time", keyUnit: "a unit of time"}
	given := settings{}
	for key, spelling := range yamlNotation {
		if e, ok := fields[strings.TrimSuffix(spelling, ":")]; ok {
			s, ok := r.value(e, cmp.Or(descriptions[timeKey(key)], "the name of a column"))
			if !ok {
				s.text = ""
			}
			given[timeKey(key)] = setting{s, e.at}
		}
	}
	return given
}

func (r *reader) prefixes(e entry) {
	const help = "write each on its own line under prefixes:, as in ex: http://example.org/"
	m, ok := e.value.(*ast.MappingNode)
	if !ok {
		r.fail(e.at, help, "prefixes: needs a map")
		return
	}
	for _, declaration := range r.entries(m) {
		prefix := strings.TrimSuffix(declaration.key, ":")
		if !lexical.IsPrefix(prefix) {
			r.fail(declaration.at, "a prefix is a word that does not start with a digit", "%.40q is not a prefix", prefix)
			continue
		}
		s, ok := r.value(declaration, "an IRI")
		namespace, bracketed := lexical.IRI(s.text, nil)
		if !bracketed {
			namespace = s.text
		}
		if ok && !lexical.FitsIRI(namespace) {
			r.fail(s.at, help, "%.40q is not an IRI", s.text)
		}
		r.mapping.Prefixes[prefix] = namespace
	}
}

func (r *reader) source(node ast.Node) {
	m, ok := node.(*ast.MappingNode)
	if !ok {
		r.fail(r.placeOf(node), sourceHelp, "this is not a source")
		return
	}
	fields := r.fields(m, "a source", "table", "sql", "at", "from", "to", "until", "during", "encoding", "open_start", "open_end", "facts")
	source := &Source{At: r.placeOf(m), Time: r.time(r.settings(fields), func(s scalar) Column { return Column{Name: s.text, At: s.at} })}
	table, hasTable := fields["table"]
	query, hasSQL := fields["sql"]
	switch {
	case hasTable && hasSQL:
		r.fail(query.at, "keep one; each source starts with \"- \"", "a source has table: or sql:, not both")
	case hasTable:
		source.At, source.Table = table.at, r.table(table)
	case hasSQL:
		source.At, source.SQL = query.at, r.query(query)
	default:
		r.fail(source.At, "say where its rows come from", "this source has neither table: nor sql:")
	}
	if e, ok := fields["facts"]; ok {
		source.Facts = r.facts(e)
	} else {
		r.fail(source.At, sourceHelp, "this source has no facts: key")
	}
	r.mapping.Sources = append(r.mapping.Sources, source)
}

func (r *reader) facts(e entry) []Fact {
	list, ok := e.value.(*ast.SequenceNode)
	if !ok || len(list.Values) == 0 {
		r.fail(e.at, "write each fact on its own line, after \"- \"", "facts: needs a list of one fact or more")
		return nil
	}
	var facts []Fact
	for _, item := range list.Values {
		item = r.resolve(item)
		s, ok := r.text(item)
		if !ok {
			help := factHelp
			if item.Type() == ast.MappingType && strings.Contains(r.placeOf(item).Text, "(") {
				help = quoteHelp
			}
			r.fail(r.placeOf(item), help, "YAML does not read this as the text of a fact")
			continue
		}
		fact, problem := parseFact(composed(straightened(s), item), r.mapping.Prefixes)
		switch unfinished := !strings.HasSuffix(s.text, ")"); {
		case problem == nil:
			facts = append(facts, fact)
		case unfinished && list.IsFlowStyle:
			r.report(problem.WithHelp(flowHelp))
			return nil // The other items are the rest of this fact.
		case unfinished && s.cutByComment():
			r.report(problem.WithHelp(quoteHelp))
		default:
			r.report(*problem)
		}
	}
	return facts
}
