package dl

import "testing"

// FuzzResponse checks that a response is either refused or answers every question.
func FuzzResponse(f *testing.F) {
	const start = `<R><KB/><OK/><BooleanResponse result="true"/>`
	f.Add(`<R><KB/><OK/><BooleanResponse result="false"/></R>`)
	f.Add(start + `<ClassHierarchy><ClassSubClassesPair><ClassSynset><Class IRI="A"/></ClassSynset><S><Class IRI="B"/></S></ClassSubClassesPair></ClassHierarchy>` +
		`<Classes><Class IRI="A"/></Classes><IndividualSynonyms/><SetOfIndividuals><I IRI="a"/></SetOfIndividuals></R>`)
	f.Add(start + `<ClassHierarchy><ClassSubClassesPair IRI="A"/></ClassHierarchy></R>`)
	f.Fuzz(func(t *testing.T, response string) {
		s, err := solutionOf(Problem{Individuals: []Name{"a"}, ObjectProperties: []Name{"p"}}, quickFacts, []byte(response))
		if err == nil && s.Consistent && (len(s.Types["a"]) == 0 || len(s.Same["a"]) == 0) {
			t.Errorf("a question has no answer: %+v", s)
		}
	})
}
