package owl

import (
	"path/filepath"
	"strings"

	"example.org/tql/internal/text/iri"
	"example.org/tql/internal/text/xmltext"
)

// catalogName is the XML catalog in which Protégé notes where a folder's imports are.
const catalogName = "catalog-v001.xml"

// lookUp returns the local file that the catalog of a folder gives for an IRI, or "". Catalogs
// outlive the files that they name, and also name URLs; such entries are passed over.
func lookUp(folder, name string) (string, error) {
	catalog := filepath.Join(folder, catalogName)
	if !isFile(catalog) {
		return "", nil
	}
	content, err := readNeighbour(catalog)
	if err != nil {
		return "", err
	}
	decoder := xmltext.NewDecoder(catalog, strings.NewReader(content))
	open := []element{{base: iri.OfFile(catalog)}}
	rewritten, longest := "", 0
	for {
		token, err := decoder.Next()
		switch {
		case err != nil:
			return "", err
		case token.Kind == xmltext.EOF:
			return rewritten, nil
		case token.Kind == xmltext.End:
			open = open[:len(open)-1]
		case token.Kind == xmltext.Start:
			e := open[len(open)-1].inner(token)
			open = append(open, e)
			target, matched := e.redirect(name)
			target, _ = iri.Resolve(e.base, target)
			switch path := localPath(target); {
			case matched <= longest || !isFile(path):
			case e.Name.Local == "uri":
				return path, nil
			default:
				rewritten, longest = path, matched
			}
		}
	}
}

// redirect returns where an entry of a catalog sends an IRI, and how well it matches: 0 if not at
// all, more for a longer prefix, and most for an entry for just that IRI.
func (e element) redirect(name string) (target string, matched int) {
	switch e.Name.Local {
	case "uri":
		if entry, _ := e.attribute("name"); trimIRI(entry) == trimIRI(name) {
			target, _ = e.attribute("uri")
			return target, len(name) + 1
		}
	case "rewriteURI":
		start, _ := e.attribute("uriStartString")
		if rest, ok := strings.CutPrefix(name, start); ok {
			target, _ = e.attribute("rewritePrefix")
			return target + rest, len(start)
		}
	}
	return "", 0
}
