// Package workbench is the page on which people write queries and look at their answers, and the routes that it calls.
package workbench

import (
	"embed"
	"net/http"
)

// Options says what the page shows before there is a query.
type Options struct {
	// Title names the data.
	Title    string
	Examples []Example
}

// An Example is a query that the page offers.
type Example struct{ Title, Text string }

//go:embed index.html assets
var files embed.FS

// policy lets the page load and call nothing but its own server. With trusted types required and none
// allowed, the browser refuses to parse any string as markup.
const policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'"

// Page serves / and /assets/, which hold nothing of the data.
func Page() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /{$}", func(w http.ResponseWriter, r *http.Request) { serveFile(w, r, "index.html") })
	mux.HandleFunc("GET /assets/{name}", func(w http.ResponseWriter, r *http.Request) { serveFile(w, r, "assets/"+r.PathValue("name")) })
	return mux
}

func serveFile(w http.ResponseWriter, r *http.Request, name string) {
	w.Header().Set("Content-Security-Policy", policy)
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.Header().Set("Referrer-Policy", "no-referrer")
	// The modules of two versions must never meet in one page.
	w.Header().Set("Cache-Control", "no-cache")
	http.ServeFileFS(w, r, files, name)
}
