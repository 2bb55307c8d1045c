// Package catalog describes a database's tables: the types, keys and indexes that make SQL exact and short.
// A Catalog can be saved as JSON, so that rewriting can use it with no database at hand.
package catalog

import (
	"encoding/json"
	"slices"
	"strings"

	"example.org/tql/internal/diag"
	"example.org/tql/rdf"
	"example.org/tql/sqlout/mapping"
)

// A Type is a column's SQL type, as far as tql tells types apart.
type Type string

// The types.
const (
	// Unknown is the type of every column when there is no catalog. Its values are taken to be of one type.
	Unknown     Type = ""
	Integer     Type = "integer"
	Text        Type = "text"
	UUID        Type = "uuid"
	Decimal     Type = "decimal"
	Float       Type = "float"
	Boolean     Type = "boolean"
	Binary      Type = "binary"
	Date        Type = "date"
	Time        Type = "time"
	Timestamp   Type = "timestamp"
	TimestampTZ Type = "timestamptz"
	Other       Type = "other"
)

// Datatype returns the IRI of the XSD type that R2RML gives the values, or "" for plain text.
func (t Type) Datatype() string {
	name := map[Type]string{
		Integer: "integer", Decimal: "decimal", Float: "double", Boolean: "boolean", Binary: "hexBinary",
		Date: "date", Time: "time", Timestamp: "dateTime", TimestampTZ: "dateTime",
	}[t]
	if name == "" {
		return ""
	}
	return rdf.NamespaceXSD + name
}

// IsCalendar reports whether the values are dates or timestamps.
func (t Type) IsCalendar() bool { return t == Date || t == Timestamp || t == TimestampTZ }

// A Column is a column of a table or a query.
type Column struct {
	Name string `json:"name"`
	Type Type   `json:"type"`
	// Range says that the values are ranges of the Type.
	Range   bool `json:"range,omitempty"`
	NotNull bool `json:"notNull,omitempty"`
	// Loose says that the database's equality is not that of the values' texts: the collation ignores
	// case, say, or one value may be stored in several ways.
	Loose bool `json:"loose,omitempty"`
}

// Comparable reports whether the column's values are equal exactly where their texts are.
func (c Column) Comparable() bool {
	return !c.Loose && !c.Range && slices.Contains([]Type{Unknown, Integer, Text, UUID}, c.Type)
}

// A Table is a table or a view.
type Table struct {
	// Name starts with the schema's, unless the table is found without it.
	Name    []string `json:"name"`
	Columns []Column `json:"columns,omitempty"`
	// Keys lists the sets of columns on which no two rows agree, the primary key first.
	Keys [][]string `json:"keys,omitempty"`
	// Indexes lists the columns of each index, in order.
	Indexes     [][]string   `json:"indexes,omitempty"`
	ForeignKeys []ForeignKey `json:"foreignKeys,omitempty"`
	View        bool         `json:"view,omitempty"`
	// Remote says that the rows, or those of some partition, are on another server.
	Remote bool `json:"remote,omitempty"`
}

// A ForeignKey says that some columns hold the values of a key of a table.
type ForeignKey struct {
	Columns    []string `json:"columns"`
	Table      []string `json:"table"`
	References []string `json:"references"`
}

// A Source is what the database says of one source of a mapping.
type Source struct {
	Columns []Column `json:"columns"`
	// Table, unless nil, is the table whose rows the source has, or some of them. Its Columns are left out.
	Table   *Table   `json:"table,omitempty"`
	Streams []Stream `json:"streams,omitempty"`
}

// A Stream is two columns of a table of events that lead a sorted index, in which a sample showed valid times.
// A join can read just a range of each key's events.
type Stream struct {
	Key  string `json:"key"`
	Time string `json:"time"`
	// Long says that the sample had so many events to a key that the first and last are quicker sought than read.
	Long bool `json:"long,omitempty"`
	// Text says that the times are dates in ISO 8601, which sort as they should only to within a day.
	Text bool `json:"text,omitempty"`
}

// Find returns the column with a name or, failing that, the only one with that name in another case.
func Find(columns []Column, name string) (Column, bool) {
	if i := slices.IndexFunc(columns, func(c Column) bool { return c.Name == name }); i >= 0 {
		return columns[i], true
	}
	alike := func(c Column) bool { return strings.EqualFold(c.Name, name) }
	if i := slices.IndexFunc(columns, alike); i >= 0 && !slices.ContainsFunc(columns[i+1:], alike) {
		return columns[i], true
	}
	return Column{}, false
}

// version is that of the saved form. A change to the form raises it, and adds a file to testdata.
const version = 1

// A Catalog describes the sources of a mapping in one database.
type Catalog struct {
	Version int    `json:"version"`
	Dialect string `json:"dialect"`
	// Sources is keyed by a source's SQL, or by its table's name.
	Sources map[string]*Source `json:"sources"`
}

// New returns an empty catalog of a database in a dialect.
func New(dialect string) *Catalog { return &Catalog{version, dialect, map[string]*Source{}} }

// Key returns what a source goes by in a Catalog.
func Key(source *mapping.Source) string {
	if source.SQL != "" {
		return source.SQL
	}
	return strings.Join(source.Table, ".")
}

// Source returns what is known of a source, or nil. The catalog may be nil.
func (c *Catalog) Source(source *mapping.Source) *Source {
	if c == nil {
		return nil
	}
	return c.Sources[Key(source)]
}

// Parse reads a saved catalog.
func Parse(file, text string) (*Catalog, error) {
	var c Catalog
	at := diag.Place{File: file}
	err := json.Unmarshal([]byte(text), &c)
	if err != nil && strings.HasSuffix(err.Error(), "exceeded max depth") { // Package json has no value for this error.
		return nil, diag.Limitf(at, "this JSON is nested deeper than the limit of 10000").WithHelp("make the catalog again with `tql catalog`")
	}
	// A field of another type does not keep the version from being read.
	if c.Version > version {
		return nil, diag.Errorf(at, "bad-catalog", "this catalog is from a newer release of tql").WithHelp("make it again with `tql catalog`")
	}
	if err != nil || c.Version < 1 {
		return nil, diag.Errorf(at, "bad-catalog", "this is not a saved catalog").WithHelp("make one with `tql catalog --db DSN -m MAPPING`")
	}
	return &c, nil
}
