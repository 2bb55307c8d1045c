package server

import (
	"crypto/sha256"
	"crypto/subtle"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
)

// access decides who may ask.
type access struct {
	// token is a hash, so that the time of a comparison does not show even the length. It is nil if there is none.
	token          *[sha256.Size]byte
	origins, hosts []string
}

func newAccess(options Options) (*access, error) {
	a := &access{}
	if options.Token != "" {
		if strings.ContainsFunc(options.Token, func(r rune) bool { return r <= ' ' || r > '~' }) {
			return nil, problem("the token must be printable ASCII with no spaces, or no client could send it")
		}
		a.token = new(sha256.Sum256([]byte(options.Token)))
	}
	for _, text := range options.Origins {
		origin, ok := originOf(text)
		if !ok {
			return nil, problem("--cors: %q is not an origin", text).WithHelp("write one such as https://example.org or http://localhost:8888, or * for all")
		}
		a.origins = append(a.origins, origin)
	}
	for _, host := range options.Hosts {
		if hostName(host) == "" || strings.ContainsAny(host, "/*, ") {
			return nil, problem("--allow-host: %q is not the name of a host", host).WithHelp("write one such as data.example.org")
		}
		a.hosts = append(a.hosts, hostName(host))
	}
	return a, nil
}

// originOf spells an origin as browsers do.
func originOf(text string) (origin string, ok bool) {
	if text == "*" {
		return text, true
	}
	origin = strings.ToLower(strings.TrimSuffix(text, "/"))
	u, err := url.Parse(origin)
	if err != nil || u.Host == "" || strings.Contains(u.Host, "*") || origin != u.Scheme+"://"+u.Host {
		return "", false
	}
	return strings.TrimSuffix(origin, map[string]string{"http": ":80", "https": ":443"}[u.Scheme]), true
}

func hostName(host string) string {
	if name, _, err := net.SplitHostPort(host); err == nil {
		host = name
	}
	return strings.ToLower(strings.TrimSuffix(strings.Trim(host, "[]"), "."))
}

// checkHost stops DNS rebinding, in which a web page has its own name resolve to this machine.
// Beyond loopback the server's names are not known, unless they were given.
func (a *access) checkHost(r *http.Request) error {
	local, isTCP := r.Context().Value(http.LocalAddrContextKey).(*net.TCPAddr)
	if len(a.hosts) == 0 && (!isTCP || !local.IP.IsLoopback()) {
		return nil
	}
	name := hostName(r.Host)
	if name == "localhost" || slices.Contains(a.hosts, name) {
		return nil
	}
	if ip, err := netip.ParseAddr(name); err == nil && (ip.IsLoopback() || ip.IsUnspecified() || isTCP && local.IP.Equal(ip.AsSlice())) {
		return nil
	}
	return problem("this server does not answer to the name %.100q", name).WithHelp("use localhost, or start it with --allow-host")
}

// fromKnownOrigin refuses what a browser sends for another site's page. To withhold the CORS
// headers is not enough, since the query would run and its time could be measured.
func (a *access) fromKnownOrigin(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header, origin := w.Header(), r.Header.Get("Origin")
		header.Set("Cache-Control", "no-store")
		header.Set("Content-Security-Policy", "default-src 'none'; frame-ancestors 'none'")
		header.Add("Vary", "Origin")
		switch {
		case origin != "" && (slices.Contains(a.origins, origin) || slices.Contains(a.origins, "*")):
			header.Set("Access-Control-Allow-Origin", origin)
			header.Set("Access-Control-Expose-Headers", warningHeader+", Retry-After")
			// A preflight never has the token.
			if r.Method == http.MethodOptions && r.Header.Get("Access-Control-Request-Method") != "" {
				header.Set("Access-Control-Allow-Methods", queryMethods)
				header.Set("Access-Control-Allow-Headers", "Accept, Authorization, Content-Type")
				header.Set("Access-Control-Max-Age", "600")
				w.WriteHeader(http.StatusNoContent)
				return
			}
		case crossesOrigins(r):
			refuse(w, http.StatusForbidden, problem("this server does not answer the pages of other sites").WithHelp("start it with --cors ORIGIN to allow one"))
			return
		}
		next.ServeHTTP(w, r)
	})
}

// crossesOrigins believes Sec-Fetch-Site first, since a proxy may have changed the Host.
func crossesOrigins(r *http.Request) bool {
	if site := r.Header.Get("Sec-Fetch-Site"); site != "" {
		return site != "same-origin" && site != "none"
	}
	origin := r.Header.Get("Origin")
	_, host, _ := strings.Cut(origin, "://")
	return origin != "" && !strings.EqualFold(host, r.Host)
}

func (a *access) hasToken(r *http.Request) bool {
	if a.token == nil {
		return true
	}
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	given := sha256.Sum256([]byte(strings.TrimSpace(token)))
	return subtle.ConstantTimeCompare(given[:], a.token[:]) == 1 && strings.EqualFold(scheme, "Bearer")
}

func (a *access) withToken(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !a.hasToken(r) {
			w.Header().Set("WWW-Authenticate", `Bearer realm="tql"`)
			refuse(w, http.StatusUnauthorized, problem("the token is missing or wrong").WithHelp("send it in the header Authorization: Bearer TOKEN"))
			return
		}
		next.ServeHTTP(w, r)
	})
}
