package server

import (
	"context"
	"io"
	"net/http"
	"slices"
	"strings"
	"time"

	"example.org/tql/internal/server/service"
)

const plainText = "text/plain; charset=utf-8"

// answers is the route for the queries of a language.
func (s *server) answers(language service.Language) http.Handler {
	direct := sparqlType
	if language == service.Rules {
		direct = rulesType
	}
	return s.route(func(w http.ResponseWriter, r *http.Request) error {
		text, parameters, err := readQuery(w, r, direct)
		if err != nil {
			return err
		}
		query, err := s.data.Prepare(text, language)
		if err != nil {
			return err
		}
		head := query.Head()
		addWarnings(w.Header(), head.Warnings)
		w.Header().Add("Vary", "Accept")
		chosen, err := negotiate(offersFor(head), parameters.Get("format"), r.Header.Values("Accept"))
		if err != nil {
			return err
		}
		w.Header().Set("Content-Type", chosen.media)
		if strings.HasPrefix(chosen.media, "text/") {
			w.Header().Set("Content-Type", chosen.media+"; charset=utf-8")
		}
		return chosen.write(r.Context(), w, query)
	})
}

func (s *server) rewrite(w http.ResponseWriter, r *http.Request) error {
	text, parameters, err := readQuery(w, r, rulesType, sparqlType)
	if err != nil {
		return err
	}
	to := service.SQL
	if parameters.Has("to") {
		to = service.Rewriting(parameters.Get("to"))
	}
	if !slices.Contains([]service.Rewriting{service.SQL, service.Plan, service.UCQ}, to) {
		return problem("there is no rewriting %.40q", to).WithHelp("the parameter to is sql, plan or ucq")
	}
	query, err := s.data.Prepare(text, "")
	if err != nil {
		return err
	}
	addWarnings(w.Header(), query.Head().Warnings)
	rewriting, err := query.Rewriting(r.Context(), to)
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", plainText)
	_, err = io.WriteString(w, rewriting)
	return err
}

// health tells anyone that the server is alive, and those who have the token whether its data can be reached.
func (s *server) health(slots gate) http.Handler {
	report := func(state string, check func(context.Context) error) http.Handler {
		return s.route(func(w http.ResponseWriter, r *http.Request) error {
			if r.Method != http.MethodGet && r.Method != http.MethodHead {
				return wrongMethod(w, "GET, HEAD")
			}
			if err := check(r.Context()); err != nil {
				return unreachable(err)
			}
			w.Header().Set("Content-Type", plainText)
			_, err := io.WriteString(w, state+"\n")
			return err
		})
	}
	alive, ready := report("alive", func(context.Context) error { return nil }), s.limited(slots, report("ok", s.ping))
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if s.access.hasToken(r) {
			ready.ServeHTTP(w, r)
		} else {
			alive.ServeHTTP(w, r)
		}
	})
}

const pingTime = 5 * time.Second

func (s *server) ping(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, pingTime)
	defer cancel()
	return s.data.Ping(ctx)
}
