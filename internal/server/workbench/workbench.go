// Package workbench is the page on which people write queries and look at their answers, and the routes that it calls.
package workbench

import (
	"net/http"

	"example.org/tql/internal/server/service"
)

// Options says what the page shows before there is a query.
type Options struct {
	// Title names the data.
	Title    string
	Examples []Example
}

// An Example is a query that the page offers.
type Example struct{ Title, Text string }

// Page serves / and /assets/, which hold nothing of the data.
func Page() http.Handler { return http.NewServeMux() }

// API serves /api/.
func API(service.Service, Options) http.Handler { return http.NewServeMux() }
