package workbench

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/server/service"
)

// API serves /api/. A request that the page would never send is refused with a status and plain text.
// What is wrong with a query or the data is a reply like any other, which has problems.
func API(s service.Service, options Options) http.Handler {
	a := api{s, options}
	mux := http.NewServeMux()
	mux.HandleFunc("GET /api/info", a.info)
	mux.HandleFunc("POST /api/check", a.replying(check))
	mux.HandleFunc("POST /api/rewriting", a.replying(rewriting))
	mux.HandleFunc("POST /api/explain", a.replying(explain))
	mux.HandleFunc("POST /api/run", a.run)
	return mux
}

type api struct {
	service service.Service
	options Options
}

// A request is about one query.
type request struct {
	Text     string           `json:"text"`
	Language service.Language `json:"language"`
	// To is the rewriting that is wanted, and Row the answer to explain.
	To  service.Rewriting `json:"to"`
	Row []cell            `json:"row"`
}

// A reply has what was asked for, or else problems. Those that come with a Head are warnings.
type reply struct {
	Info        *info                `json:"info,omitempty"`
	Head        *head                `json:"head,omitempty"`
	Rewriting   *string              `json:"rewriting,omitempty"`
	Explanation *service.Explanation `json:"explanation,omitempty"`
	End         *end                 `json:"end,omitempty"`
	Problems    []problem            `json:"problems,omitempty"`
}

type head struct {
	Language   service.Language    `json:"language"`
	Form       service.Form        `json:"form"`
	Columns    []string            `json:"columns"`
	Periods    [][2]int            `json:"periods"`
	Unit       string              `json:"unit"`
	Rewritings []service.Rewriting `json:"rewritings"`
}

// list keeps an empty list from becoming JSON's null.
func list[T any](items []T) []T { return append([]T{}, items...) }

func headReply(q service.Query, text string) reply {
	h := q.Head()
	return reply{
		Head:     &head{h.Language, h.Form, list(h.Columns), list(h.Periods), h.Unit.String(), list(h.Rewritings)},
		Problems: placeAll(h.Warnings, text),
	}
}

// read decodes a request, or refuses it and returns false.
func read(w http.ResponseWriter, r *http.Request) (request, bool) {
	var req request
	err := json.NewDecoder(r.Body).Decode(&req)
	if err == nil && !slices.Contains([]service.Language{"", service.Rules, service.SPARQL}, req.Language) {
		err = fmt.Errorf("%q is not a language", req.Language)
	}
	if large, ok := errors.AsType[*http.MaxBytesError](err); ok {
		http.Error(w, fmt.Sprintf("the request is larger than the limit of %d bytes", large.Limit), http.StatusRequestEntityTooLarge)
	} else if err != nil {
		http.Error(w, "the request cannot be read: "+err.Error(), http.StatusBadRequest)
	}
	return req, err == nil
}

func setType(w http.ResponseWriter, mediaType string) {
	w.Header().Set("Content-Type", mediaType)
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.Header().Set("Cache-Control", "no-store")
}

func send(w http.ResponseWriter, r reply) {
	setType(w, "application/json")
	_ = json.NewEncoder(w).Encode(r) // It fails only if the client has left.
}

// replying makes a route of something that is asked about a prepared query.
func (a api) replying(ask func(context.Context, service.Query, request) (reply, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		req, ok := read(w, r)
		if !ok {
			return
		}
		var result reply
		q, err := a.service.Prepare(req.Text, req.Language)
		if err == nil {
			result, err = ask(r.Context(), q, req)
		}
		if err != nil {
			result = failure(r.Context(), err, req.Text)
		}
		send(w, result)
	}
}

func check(_ context.Context, q service.Query, req request) (reply, error) {
	return headReply(q, req.Text), nil
}

func rewriting(ctx context.Context, q service.Query, req request) (reply, error) {
	if !slices.Contains(q.Head().Rewritings, req.To) {
		return reply{}, diag.Errorf(diag.Place{}, "rewriting", "this query has no rewriting to %q", req.To)
	}
	text, err := q.Rewriting(ctx, req.To)
	return reply{Rewriting: &text}, err
}

func explain(ctx context.Context, q service.Query, req request) (reply, error) {
	if columns := len(q.Head().Columns); len(req.Row) != columns {
		return reply{}, diag.Errorf(diag.Place{}, "answer", "the row has %d values, but the query has %d columns", len(req.Row), columns)
	}
	row := make([]service.Value, len(req.Row))
	for i, c := range req.Row {
		row[i] = c.value()
	}
	explanation, err := q.Explain(ctx, row)
	return reply{Explanation: explanation}, err
}
