package main

import (
	"io"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/alecthomas/kong"

	"example.org/tql/internal/testkit"
)

var shellWord = regexp.MustCompile(`'[^']*'|\S+`)

// arguments splits a command line as a shell would, up to any pipe, redirection or comment.
func arguments(line string) (args []string) {
	for _, word := range shellWord.FindAllString(line, -1) {
		if word == "|" || word == ">" || word == "#" {
			break
		}
		args = append(args, strings.Trim(word, "'"))
	}
	return args
}

func TestEachCommandHasAnExampleThatParses(t *testing.T) {
	for _, leaf := range newParser(&cli{}, io.Discard, io.Discard).Model.Leaves(true) {
		_, example, _ := strings.Cut(leaf.Detail, "    tql ")
		example, _, _ = strings.Cut(example, "\n")
		parsed, err := newParser(&cli{}, io.Discard, io.Discard).Parse(arguments(example))
		if err != nil || path(parsed.Selected()) != path(leaf) {
			t.Errorf("the example of %s is %q: %v", path(leaf), example, err)
		}
	}
}

func path(command *kong.Node) string {
	if command.Parent == nil {
		return command.Name
	}
	return path(command.Parent) + " " + command.Name
}

func TestCompletionInBash(t *testing.T) {
	testkit.NeedCommand(t, "bash", "--version")
	for line, want := range map[string]string{
		"gr":                            "graph",
		"graph c":                       "check closure core convert",
		"query --no":                    "--no-check",
		"query --engine ''":             "sql ucq model",
		"graph load x.db --regime owl-": "owl-horst owl-rl owl-dl",
		"rewrite --to ''":               "sql ucq plan",
		"graph rules r":                 "rdfs",
		"query -t ''":                   "",
		"query --no-check ''":           "",
	} {
		script := `source <(tql completion bash); COMP_WORDS=(tql ` + line + `); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _tql tql; echo "${COMPREPLY[*]}"`
		got, err := exec.CommandContext(t.Context(), "bash", "-c", script).CombinedOutput()
		if err != nil || strings.TrimSpace(string(got)) != want {
			t.Errorf("tql %s offers %q, %v; want %q", line, got, err, want)
		}
	}
}
