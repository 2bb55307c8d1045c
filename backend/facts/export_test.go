package facts

import (
	"io"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/text"
	"example.org/tql/rdf"
)

// ReadABox is ReadFile for the bytes of an .abox file. Places have name as their file.
func ReadABox(name string, r io.Reader, prefixes rdf.Prefixes, add func(Fact) error) error {
	decoded, err := text.Decode(name, r)
	if err != nil {
		return diag.List{text.AsDiagnostic(name, err)}
	}
	_, err = run(name, decoded, prefixes, add)
	return err
}
