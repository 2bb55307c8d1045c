package bench

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"example.org/tql/internal/testkit"
	"example.org/tql/internal/testkit/postgres"
)

// scratch is a folder that lasts as long as the test binary.
var scratch string

func TestMain(m *testing.M) {
	var err error
	if scratch, err = os.MkdirTemp("", "tql-bench-"); err != nil {
		panic(err)
	}
	m.Run()
	postgres.Stop()
	_ = os.RemoveAll(scratch)
}

var build = sync.OnceValues(func() ([]byte, error) {
	cmd := exec.Command("go", "build", "-o", filepath.Join(scratch, "tql"), "./cmd/tql")
	cmd.Dir = testkit.Root()
	return cmd.CombinedOutput()
})

// command returns the path of the tql command, which it builds the first time.
func command(tb testing.TB) string {
	if log, err := build(); err != nil {
		tb.Fatalf("%v: %s", err, log)
	}
	return filepath.Join(scratch, "tql")
}

// A cost is what a whole process took.
type cost struct {
	wall, processor time.Duration
	peakBytes       int64
}

// measure runs a process, which must succeed, with its standard output going to stdout.
func measure(tb testing.TB, stdout io.Writer, program string, args ...string) cost {
	var log bytes.Buffer
	cmd := exec.CommandContext(tb.Context(), program, args...)
	cmd.Stdout, cmd.Stderr = stdout, &log
	start := time.Now()
	testkit.Must(tb, cmd.Start())
	peak := watchPeak(cmd.Process.Pid)
	err := cmd.Wait()
	wall := time.Since(start)
	if err != nil {
		tb.Fatalf("%s: %v: %.2000s", cmd, err, &log)
	}
	return cost{wall, cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime(), <-peak}
}

// watchPeak samples the most memory that a process has held, until it ends. What Linux reports once it
// has ended is no use, since that counts the memory of its parent.
func watchPeak(pid int) <-chan int64 {
	peak := make(chan int64, 1)
	go func() {
		var kibibytes int64
		for {
			status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
			_, rest, alive := bytes.Cut(status, []byte("VmHWM:"))
			if _, err := fmt.Fscan(bytes.NewReader(rest), &kibibytes); !alive || err != nil {
				peak <- kibibytes << 10
				return
			}
			time.Sleep(2 * time.Millisecond)
		}
	}()
	return peak
}
