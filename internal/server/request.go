package server

import (
	"io"
	"mime"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"unicode/utf8"

	"example.org/tql/internal/text"
)

const (
	queryMethods = "GET, HEAD, POST"

	formType   = "application/x-www-form-urlencoded"
	sparqlType = "application/sparql-query"
	rulesType  = "text/plain"
)

var errUpdate = problem("this server only reads, and takes no SPARQL Update").WithHelp("change a store with `tql graph load` and `tql graph remove`")

// readQuery returns the query and the parameters of a request in any of the protocol's three
// forms. A body that is the query itself must have one of the direct types.
func readQuery(w http.ResponseWriter, r *http.Request, direct ...string) (query string, parameters url.Values, err error) {
	if parameters, err = parseParameters(r.URL.RawQuery); err != nil {
		return "", nil, err
	}
	switch r.Method {
	case http.MethodGet, http.MethodHead:
	case http.MethodPost:
		if err := addBody(parameters, r, direct); err != nil {
			return "", nil, err
		}
	default:
		return "", nil, wrongMethod(w, queryMethods)
	}
	if parameters.Has("update") {
		return "", nil, errUpdate
	}
	for _, name := range []string{"default-graph-uri", "named-graph-uri"} {
		// Forms send the field even when it is left empty.
		if strings.Join(parameters[name], "") != "" {
			return "", nil, problem("%s is not supported: this server has one graph, and fetches no other", name).WithHelp("leave the parameter out")
		}
	}
	switch queries := parameters["query"]; {
	case len(queries) > 1:
		return "", nil, problem("the request has %d queries; send one", len(queries))
	case len(queries) == 0 || strings.TrimSpace(queries[0]) == "":
		return "", nil, problem("the request has no query").WithHelp("send it as the parameter query, or POST it as %s; the workbench is at /", direct[0])
	case !utf8.ValidString(queries[0]):
		return "", nil, problem("the query is not in UTF-8")
	}
	// As in a file, neither a byte order mark nor the kind of line end is part of the text.
	return text.UnixLines(strings.TrimPrefix(parameters.Get("query"), "\ufeff")), parameters, nil
}

func wrongMethod(w http.ResponseWriter, allowed string) error {
	w.Header().Set("Allow", allowed)
	return refusal{http.StatusMethodNotAllowed, problem("the methods of this route are %s", allowed)}
}

func parseParameters(encoded string) (url.Values, error) {
	// A semicolon is common in SPARQL, and separates nothing in a form.
	parameters, err := url.ParseQuery(strings.ReplaceAll(encoded, ";", "%3B"))
	if err != nil {
		return nil, problem("the parameters cannot be read: %v", err).WithHelp("percent-encode them, as curl's --data-urlencode does")
	}
	return parameters, nil
}

func addBody(parameters url.Values, r *http.Request, direct []string) error {
	media, attributes, err := mime.ParseMediaType(r.Header.Get("Content-Type"))
	switch charset, coding := strings.ToLower(attributes["charset"]), r.Header.Get("Content-Encoding"); {
	case media == "application/sparql-update":
		return errUpdate
	case err != nil || media != formType && !slices.Contains(direct, media):
		return refusal{http.StatusUnsupportedMediaType, problem("the Content-Type must be %s or %s", strings.Join(direct, ", "), formType)}
	case !slices.Contains([]string{"", "utf-8", "utf8", "us-ascii"}, charset):
		return refusal{http.StatusUnsupportedMediaType, problem("the charset must be UTF-8")}
	case coding != "" && coding != "identity":
		return refusal{http.StatusUnsupportedMediaType, problem("the body must not be compressed")}
	}
	body, err := io.ReadAll(r.Body)
	if err != nil {
		return err
	}
	if media != formType {
		parameters.Add("query", string(body))
		return nil
	}
	form, err := parseParameters(string(body))
	for name, values := range form {
		parameters[name] = append(parameters[name], values...)
	}
	return err
}
