// Package pgconnect reads PostgreSQL URLs and connection errors without ever showing a password.
package pgconnect

import (
	"cmp"
	"context"
	"errors"
	"net"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgconn/ctxwatch"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/jmoiron/sqlx"

	"example.org/tql/internal/diag"
)

// PasswordVariable names the environment variable that has the password where a URL has none.
const PasswordVariable = "TQL_DB_PASSWORD"

// Parse returns the configuration for a URL, and the URL as it may be shown. Its error has the code.
func Parse(url string, code diag.Code) (config *pgx.ConnConfig, shown string, err error) {
	// The parser's own error is not shown, since it may quote the password. An @ after the host means
	// that a password has ended the host early, and would be shown as the name of the database.
	_, rest, _ := strings.Cut(url, "://")
	hostEnd := strings.IndexAny(rest, "/?#")
	config, err = pgx.ParseConfig(url)
	if err != nil || strings.Count(rest, "@") > 1 || hostEnd >= 0 && strings.Contains(rest[hostEnd:], "@") {
		return nil, "", diag.Errorf(diag.Place{}, code, "the PostgreSQL URL, or a file or setting that it names, cannot be read").
			WithHelp("write postgres://user:password@host:port/database, with %%40 for @, %%2F for /, %%3F for ? and %%23 for # in a name or password")
	}
	config.Password = cmp.Or(config.Password, os.Getenv(PasswordVariable))
	config.ConnectTimeout = cmp.Or(config.ConnectTimeout, 10*time.Second)
	// By default the driver only hangs up when a context ends, and the server works on.
	config.BuildContextWatcherHandler = func(conn *pgconn.PgConn) ctxwatch.Handler {
		return &pgconn.CancelRequestContextWatcherHandler{Conn: conn, DeadlineDelay: 500 * time.Millisecond}
	}
	return config, "postgres://" + config.User + "@" + net.JoinHostPort(config.Host, strconv.Itoa(int(config.Port))) + "/" + config.Database, nil
}

// Open returns a pool of connections, without making one.
func Open(config *pgx.ConnConfig) *sqlx.DB {
	// By default a connection that was used in the last second is trusted, and so fails a query after a restart.
	always := func(context.Context, stdlib.ShouldPingParams) bool { return true }
	pool := stdlib.OpenDB(*config, stdlib.OptionShouldPing(always))
	// Each connection is a process. With the default of 2, queries that run at once keep starting new ones.
	pool.SetMaxIdleConns(16)
	pool.SetConnMaxIdleTime(time.Minute)
	return sqlx.NewDb(pool, "pgx")
}

// Unreachable returns why no connection could be made, if that is the error.
func Unreachable(err error) (reason string, ok bool) {
	var refused *pgconn.ConnectError
	if !errors.As(err, &refused) {
		return "", false
	}
	// The driver reports each of its attempts on a line; the last is the one that counts.
	attempts := strings.Split(refused.Unwrap().Error(), "\n")
	return strings.TrimSpace(attempts[len(attempts)-1]), true
}
