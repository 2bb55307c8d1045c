package testkit

import (
	"os"
	"os/exec"
	"testing"
)

// NeedCommand skips the test unless a command succeeds, or fails it if TQL_TEST_STRICT is 1.
func NeedCommand(t testing.TB, program string, args ...string) {
	t.Helper()
	err := exec.CommandContext(t.Context(), program, args...).Run()
	if err == nil {
		return
	}
	stop := t.Skipf
	if os.Getenv("TQL_TEST_STRICT") == "1" {
		stop = t.Fatalf
	}
	stop("the test needs %s %q to work: %v", program, args, err)
}
