package server

import (
	"context"
	"errors"
	"net/http"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/server/service"
	"example.org/tql/rdf/trdf"
)

// A refusal is an error that knows its status.
type refusal struct {
	status int
	error
}

// refuse answers in plain text, which is what the command would print.
func refuse(w http.ResponseWriter, status int, why error) {
	if status == http.StatusServiceUnavailable {
		w.Header().Set("Retry-After", "1")
	}
	http.Error(w, why.Error(), status)
}

// route serves what write writes, or else its error.
func (s *server) route(write func(http.ResponseWriter, *http.Request) error) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		held := &heldResponse{ResponseWriter: w}
		err := write(held, r)
		if err == nil {
			err = held.finish()
		}
		if err == nil {
			return
		}
		if !held.released {
			s.fail(w, r, err)
			return
		}
		// The client cannot be told why, so the log is the only place for it.
		if left := errors.Is(context.Cause(r.Context()), context.Canceled) && !outOfTime(r.Context()); !left {
			s.Log.Printf("%s: an answer was broken off: %v", r.URL.Path, s.classify(r.Context(), err))
		}
		panic(http.ErrAbortHandler)
	})
}

func (s *server) fail(w http.ResponseWriter, r *http.Request, err error) {
	why := s.classify(r.Context(), err)
	if why.status == http.StatusInternalServerError {
		s.Log.Printf("%s: %v", r.URL.Path, why)
	}
	refuse(w, why.status, why)
}

// classify says whose fault an error is. The backends' errors never hold a password, so they can be shown.
func (s *server) classify(ctx context.Context, err error) refusal {
	if known, ok := errors.AsType[refusal](err); ok {
		return known
	}
	switch {
	case outOfTime(ctx):
		return refusal{http.StatusGatewayTimeout, s.timeLimit()}
	case ctx.Err() != nil:
		return refusal{http.StatusServiceUnavailable, problem("%v", context.Cause(ctx))}
	case errors.Is(err, trdf.ErrUnwritable):
		return refusal{http.StatusNotAcceptable, problem("%v", err).WithHelp("SELECT the values instead")}
	}
	if _, ok := errors.AsType[*service.Inconsistency](err); ok {
		return refusal{http.StatusConflict, problem("%v", err).WithHelp("`tql check` lists the violations; a server started with --no-check answers in spite of them")}
	}
	if found, ok := errors.AsType[diag.Diagnostic](err); ok {
		switch {
		case found.Severity == diag.Limit:
			return refusal{http.StatusUnprocessableEntity, err}
		case found.Code == notXML:
			return refusal{http.StatusNotAcceptable, err}
		case found.At.File == "" || found.At.File == "query":
			return refusal{http.StatusBadRequest, err}
		}
		// It is about the mapping or the data, which the client cannot mend.
		return refusal{http.StatusInternalServerError, err}
	}
	if s.ping(ctx) != nil {
		return unreachable(err)
	}
	return refusal{http.StatusInternalServerError, problem("%v", err)}
}

func unreachable(cause error) refusal {
	return refusal{http.StatusServiceUnavailable, problem("the database cannot be reached: %v", cause)}
}
