package testkit

import (
	"os"
	"os/exec"
	"testing"
)

// NeedKonclude skips the test if the reasoner is not installed, or fails it if TQL_TEST_STRICT is 1.
func NeedKonclude(t testing.TB) {
	t.Helper()
	if _, err := exec.LookPath("Konclude"); err != nil {
		if os.Getenv("TQL_TEST_STRICT") == "1" {
			t.Fatal(err)
		}
		t.Skipf("Konclude is not installed: %v", err)
	}
}
