// Package server answers queries over HTTP: the SPARQL 1.1 Protocol, its like for queries in rules, and the workbench.
//
// A request that may reach data passes these guards in turn: its Host, its origin, its token, its
// size, a free slot, and the time limit. docs/serve.md has the routes and their statuses.
package server

import (
	"cmp"
	"errors"
	"fmt"
	"log"
	"net/http"
	"runtime/debug"
	"time"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/server/service"
	"example.org/tql/internal/server/workbench"
)

// The limits for which Options has zero.
const (
	DefaultMaxRequest   = 1 << 20
	DefaultQueryTimeout = time.Minute
	DefaultMaxQueries   = 8
)

// Options is tql.ServeOptions, which describes the fields.
type Options struct {
	Token          string
	Origins, Hosts []string
	MaxRequest     int
	QueryTimeout   time.Duration
	MaxQueries     int
	Workbench      workbench.Options
	Log            *log.Logger
}

type server struct {
	Options
	data   service.Service
	access *access
	routes *http.ServeMux
}

// New returns the handler of every route. Its error is a diagnostic about the options.
func New(data service.Service, options Options) (http.Handler, error) {
	options.MaxRequest = cmp.Or(options.MaxRequest, DefaultMaxRequest)
	options.QueryTimeout = cmp.Or(options.QueryTimeout, DefaultQueryTimeout)
	options.MaxQueries = cmp.Or(options.MaxQueries, DefaultMaxQueries)
	options.Log = cmp.Or(options.Log, log.Default())
	access, err := newAccess(options)
	if err != nil {
		return nil, err
	}
	s := &server{Options: options, data: data, access: access, routes: http.NewServeMux()}

	// What is cheap has slots of its own, so that long queries do not starve an editor or a health check.
	queries, chores := newGate(options.MaxQueries), newGate(options.MaxQueries)
	api := workbench.API(data, options.Workbench)
	for path, handler := range map[string]http.Handler{
		"/sparql":    s.limited(queries, s.answers(service.SPARQL)),
		"/query":     s.limited(queries, s.answers(service.Rules)),
		"/rewrite":   s.limited(queries, s.route(s.rewrite)),
		"/api/":      s.limited(queries, api),
		"/api/check": s.limited(chores, api),
		"/api/info":  s.limited(chores, api),
	} {
		s.routes.Handle(path, access.fromKnownOrigin(access.withToken(handler)))
	}
	s.routes.Handle("/health", access.fromKnownOrigin(s.health(chores)))
	s.routes.Handle("/", workbench.Page())
	return s, nil
}

func (s *server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	tracked := &response{ResponseWriter: w}
	defer s.survive(tracked, r)
	w.Header().Set("X-Content-Type-Options", "nosniff")
	if err := s.access.checkHost(r); err != nil {
		refuse(w, http.StatusForbidden, err)
		return
	}
	s.routes.ServeHTTP(tracked, r)
}

// survive ends a request that panicked: with a status if there is still time, and otherwise by breaking the connection.
func (s *server) survive(w *response, r *http.Request) {
	cause := recover()
	if cause == nil {
		return
	}
	if err, _ := cause.(error); !errors.Is(err, http.ErrAbortHandler) {
		s.Log.Printf("%s: panic: %s\n%s", diag.Printable(r.URL.Path), diag.Printable(fmt.Sprint(cause)), debug.Stack())
		if !w.begun {
			refuse(w, http.StatusInternalServerError, problem("a fault in tql ended this request; the server's log has the details"))
			return
		}
	}
	w.abort(r)
}

func problem(format string, args ...any) diag.Diagnostic {
	return diag.Errorf(diag.Place{}, "usage", format, args...)
}
