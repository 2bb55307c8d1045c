package main

import (
	"cmp"
	"context"
	"errors"
	"log"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"time"

	"example.org/tql"
	"example.org/tql/internal/diag"
	"example.org/tql/internal/server"
)

const tokenVariable = "TQL_TOKEN"

type serveCommand struct {
	knowledgeFlags
	Store        string        `placeholder:"STORE" help:"A store of temporal RDF, in the place of an ontology and its data."`
	NoCheck      bool          `help:"Do not check first that the data is consistent."`
	Listen       string        `default:"127.0.0.1:7878" placeholder:"HOST:PORT" help:"The address to listen on (${default}). Port 0 is any that is free."`
	Example      []string      `sep:"none" placeholder:"FILE" help:"A query for the workbench to offer. May be repeated."`
	TokenFile    string        `placeholder:"FILE" help:"A file with the bearer token that clients must send. By default the token is $$TQL_TOKEN, if that is set."`
	CORS         []string      `name:"cors" sep:"none" placeholder:"ORIGIN" help:"A site whose pages may send queries, or * for all. May be repeated."`
	AllowHost    []string      `sep:"none" placeholder:"NAME" help:"A name to answer to, besides localhost. May be repeated."`
	MaxRequest   int           `default:"${max_request}" placeholder:"BYTES" help:"The largest request (${default})."`
	QueryTimeout time.Duration `default:"${query_timeout}" placeholder:"DURATION" help:"The longest time for one query (${default})."`
	MaxQueries   int           `default:"${max_queries}" placeholder:"N" help:"The most queries that run at once (${default})."`
	MaxHeld      *int          `placeholder:"N" help:"The most solutions that a query in SPARQL keeps in memory (a million)."`
}

func (*serveCommand) Help() string {
	return "Example:\n\n    tql serve -t fleet.tql --db fleet.db -m mapping.yaml"
}

func (c *serveCommand) Run(in *invocation) error {
	options, err := c.serveOptions(in)
	if err != nil {
		return err
	}
	hasKnowledge := len(c.TBox)+len(c.Data) > 0 || c.DB != "" || c.Mapping != ""
	switch {
	case hasKnowledge == (c.Store != ""):
		return usage("give either an ontology with its data, or a store").WithHelp("use -t TBOX with -d FILE or with --db DSN -m MAPPING, or else --store STORE")
	case hasKnowledge:
		return in.withKnowledge(c.knowledgeFlags, func(kb *tql.KnowledgeBase) error { return c.serve(in, kb.Handler, options) })
	case c.NoCheck:
		return usage("--no-check goes with an ontology, not a store")
	}
	return in.withGraph(graphFlags{Store: c.Store, readFlags: readFlags{unitFlag: c.unitFlag}}, func(g *tql.Graph) error {
		return c.serve(in, g.Handler, options)
	})
}

func (c *serveCommand) serveOptions(in *invocation) (tql.ServeOptions, error) {
	if c.MaxRequest < 1 || c.QueryTimeout <= 0 || c.MaxQueries < 1 || c.MaxHeld != nil && *c.MaxHeld < 1 {
		return tql.ServeOptions{}, usage("--max-request, --query-timeout, --max-queries and --max-held must be more than 0")
	}
	token, tokenErr := c.token()
	examples, err := in.readFiles(c.Example)
	return tql.ServeOptions{
		AnswerOptions: tql.AnswerOptions{NoCheck: c.NoCheck}, Token: token, Origins: c.CORS, Hosts: c.AllowHost,
		MaxRequest: c.MaxRequest, QueryTimeout: c.QueryTimeout, MaxQueries: c.MaxQueries, MaxHeld: *cmp.Or(c.MaxHeld, new(0)),
		Title: c.title(), Examples: examples, Log: log.New(in.stderr, "", log.LstdFlags),
	}, cmp.Or(tokenErr, err)
}

// token refuses one that is given but empty, which is more likely a slip than a wish for an open server.
func (c *serveCommand) token() (string, error) {
	token, given := os.LookupEnv(tokenVariable)
	if c.TokenFile != "" {
		file, err := tql.ReadFile(c.TokenFile)
		if err != nil {
			return "", err
		}
		token, given = file.Text, true
	}
	if token = strings.TrimSpace(token); given && token == "" {
		return "", usage("the token in %s is empty", cmp.Or(c.TokenFile, tokenVariable))
	}
	return token, nil
}

// title is the name of a file, and never part of a URL, which may hold a password.
func (c *serveCommand) title() string {
	switch {
	case len(c.TBox) > 0:
		return filepath.Base(c.TBox[0])
	case len(c.Data) > 0:
		return filepath.Base(c.Data[0])
	case c.Mapping != "":
		return filepath.Base(c.Mapping)
	case strings.Contains(c.Store, "://"):
		return "PostgreSQL store"
	}
	return filepath.Base(c.Store)
}

func (c *serveCommand) serve(in *invocation, newHandler func(tql.ServeOptions) (http.Handler, error), options tql.ServeOptions) error {
	handler, err := newHandler(options)
	if err != nil {
		return err
	}
	// The net package would take an empty address for every interface.
	if _, _, err := net.SplitHostPort(c.Listen); err != nil {
		return usage("--listen: %q is not a host and a port", c.Listen).WithHelp("write one such as 127.0.0.1:7878")
	}
	listener, err := new(net.ListenConfig).Listen(in.ctx, "tcp", c.Listen)
	if err != nil {
		return usage("%v", err).WithHelp("choose another address with --listen; port 0 is any that is free")
	}
	if address, ok := listener.Addr().(*net.TCPAddr); ok && !address.IP.IsLoopback() && options.Token == "" {
		in.warn(diag.Warningf(diag.Place{}, "open-server", "anyone who can reach %s can read all the data", address).
			WithHelp("set a token with --token-file or %s", tokenVariable))
	}
	in.note("listening on http://" + listener.Addr().String() + "/ (SPARQL at /sparql)")
	if err := server.Run(in.ctx, listener, handler, options.Log); err != nil {
		return err
	}
	// A signal is how a server is meant to end.
	if cause := context.Cause(in.ctx); !errors.Is(cause, errInterrupted) {
		return cause
	}
	return nil
}
