package main

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"example.org/tql"
	"example.org/tql/internal/testkit"
)

// eachPage calls check with the path and the text of each page of the manual.
func eachPage(t *testing.T, check func(t *testing.T, path, text string)) {
	paths, err := filepath.Glob(filepath.Join(testkit.Root(), "docs", "*.md"))
	testkit.Must(t, err)
	for _, path := range append(paths, filepath.Join(testkit.Root(), "README.md")) {
		text, err := os.ReadFile(path)
		testkit.Must(t, err)
		t.Run(filepath.Base(path), func(t *testing.T) { check(t, path, string(text)) })
	}
}

// A block marked sh is commands, and an unmarked block right after it is what they print.
var session = regexp.MustCompile("(?ms)^```sh\n(.*?)^```\n(```\n(.*?)^```\n)?")

// A page's blocks run in turn beside a copy of the examples, each in the folder that the last one ended in.
func TestTheManualsCommandsRun(t *testing.T) {
	eachPage(t, func(t *testing.T, _, text string) {
		folder, state := t.TempDir(), filepath.Join(t.TempDir(), "folder")
		testkit.Must(t, os.CopyFS(filepath.Join(folder, "examples"), tql.Examples()))
		for _, m := range session.FindAllStringSubmatch(text, -1) {
			script := strings.ReplaceAll(m[1], "go run ./cmd/tql", "tql")
			if strings.HasPrefix(script, "go ") {
				continue // .ci/run runs the tests and builds the command.
			}
			if strings.Contains(script, "sqlite3") {
				testkit.NeedCommand(t, "sqlite3", "-version")
			}
			if strings.Contains(script, "owl-dl") {
				testkit.NeedCommand(t, "sh", "-c", "command -v Konclude")
			}
			var log strings.Builder
			cmd := exec.CommandContext(t.Context(), "bash", "-eo", "pipefail", "-c", "trap 'pwd > \"$0\"' EXIT\n"+script, state)
			cmd.Dir, cmd.Stderr = folder, &log
			got, err := cmd.Output()
			// What is printed shows whether a verdict of no is right.
			if err != nil && (cmd.ProcessState.ExitCode() != exitNo || m[2] == "") {
				t.Fatalf("%s%v: %s", script, err, &log)
			}
			if diff := cmp.Diff(m[3], string(got)); m[2] != "" && diff != "" {
				t.Errorf("%s(-manual +got):\n%s", script, diff)
			}
			ended, err := os.ReadFile(state)
			testkit.Must(t, err)
			folder = strings.TrimSpace(string(ended))
		}
	})
}

var (
	indentedCommand = regexp.MustCompile(`(?m)^    tql (.*)$`)
	placeholder     = regexp.MustCompile(`^[[(]|^[A-Z]{3,}(\.\.\.)?$`)
)

// An indented command needs a server or the reader's own files, unless it is a synopsis.
func TestTheManualsOtherCommandsParse(t *testing.T) {
	eachPage(t, func(t *testing.T, _, text string) {
		for _, m := range indentedCommand.FindAllStringSubmatch(text, -1) {
			args := arguments(m[1])
			if slices.ContainsFunc(args, placeholder.MatchString) {
				continue
			}
			if _, err := newParser(&cli{}, io.Discard, io.Discard).Parse(args); err != nil {
				t.Errorf("tql %s: %v", m[1], err)
			}
		}
	})
}

var (
	link     = regexp.MustCompile(`\]\(([^):\s]*?)(?:#([^)\s]*))?\)`)
	heading  = regexp.MustCompile(`(?m)^#+ (.*)$`)
	code     = regexp.MustCompile("(?ms)^```.*?^```|`[^`\n]*`|^    [^\n]*")
	unlinked = regexp.MustCompile(`[^\pL\pN _-]`)
)

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	eachPage(t, func(t *testing.T, path, text string) {
		for _, m := range link.FindAllStringSubmatch(code.ReplaceAllString(text, ""), -1) {
			target := path
			if m[1] != "" {
				target = filepath.Join(filepath.Dir(path), m[1])
			}
			_, err := os.Stat(target)
			page, _ := os.ReadFile(target) // A folder has no headings.
			named := func(h []string) bool {
				return strings.ReplaceAll(unlinked.ReplaceAllString(strings.ToLower(h[1]), ""), " ", "-") == m[2]
			}
			if err != nil || m[2] != "" && !slices.ContainsFunc(heading.FindAllStringSubmatch(string(page), -1), named) {
				t.Errorf("the link %s#%s is broken", m[1], m[2])
			}
		}
	})
}
