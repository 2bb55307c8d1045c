package workbench

import (
	"encoding/json"
	"errors"
	"net/http"
	"time"

	"example.org/tql/internal/server/service"
	"example.org/tql/rdf"
	"example.org/tql/timeline"
)

const (
	// maxRows is how many answers the page is given, since it keeps them all in memory.
	maxRows = 500_000
	// flushEvery lets the page show the first answers of a slow query.
	flushEvery = 100 * time.Millisecond
)

// A cell is a service.Value on its way to the page, or back.
type cell struct {
	Text string `json:"text"`
	Term *term  `json:"term,omitempty"`
	// Instant is a string in JSON, whose numbers a browser rounds beyond 2^53.
	Instant *timeline.Instant `json:"instant,omitempty,string"`
}

type term struct {
	Kind     rdf.Kind `json:"kind,omitempty"`
	Text     string   `json:"text"`
	Datatype string   `json:"datatype,omitempty"`
	Language string   `json:"language,omitempty"`
}

func (c cell) value() service.Value {
	return service.Value{Text: c.Text, Term: (*rdf.Term)(c.Term), Instant: c.Instant}
}

// An end says that nothing went wrong. Capped says that there are more answers than were sent.
type end struct {
	Rows   int  `json:"rows"`
	Capped bool `json:"capped"`
}

var errCapped = errors.New("the page has all the rows that it keeps")

// run streams lines of JSON: a reply with the head, an array for each answer, and a reply with the end or
// with problems. The status is sent long before the outcome is known, so only the last line tells it.
func (a api) run(w http.ResponseWriter, r *http.Request) {
	req, ok := read(w, r)
	if !ok {
		return
	}
	setType(w, "application/x-ndjson")
	last, err := a.stream(w, r, req)
	if err != nil {
		last = failure(r.Context(), err, req.Text)
	}
	_ = json.NewEncoder(w).Encode(last) // It fails only if the client has left.
}

// stream writes all lines but the last, which it returns.
func (a api) stream(w http.ResponseWriter, r *http.Request, req request) (reply, error) {
	q, err := a.service.Prepare(req.Text, req.Language)
	if err != nil {
		return reply{}, err
	}
	lines := json.NewEncoder(w)
	var flushed time.Time
	flush := func() {
		if time.Since(flushed) >= flushEvery {
			_ = http.NewResponseController(w).Flush() // Unflushed lines only come later.
			flushed = time.Now()
		}
	}
	if err := lines.Encode(headReply(q, req.Text)); err != nil {
		return reply{}, err
	}
	flush()
	rows, cells := 0, []cell{}
	err = q.Rows(r.Context(), func(row []service.Value) error {
		if rows == maxRows {
			return errCapped
		}
		rows++
		cells = cells[:0]
		for _, v := range row {
			cells = append(cells, cell{v.Text, (*term)(v.Term), v.Instant})
		}
		defer flush()
		return lines.Encode(cells)
	})
	capped := errors.Is(err, errCapped)
	if err != nil && !capped {
		return reply{}, err
	}
	return reply{End: &end{rows, capped}}, nil
}
