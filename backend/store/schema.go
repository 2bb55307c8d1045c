package store

import (
	"fmt"
	"strings"

	"example.org/tql/internal/diag"
)

// formatVersion numbers the layout of the tables, the hash of terms and the record of a contradiction.
// A change to any of them raises it, and adds a dump to testdata. Every release must open every earlier version.
const formatVersion = 1

// A table is the name of one and its columns in order.
type table struct {
	name    string
	columns []string
}

var (
	headerTable   = table{"tql_store", []string{"version", "regime", "unit", "digest", "loads", "asserted", "closure", "stamp"}}
	ruleTable     = table{"rule_file", []string{"position", "name", "text"}}
	prefixTable   = table{"prefix", []string{"name", "namespace"}}
	termTable     = table{"term", []string{"id", "hash", "kind", "text", "datatype", "language"}}
	assertedTable = table{"asserted", []string{"s", "p", "o", "valid_from", "valid_to"}}
	closureTable  = table{"closure", assertedTable.columns}
)

// A user's text is kept as bytes, since PostgreSQL's text can hold no NUL, and is found by its hash,
// since an entry of an index there has at most a third of a page.
const schema = `
CREATE TABLE tql_store (version INTEGER NOT NULL, regime TEXT NOT NULL, unit TEXT NOT NULL, digest TEXT NOT NULL, loads BIGINT NOT NULL, asserted BIGINT NOT NULL, closure BIGINT NOT NULL, stamp TEXT NOT NULL);
CREATE TABLE rule_file (position INTEGER NOT NULL, name {bytes} NOT NULL, text {bytes} NOT NULL);
CREATE TABLE prefix (name {bytes} NOT NULL, namespace {bytes} NOT NULL);
CREATE TABLE term (id {id}, hash BIGINT NOT NULL, kind SMALLINT NOT NULL, text {bytes} NOT NULL, datatype {bytes} NOT NULL, language {bytes} NOT NULL);
CREATE TABLE asserted (` + periodRow + `{key}){clustered};
CREATE TABLE closure (` + periodRow + `{key}){clustered}`

const (
	periodRow = "s BIGINT NOT NULL, p BIGINT NOT NULL, o BIGINT NOT NULL, valid_from BIGINT NOT NULL, valid_to BIGINT NOT NULL"
	periodKey = "PRIMARY KEY (s, p, o, valid_from)"
)

// With the primary key, the indexes have any choice of subject, predicate and object as a prefix.
var (
	createIndexes = []string{
		"CREATE INDEX term_hash ON term (hash)",
		"CREATE INDEX closure_pos ON closure (p, o, s, valid_from, valid_to)",
		"CREATE INDEX closure_osp ON closure (o, s, p, valid_from, valid_to)",
	}
	dropIndexes = []string{"DROP INDEX term_hash", "DROP INDEX closure_pos", "DROP INDEX closure_osp"}
)

// createTables makes the tables but not the indexes, which are quicker to build over the rows.
func createTables(tx *transaction) error {
	if err := tx.db.prepareSchema(tx); err != nil {
		return err
	}
	return tx.exec(strings.NewReplacer(tx.db.dialect().words...).Replace(schema))
}

// placeholders returns n of them, with commas between.
func placeholders(n int) string { return strings.Repeat("?,", n-1) + "?" }

func foreign(name string) error {
	return diag.Errorf(diag.Place{File: name}, codeBadStore, "this is not a tql store").
		WithHelp("name a store made by tql graph load, or a new file to load into")
}

// misshapen is for a store that lacks a table or a column which its version has.
func misshapen(name string) error {
	return diag.Errorf(diag.Place{File: name}, codeBadStore, "the store's tables are not those of any released format").
		WithHelp("it was altered, or made by a build that was never released; load its files into a new store")
}

func damaged(name, how string) error {
	return fmt.Errorf("%s: the store is damaged (%s); restore it from a copy, or load its files into a new one", name, how)
}
