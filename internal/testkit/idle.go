package testkit

import (
	"database/sql"
	"testing"
	"time"
)

// AwaitIdle waits until a query that counts a server's busy connections gives 0.
func AwaitIdle(t testing.TB, client *sql.DB, countBusy string) {
	t.Helper()
	for range 200 {
		var count int
		if Must(t, client.QueryRowContext(t.Context(), countBusy).Scan(&count)); count == 0 {
			return
		}
		time.Sleep(50 * time.Millisecond)
	}
	t.Error("the server is still at work")
}
