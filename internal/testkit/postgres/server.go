package postgres

import (
	"database/sql"
	"errors"
	"net/url"
	"os/exec"
	"path/filepath"
	"slices"
	"syscall"

	"example.org/tql/internal/testkit/daemon"
)

var errNotInstalled = errors.New("PostgreSQL is not installed: initdb and postgres are neither in /usr/lib/postgresql/*/bin nor on the PATH")

const (
	superuser = "tql"
	// port only names the socket. It is given so that PGPORT has no say.
	port = "5432"
)

// A server is a running postgres process.
type server struct {
	*daemon.Daemon
	admin *sql.DB
	bin   string
}

// binaries returns the folder that has initdb and postgres.
func binaries() (string, error) {
	candidates, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb")
	slices.Reverse(candidates)
	if path, err := exec.LookPath("initdb"); err == nil {
		candidates = append(candidates, path)
	}
	for _, initdb := range candidates {
		if _, err := exec.LookPath(filepath.Join(filepath.Dir(initdb), "postgres")); err == nil {
			return filepath.Dir(initdb), nil
		}
	}
	return "", errNotInstalled
}

func start() (*server, error) {
	bin, err := binaries()
	if err != nil {
		return nil, err
	}
	// SIGQUIT skips the last checkpoint, of which nobody has need.
	d, err := daemon.New("postgres", syscall.SIGQUIT)
	if err != nil {
		return nil, err
	}
	s := &server{Daemon: d, bin: bin}
	if s.admin, err = sql.Open("pgx", s.url("postgres")); err != nil {
		return nil, errors.Join(err, d.Stop())
	}
	if err := s.launch(); err != nil {
		return nil, errors.Join(err, s.stop())
	}
	return s, nil
}

func (s *server) launch() error {
	if err := s.Prepare(filepath.Join(s.bin, "initdb"), "-D", "data", "-U", superuser, "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync"); err != nil {
		return err
	}
	return s.run()
}

func (s *server) run() error {
	return s.Start(s.admin.Ping, filepath.Join(s.bin, "postgres"), "-D", "data", "-k", s.Folder, "-p", port, "-c", "listen_addresses=", "-c", "fsync=off")
}

func (s *server) url(database string) string {
	return "postgres://" + superuser + "@/" + database + "?" + url.Values{"host": {s.Folder}, "port": {port}, "sslmode": {"disable"}}.Encode()
}

func (s *server) stop() error { return errors.Join(s.admin.Close(), s.Stop()) }
