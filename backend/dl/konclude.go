package dl

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"example.org/tql/internal/diag"
)

// konclude is the path of the reasoner, which runs once for each Problem, on files in a temporary folder.
type konclude string

// Konclude returns the reasoner that a command runs. An empty command is Konclude in the PATH.
func Konclude(command string) (Reasoner, error) {
	path, err := exec.LookPath(cmp.Or(command, "Konclude"))
	if err == nil {
		path, err = filepath.Abs(path)
	}
	if err != nil {
		return nil, diag.Errorf(diag.Place{}, "no-reasoner", "owl-dl needs the reasoner Konclude: %v", err).
			WithHelp("install it (on Debian or Ubuntu: apt-get install konclude), or give the path of its binary with --reasoner")
	}
	return konclude(path), nil
}

// Solve gives up on Konclude's short cuts after a while, since on some small ontologies they crash or never end.
// The time changes only how much is left for the tests of consistency to find.
func (k konclude) Solve(ctx context.Context, p Problem) (Solution, error) {
	patience := 2*time.Second + time.Duration(len(p.Individuals)*(len(p.ObjectProperties)+2))*10*time.Millisecond
	limited, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	s, err := k.run(limited, p, quickFacts)
	if err != nil && ctx.Err() == nil {
		return k.run(ctx, p, carefulFacts)
	}
	return s, err
}

func (k konclude) Consistent(ctx context.Context, p Problem) (bool, error) {
	s, err := k.run(ctx, p, consistency)
	return s.Consistent, err
}

func (k konclude) run(ctx context.Context, p Problem, r request) (Solution, error) {
	folder, err := os.MkdirTemp("", "tql-dl-")
	if err != nil {
		return Solution{}, err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	for name, content := range map[string][]byte{ontologyFile: ontologyOf(p), "request.xml": requestOf(p, r)} {
		if err := os.WriteFile(filepath.Join(folder, name), content, 0o600); err != nil {
			return Solution{}, err
		}
	}
	// With one worker, which AUTO gives on one core, Konclude waits for ever.
	command := exec.CommandContext(ctx, string(k), "owllinkfile", "-w", "2", "-i", "request.xml", "-o", "response.xml")
	command.Dir, command.WaitDelay = folder, time.Second
	log, err := command.CombinedOutput()
	if ctx.Err() != nil {
		return Solution{}, context.Cause(ctx)
	}
	if err != nil {
		return Solution{}, k.failure(err.Error(), log)
	}
	response, err := os.ReadFile(filepath.Join(folder, "response.xml"))
	if err != nil {
		return Solution{}, k.failure("it wrote no response", log)
	}
	solution, err := solutionOf(p, r, response)
	if err != nil {
		return Solution{}, k.failure(err.Error(), log)
	}
	// Konclude goes on without what it cannot read. It also logs errors for an inconsistent ontology,
	// which nothing that it left out could have made consistent.
	if solution.Consistent && (bytes.Contains(log, []byte("{error}")) || bytes.Contains(log, []byte("{warning}"))) {
		return Solution{}, k.failure("it did not take in the whole ontology", log)
	}
	return solution, nil
}

func (k konclude) failure(reason string, log []byte) error {
	const shown = 3
	var lines []string
	for line := range strings.Lines(string(log)) {
		if line = strings.TrimSpace(line); line != "" && !strings.HasPrefix(line, "{info}") && len(lines) < shown {
			lines = append(lines, fmt.Sprintf("it said: %.300s\n", diag.Printable(line)))
		}
	}
	return diag.Errorf(diag.Place{}, "reasoner-failed", "the reasoner %s failed: %s", string(k), reason).
		WithHelp("%scheck that it is Konclude 0.7 and has enough memory; --regime owl-rl needs no reasoner", strings.Join(lines, ""))
}
