package server

import (
	"fmt"
	"net"
	"net/http"
	"strconv"
	"strings"

	"example.org/tql/internal/diag"
)

// A response knows whether its status has been sent.
type response struct {
	http.ResponseWriter
	begun bool
}

func (w *response) WriteHeader(status int) {
	w.begun = true
	w.ResponseWriter.WriteHeader(status)
}

func (w *response) Write(p []byte) (int, error) {
	w.begun = true
	return w.ResponseWriter.Write(p)
}

func (w *response) Flush() {
	w.begun = true
	_ = http.NewResponseController(w.ResponseWriter).Flush() // The next write has the error.
}

func (w *response) Unwrap() http.ResponseWriter { return w.ResponseWriter }

// abort breaks the connection, so that no client takes a part of an answer for the whole. It does not return.
func (w *response) abort(r *http.Request) {
	// In HTTP/1.0, which some proxies speak, an orderly close is how a whole answer ends. A reset is not.
	if !r.ProtoAtLeast(1, 1) {
		if conn, _, err := http.NewResponseController(w).Hijack(); err == nil {
			if tcp, ok := conn.(*net.TCPConn); ok {
				_ = tcp.SetLinger(0)
			}
			_ = conn.Close()
		}
	}
	panic(http.ErrAbortHandler)
}

// heldBytes is how much of a result is held back, so that an early error can have its own status.
const heldBytes = 64 << 10

// A heldResponse sends nothing until it has more than heldBytes, or is finished.
type heldResponse struct {
	http.ResponseWriter
	held     []byte
	released bool
}

func (w *heldResponse) Write(p []byte) (int, error) {
	if !w.released {
		if len(w.held)+len(p) <= heldBytes {
			w.held = append(w.held, p...)
			return len(p), nil
		}
		if err := w.release(); err != nil {
			return 0, err
		}
	}
	return w.ResponseWriter.Write(p)
}

func (w *heldResponse) release() error {
	held := w.held
	w.held, w.released = nil, true
	_, err := w.ResponseWriter.Write(held)
	return err
}

func (w *heldResponse) finish() error {
	if w.released {
		return nil
	}
	w.Header().Set("Content-Length", strconv.Itoa(len(w.held)))
	return w.release()
}

const (
	warningHeader = "Tql-Warning"
	// Proxies and clients refuse a response whose headers take more than some kilobytes.
	maxWarnings     = 8
	maxWarningBytes = 300
)

func addWarnings(header http.Header, warnings []diag.Diagnostic) {
	for i, warning := range warnings {
		if i == maxWarnings {
			header.Add(warningHeader, fmt.Sprintf("and %d more", len(warnings)-i))
			return
		}
		text := warning.Message
		if warning.At.File != "" {
			text = warning.At.String() + ": " + text
		}
		header.Add(warningHeader, headerText(text))
	}
}

// headerText percent-encodes what a header cannot hold, and the comma, with which clients join repeated headers.
func headerText(text string) string {
	var b strings.Builder
	for _, r := range text {
		if b.Len() >= maxWarningBytes {
			return b.String() + "..."
		}
		for _, c := range []byte(string(r)) {
			if c < ' ' || c > '~' || c == '%' || c == ',' {
				fmt.Fprintf(&b, "%%%02X", c)
			} else {
				b.WriteByte(c)
			}
		}
	}
	return b.String()
}
