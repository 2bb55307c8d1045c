package tql

import (
	"cmp"
	"log"
	"net/http"
	"path/filepath"
	"strings"
	"time"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/server"
	"example.org/tql/internal/server/service"
	"example.org/tql/internal/server/workbench"
)

// ServeOptions says how to answer over HTTP. The zero value is the default. docs/serve.md describes the routes.
type ServeOptions struct {
	// AnswerOptions is for a knowledge base. A graph has no use for it.
	AnswerOptions
	// Token, unless it is empty, is the bearer token that every route that reaches data asks for.
	Token string
	// Origins are the sites, such as https://example.org, whose pages may ask. "*" is all of them.
	Origins []string
	// Hosts are the names that the server answers to, besides localhost and its address. With
	// none, only connections to loopback have their Host header checked.
	Hosts []string
	// MaxRequest bounds the bytes of a request's parameters and body. By default it is 1 MiB.
	MaxRequest int
	// QueryTimeout bounds the time to answer a query and send its result. By default it is a minute.
	QueryTimeout time.Duration
	// MaxQueries bounds the queries that run at once. By default it is 8.
	MaxQueries int
	// MaxHeld bounds the solutions that a query in SPARQL keeps in memory to join, sort or group. By default it is a million.
	MaxHeld int
	// Title names the data in the workbench.
	Title string
	// Examples are the queries that the workbench offers. The title of each is the comment on its first line, or else its name.
	Examples []File
	// Log gets the failures that are not the client's fault. By default it is the standard logger.
	Log *log.Logger
}

// Handler returns the SPARQL endpoint and the workbench of the knowledge base, which must stay open
// while it is in use. Timeouts for reading requests are left to the http.Server.
func (kb *KnowledgeBase) Handler(options ServeOptions) (http.Handler, error) {
	data := kb.service(options.AnswerOptions)
	data.maxHeld = cmp.Or(options.MaxHeld, data.maxHeld)
	return options.handler(data)
}

// Handler is KnowledgeBase.Handler for a graph, which answers SPARQL alone.
func (g *Graph) Handler(options ServeOptions) (http.Handler, error) {
	data := g.service()
	data.maxHeld = cmp.Or(options.MaxHeld, data.maxHeld)
	return options.handler(data)
}

func (o ServeOptions) handler(data service.Service) (http.Handler, error) {
	if min(o.MaxRequest, o.MaxQueries, o.MaxHeld) < 0 || o.QueryTimeout < 0 {
		return nil, diag.Errorf(diag.Place{}, "usage", "a limit cannot be negative")
	}
	page := workbench.Options{Title: o.Title}
	for _, example := range o.Examples {
		page.Examples = append(page.Examples, workbench.Example{Title: exampleTitle(example), Text: example.Text})
	}
	return server.New(data, server.Options{
		Token: o.Token, Origins: o.Origins, Hosts: o.Hosts,
		MaxRequest: o.MaxRequest, QueryTimeout: o.QueryTimeout, MaxQueries: o.MaxQueries, Workbench: page, Log: o.Log,
	})
}

func exampleTitle(example File) string {
	first, _, _ := strings.Cut(strings.TrimSpace(example.Text), "\n")
	if title := strings.TrimSpace(strings.TrimLeft(first, "#")); strings.HasPrefix(first, "#") && title != "" {
		return title
	}
	return strings.TrimSuffix(filepath.Base(example.Name), filepath.Ext(example.Name))
}
