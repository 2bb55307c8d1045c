package tql

import (
	"context"
	"slices"

	"example.org/tql/backend"
	"example.org/tql/internal/diag"
	"example.org/tql/internal/text"
	"example.org/tql/tbox"
	"example.org/tql/ucq"
)

// decomposedIn warns of the first name or value of an OWL ontology whose accents are not composed.
// OWL keeps them so, and queries and facts do not.
func decomposedIn(t *tbox.TBox) diag.List {
	if t == nil {
		return nil
	}
	for _, e := range t.Vocabulary.Entries() {
		if !text.IsComposed(e.Name.Text) {
			return diag.List{text.Decomposed(e.At, e.Name.Text)}
		}
	}
	for _, a := range t.Assertions {
		for _, term := range a.Terms {
			if !text.IsComposed(term.Text) {
				return diag.List{text.Decomposed(a.At, term.Text)}
			}
		}
	}
	return nil
}

// warnOfStoredAccents is for a query that has found nothing in a database. It warns if the query
// would find something with the accents of its constants decomposed, as the database may store them.
func (q *Query) warnOfStoredAccents(ctx context.Context, session *backend.Session, engine Engine) error {
	other := *q.numbered
	other.Constants = slices.Clone(other.Constants)
	var changed string
	for i, constant := range other.Constants {
		if decomposed := text.Decompose(constant.Text); decomposed != constant.Text {
			other.Constants[i].Text, changed = decomposed, decomposed
		}
	}
	if changed == "" || q.kb.mapped == nil {
		return nil
	}
	plan, err := (&Query{kb: q.kb, numbered: &other}).plan(ctx, engine)
	if err != nil {
		return err
	}
	return session.Answers(ctx, plan, func(ucq.Tuple) bool {
		q.kb.schema.options.warn(diag.Warningf(diag.Place{}, text.CodeDecomposed, "there are no answers only because the database stores accents as characters of their own").
			WithHelp(`write them as it does, with escapes: "%.200s"`, text.Escape(changed)))
		return false
	})
}
