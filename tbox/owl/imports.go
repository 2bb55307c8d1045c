package owl

import (
	"errors"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/text"
	"example.org/tql/internal/text/iri"
	"example.org/tql/rdf"
	"example.org/tql/tbox"
)

// A loader finds the documents of an ontology.
type loader struct {
	// loaded are the documents given and imported so far.
	loaded []*document
	// folders has, for each of them, its own folder and those of the documents through which it was imported.
	folders map[*document][]string
	// opened has every file that has been parsed, imported or not, by its URL.
	opened map[string]*document
	parsed int
}

// load returns the files given and then all that they import, each once.
func load(files []tbox.File) []*document {
	l := &loader{folders: map[*document][]string{}, opened: map[string]*document{}}
	given := map[tbox.File]bool{}
	for _, file := range files {
		if same := (tbox.File{Name: iri.OfFile(file.Name), Text: file.Text}); !given[same] {
			given[same] = true
			l.add(l.parse(file), nil)
		}
	}
	for i := 0; i < len(l.loaded); i++ {
		importer := l.loaded[i]
		for _, imported := range importer.imports {
			if isBuiltInOntology(imported.iri()) {
				continue
			}
			if d, err := l.find(imported, importer); err != nil {
				importer.report(err)
			} else {
				l.add(d, l.folders[importer])
			}
		}
	}
	return l.loaded
}

func isBuiltInOntology(name string) bool {
	return slices.Contains([]string{rdf.NamespaceOWL, rdf.NamespaceRDF, rdf.NamespaceRDFS, namespaceTQL}, trimIRI(name)+"#")
}

func (l *loader) add(d *document, inherited []string) {
	if l.folders[d] == nil {
		l.loaded, l.folders[d] = append(l.loaded, d), slices.Compact(append([]string{filepath.Dir(d.file)}, inherited...))
	}
}

func (l *loader) parse(file tbox.File) *document {
	l.parsed++
	d := parse(file, l.parsed)
	l.opened[iri.OfFile(file.Name)] = d
	return d
}

// open returns the document at a path, which holds the error if the file cannot be read.
func (l *loader) open(path string) *document {
	if d := l.opened[iri.OfFile(path)]; d != nil {
		return d
	}
	content, err := readNeighbour(path)
	d := l.parse(tbox.File{Name: path, Text: content})
	if err != nil {
		d.problems = nil
		d.report(err)
	}
	return d
}

// readNeighbour reads a file that the user has not named, and to which no code page applies.
func readNeighbour(path string) (string, error) {
	content, err := text.Settings{}.ReadFile(path)
	if problem, ok := errors.AsType[diag.Diagnostic](err); ok && problem.Code == "bad-encoding" {
		return "", problem.WithHelp("save the file as UTF-8 text; --encoding applies only to the files that the command names")
	}
	return content, err
}

// maxSearched is the size of the largest file that is opened only to see which ontology it is.
// A folder of ontologies often holds data as well.
const maxSearched = 32 << 20

// find returns the document that an import stands for. What a document says that it is counts for
// more than the name of its file.
func (l *loader) find(imported *node, importer *document) (*document, error) {
	name := imported.iri()
	isIt := func(d *document) bool {
		return slices.ContainsFunc(d.iris, func(own string) bool { return trimIRI(own) == trimIRI(name) })
	}
	if i := slices.IndexFunc(l.loaded, isIt); i >= 0 {
		return l.loaded[i], nil
	}
	for _, folder := range l.folders[importer] {
		if path, err := lookUp(folder, name); err != nil {
			return nil, err
		} else if path != "" {
			return l.open(path), nil
		}
	}
	if path := localPath(name); isFile(path) {
		return l.open(path), nil
	}
	namesakes, others := l.candidates(name, importer)
	for _, search := range []struct {
		paths   []string
		accepts func(*document) bool
	}{{namesakes, isIt}, {others, isIt}, {namesakes, func(d *document) bool { return d != importer }}} {
		var found []*document
		for _, path := range search.paths {
			if d := l.open(path); search.accepts(d) && !slices.Contains(found, d) {
				found = append(found, d)
			}
		}
		if i := slices.IndexFunc(found, func(d *document) bool { return l.folders[d] != nil }); i >= 0 {
			return found[i], nil
		}
		if len(found) > 1 {
			return nil, diag.Errorf(imported.at, "ambiguous-import", "the import <%s> could be %s or %s", name, found[0].file, found[1].file).
				WithHelp("give the one you mean with another -t, or name it in a %s beside this file", catalogName)
		}
		if len(found) == 1 {
			return found[0], nil
		}
	}
	return nil, diag.Errorf(imported.at, "missing-import", "no local file is the imported ontology <%s>, and tql never uses the network", name).
		WithHelp("download it, and then give it with another -t, put it beside this file, or name it in a %s there", catalogName)
}

// candidates returns the files that an import may be: the loaded or neighbouring ones that are named
// as its IRI ends, and the other neighbours.
func (l *loader) candidates(name string, importer *document) (namesakes, others []string) {
	last := path.Base(trimIRI(name))
	if unescaped, err := url.PathUnescape(last); err == nil {
		last = unescaped
	}
	isNamesake := func(file string) bool {
		base := strings.TrimSuffix(filepath.Base(file), ".gz")
		return base == last || strings.TrimSuffix(base, filepath.Ext(base)) == last
	}
	for _, d := range l.loaded {
		if isNamesake(d.file) {
			namesakes = append(namesakes, d.file)
		}
	}
	folder := filepath.Dir(importer.file)
	entries, _ := os.ReadDir(folder) // In a folder that cannot be listed, the import is reported as missing.
	for _, entry := range entries {
		file := filepath.Join(folder, entry.Name())
		switch info, err := os.Stat(file); {
		case err != nil || !info.Mode().IsRegular():
		case entry.Name() == last && file != text.Stdin, hasOWLExtension(file) && isNamesake(file):
			namesakes = append(namesakes, file)
		case hasOWLExtension(file) && info.Size() <= maxSearched:
			others = append(others, file)
		}
	}
	return namesakes, others
}

// trimIRI takes off the end by which an ontology's namespace differs from its IRI.
func trimIRI(name string) string { return strings.TrimRight(name, "#/") }

// localPath returns the path of a file: URL on this machine, and "" for any other IRI.
func localPath(name string) string {
	u, err := url.Parse(name)
	if err != nil || u.Scheme != "file" || u.Host != "" && u.Host != "localhost" || strings.HasPrefix(u.Path, "//") {
		return ""
	}
	path := filepath.FromSlash(u.Path)
	if len(path) > 1 && filepath.VolumeName(path[1:]) != "" {
		path = path[1:]
	}
	// Messages are easier to read with a path from the current directory.
	if here, err := os.Getwd(); err == nil {
		if relative, err := filepath.Rel(here, path); err == nil && filepath.IsLocal(relative) && relative != text.Stdin {
			return relative
		}
	}
	return path
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}
