package server

import (
	"context"
	"errors"
	"log"
	"net"
	"net/http"
	"time"
)

const (
	// Once the server is told to stop, queries have drainTime to finish, and then cancelTime to say that they will not.
	drainTime  = 3 * time.Second
	cancelTime = 2 * time.Second
	// ShutdownTime is the longest that Run takes to return once its context has ended.
	ShutdownTime = drainTime + cancelTime
)

var errShutdown = errors.New("the server is shutting down")

// Run serves until the context ends, and then shuts down. It returns an error only if the listener fails.
func Run(ctx context.Context, listener net.Listener, handler http.Handler, errorLog *log.Logger) error {
	requests, cancel := context.WithCancelCause(context.WithoutCancel(ctx))
	defer cancel(errShutdown)
	s := &http.Server{
		Handler: handler, ErrorLog: errorLog, BaseContext: func(net.Listener) context.Context { return requests },
		ReadHeaderTimeout: 10 * time.Second, ReadTimeout: 30 * time.Second, IdleTimeout: 2 * time.Minute,
		// A route that reaches data puts its own time limit in the place of this.
		WriteTimeout: time.Minute,
		// With this room, a URL just over the default limit gets the refusal that names the flag.
		MaxHeaderBytes: 2 * DefaultMaxRequest,
	}
	defer func() { _ = s.Close() }() // Only connections that are stuck are left by then.
	failed := make(chan error, 1)
	go func() { failed <- s.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	defer time.AfterFunc(drainTime, func() { cancel(errShutdown) }).Stop()
	patience, stop := context.WithTimeout(context.Background(), ShutdownTime)
	defer stop()
	_ = s.Shutdown(patience)
	return nil
}
