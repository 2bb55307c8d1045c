package server

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net/http"
	"os"
	"time"

	"example.org/tql/internal/diag"
)

const (
	// A request waits for a slot for at most queueTime, among at most queueDepth for each slot.
	queueTime  = 2 * time.Second
	queueDepth = 16
	// lastWords is the time for telling a client why its query was stopped.
	lastWords = time.Second
)

// A gate bounds the requests that run, and those that wait to.
type gate struct{ running, waiting chan struct{} }

func newGate(slots int) gate {
	return gate{make(chan struct{}, slots), make(chan struct{}, slots*queueDepth)}
}

// enter reports whether it took a slot, which leave gives back.
func (g gate) enter(ctx context.Context) bool {
	select {
	case g.waiting <- struct{}{}:
		defer func() { <-g.waiting }()
	default:
		return false
	}
	select {
	case g.running <- struct{}{}:
		return true
	case <-time.After(queueTime):
	case <-ctx.Done():
	}
	return false
}

func (g gate) leave() { <-g.running }

// limited applies the three limits. The body is read first, so that a slow sender holds no slot.
func (s *server) limited(slots gate, next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, err := s.readBody(w, r)
		if err != nil {
			s.fail(w, r, err)
			return
		}
		if !slots.enter(r.Context()) {
			refuse(w, http.StatusServiceUnavailable, diag.Limitf(diag.Place{}, "the server is at its limit of queries at once, which is %d", s.MaxQueries).
				WithHelp("try again soon, or raise the limit with --max-queries"))
			return
		}
		defer slots.leave()

		deadline := time.Now().Add(s.QueryTimeout)
		ctx, cancel := context.WithDeadlineCause(r.Context(), deadline, s.timeLimit())
		defer cancel()
		r = r.WithContext(ctx)
		r.Body = io.NopCloser(bytes.NewReader(body))
		next.ServeHTTP(newTimedResponse(w, deadline), r)
	})
}

func (s *server) timeLimit() error {
	return diag.Limitf(diag.Place{}, "stopped at the time limit of %s", s.QueryTimeout).WithHelp("raise it with --query-timeout")
}

// outOfTime asks the clock, since a write that times out cancels the context just before its deadline would.
func outOfTime(ctx context.Context) bool {
	deadline, limited := ctx.Deadline()
	return limited && !time.Now().Before(deadline)
}

func (s *server) readBody(w http.ResponseWriter, r *http.Request) ([]byte, error) {
	tooLarge := refusal{http.StatusRequestEntityTooLarge,
		diag.Limitf(diag.Place{}, "the request is over the limit of %d bytes", s.MaxRequest).WithHelp("raise it with --max-request")}
	room := int64(s.MaxRequest - len(r.URL.RawQuery))
	if room < max(r.ContentLength, 0) {
		return nil, tooLarge
	}
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, room))
	if _, over := errors.AsType[*http.MaxBytesError](err); over {
		return nil, tooLarge
	}
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return nil, refusal{http.StatusRequestTimeout, problem("the body of the request came too slowly")}
	}
	if err != nil {
		return nil, problem("the body of the request cannot be read: %v", err)
	}
	return body, nil
}

// A timedResponse cannot be written past a deadline, so a client that stops reading loses its slot.
type timedResponse struct {
	http.ResponseWriter
	deadline time.Time
	extended bool
}

func newTimedResponse(w http.ResponseWriter, deadline time.Time) *timedResponse {
	_ = http.NewResponseController(w).SetWriteDeadline(deadline) // A writer with no deadlines is not a connection.
	return &timedResponse{ResponseWriter: w, deadline: deadline}
}

// Write extends the deadline once, for the message that says that it has passed.
func (w *timedResponse) Write(p []byte) (int, error) {
	if !w.extended && !time.Now().Before(w.deadline) {
		w.extended = true
		_ = http.NewResponseController(w.ResponseWriter).SetWriteDeadline(time.Now().Add(lastWords))
	}
	return w.ResponseWriter.Write(p)
}

func (w *timedResponse) Flush() { _ = http.NewResponseController(w.ResponseWriter).Flush() }

func (w *timedResponse) Unwrap() http.ResponseWriter { return w.ResponseWriter }
