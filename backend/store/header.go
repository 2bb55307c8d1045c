package store

import (
	"crypto/rand"
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"

	"example.org/tql/backend/rules"
	"example.org/tql/internal/diag"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

// Settings are what a store remembers besides its triples.
type Settings struct {
	Regime rules.Regime
	// Rules are the user's own, added to those of the regime.
	Rules    []rules.File
	Unit     timeline.Unit
	Prefixes rdf.Prefixes
	// Loads counts the updates so far, so that each can keep its blank nodes apart. The store counts
	// them itself, and ignores a change.
	Loads int
}

func (s Settings) clone() Settings {
	s.Rules, s.Prefixes = slices.Clone(s.Rules), maps.Clone(s.Prefixes)
	return s
}

// rulesDigest identifies the text of the rules that the settings ask for in this release.
func (s Settings) rulesDigest() string {
	builtIn, _ := rules.Text(s.Regime)
	digest := sha256.New()
	for _, file := range append([]rules.File{{Text: builtIn}}, s.Rules...) {
		digest.Write(fmt.Appendf(nil, "%d:%s", len(file.Text), file.Text))
	}
	return fmt.Sprintf("%x", digest.Sum(nil))
}

// A header is all that a store says about itself.
type header struct {
	Settings
	// digest identifies the rules by which the closure was made.
	digest string
	counts
	// stamp is drawn at random by each change, so no two states of any store have the same.
	stamp string
}

// counts are of the triples that are not hidden, however many periods each has. They are kept in the
// header, since counting rows would make a small update cost as much as the store is large.
type counts struct{ asserted, closure int }

// readHeader returns the header of the store that consists of the objects, or nil if there are none.
// If the store is still in the state of an earlier header, the two share their rules and prefixes.
func readHeader(tx *transaction, objects []string, earlier *header) (*header, error) {
	if len(objects) == 0 {
		return nil, nil
	}
	if !slices.Contains(objects, headerTable.name) {
		return nil, foreign(tx.db.name())
	}
	// The version is read alone, since it is the only column that every format has.
	var version int
	if err := tx.get("SELECT version FROM tql_store", nil, &version); err != nil {
		return nil, err
	}
	if version < 1 {
		return nil, misshapen(tx.db.name())
	}
	if version > formatVersion {
		return nil, diag.Errorf(diag.Place{File: tx.db.name()}, codeBadStore, "the store has format version %d, and this release of tql reads only up to version %d", version, formatVersion).
			WithHelp("use a later release of tql")
	}
	h := &header{Settings: Settings{Prefixes: rdf.Prefixes{}}}
	var unit, name, text string
	err := tx.get("SELECT regime, unit, digest, loads, asserted, closure, stamp FROM tql_store", nil,
		&h.Regime, &unit, &h.digest, &h.Loads, &h.asserted, &h.closure, &h.stamp)
	if err != nil {
		return nil, err
	}
	if h.Unit, err = timeline.ParseUnit(unit); err != nil {
		return nil, damaged(tx.db.name(), err.Error())
	}
	if earlier != nil && earlier.stamp == h.stamp {
		h.Rules, h.Prefixes = earlier.Rules, earlier.Prefixes
		return h, nil
	}
	err = tx.each("SELECT name, text FROM rule_file ORDER BY position", nil, []any{&name, &text}, func() {
		h.Rules = append(h.Rules, rules.File{Name: name, Text: text})
	})
	if err != nil {
		return nil, err
	}
	return h, tx.each("SELECT name, namespace FROM prefix", nil, []any{&name, &text}, func() { h.Prefixes[name] = text })
}

func (h *header) write(tx *transaction) error {
	if err := tx.exec("DELETE FROM tql_store", "DELETE FROM rule_file", "DELETE FROM prefix"); err != nil {
		return err
	}
	var files, prefixes []any
	for i, file := range h.Rules {
		files = append(files, int64(i), []byte(file.Name), []byte(file.Text))
	}
	for _, name := range slices.Sorted(maps.Keys(h.Prefixes)) {
		prefixes = append(prefixes, []byte(name), []byte(h.Prefixes[name]))
	}
	if err := tx.insert(ruleTable, files); err != nil {
		return err
	}
	if err := tx.insert(prefixTable, prefixes); err != nil {
		return err
	}
	return tx.insert(headerTable, []any{
		int64(formatVersion), string(h.Regime), h.Unit.String(), h.digest, int64(h.Loads), int64(h.asserted), int64(h.closure), rand.Text(),
	})
}
