package tql

import (
	"context"

	"example.org/tql/backend"
	"example.org/tql/normal"
)

// A Validation names what to validate.
type Validation struct {
	Ontology []File
	// Mapping may be nil. Database, unless empty, is where the mapping's tables and columns must exist.
	Mapping  *File
	Database string
	// Options is used for its Unit and Input.
	Options Options
}

// Validate returns every error and warning that it can find, including the concepts and roles that
// can never hold. The inputs are valid if all are warnings. The error is for a database that cannot be read.
func Validate(ctx context.Context, v Validation) ([]Diagnostic, error) {
	o, problems := parseOntology(v.Ontology)
	problems = append(problems, normal.Unsatisfiable(o.tbox)...)
	if v.Mapping == nil {
		return problems, nil
	}
	v.Options.Warn = func(warning Diagnostic) { problems = append(problems, warning) }
	sources, err := o.newSchema(v.Options).readMapping(*v.Mapping)
	problems = append(problems, Diagnostics(err)...)
	if v.Database == "" {
		return problems, nil
	}
	db, err := backend.Open(ctx, v.Database, sources, v.Options.Input.settings())
	if err == nil {
		return append(problems, db.Warnings...), db.Close()
	}
	if missing := Diagnostics(err); len(missing) > 0 && missing[0].Code != backend.CodeBadDatabase {
		return append(problems, missing...), nil
	}
	return nil, err
}
