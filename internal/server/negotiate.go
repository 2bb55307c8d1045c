package server

import (
	"context"
	"io"
	"mime"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"example.org/tql/internal/server/service"
)

// An offer is one form in which a result can be sent.
type offer struct {
	media string
	// name is what the parameter format calls it. Another name for an earlier offer's media type has none.
	name  string
	write resultWriter
}

type resultWriter func(context.Context, io.Writer, service.Query) error

// negotiate picks from offers, which are in the server's order of preference. A format that names
// one decides. Any other is ignored, since some clients add theirs to every request.
func negotiate(offers []offer, format string, accept []string) (offer, error) {
	if i := slices.IndexFunc(offers, func(o offer) bool { return format == o.name || format == o.media }); format != "" && i >= 0 {
		return offers[i], nil
	}
	ranges := parseAccept(strings.Join(accept, ","))
	var best offer
	var bestMatch match
	var types []string
	for _, o := range offers {
		if m := matchOf(ranges, o.media); m.quality > bestMatch.quality || m.quality == bestMatch.quality && m.precision > bestMatch.precision {
			best, bestMatch = o, m
		}
		if o.name != "" && !slices.Contains(types, o.media) {
			types = append(types, o.media)
		}
	}
	if bestMatch.quality == 0 {
		return offer{}, refusal{http.StatusNotAcceptable,
			problem("the result of this query has no form that the Accept header allows").WithHelp("its forms are %s", strings.Join(types, ", "))}
	}
	return best, nil
}

// parseAccept returns the quality of each media range. It leaves out those that it cannot read.
func parseAccept(header string) map[string]float64 {
	if strings.Trim(header, ", \t") == "" {
		header = "*/*"
	}
	ranges := map[string]float64{}
	for item := range strings.SplitSeq(header, ",") {
		media, attributes, err := mime.ParseMediaType(item)
		quality := 1.0
		if text, given := attributes["q"]; given {
			quality, err = strconv.ParseFloat(text, 64)
		}
		if err == nil && quality >= 0 && quality <= 1 {
			ranges[media] = max(ranges[media], quality)
		}
	}
	return ranges
}

// A match is the quality of the most precise range that covers a media type.
type match struct {
	quality   float64
	precision int
}

func matchOf(ranges map[string]float64, media string) (m match) {
	major, _, _ := strings.Cut(media, "/")
	for precision, name := range []string{"*/*", major + "/*", media} {
		if quality, found := ranges[name]; found {
			m = match{quality, precision}
		}
	}
	return m
}
