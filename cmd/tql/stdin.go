package main

import (
	"slices"
	"strings"

	"github.com/alecthomas/kong"
)

// checkStdin returns an error if several arguments name standard input. All but one would find it empty.
func checkStdin(command *kong.Context) error {
	var readers []string
	note := func(name string, value *kong.Value) {
		paths, isList := value.Target.Interface().([]string)
		if path, isOne := value.Target.Interface().(string); isOne && !isList {
			paths = []string{path}
		}
		for _, path := range paths {
			if slices.Contains([]string{"-", "/dev/stdin"}, path) {
				readers = append(readers, name)
			}
		}
	}
	for _, flag := range command.Flags() {
		if flag.PlaceHolder == "FILE" {
			note("--"+flag.Name, flag.Value)
		}
	}
	if selected := command.Selected(); selected != nil {
		for _, argument := range selected.Positional {
			note("<"+argument.Name+">", argument)
		}
	}
	if len(readers) > 1 {
		return usage("standard input can be read only once, but is given for %s", strings.Join(readers, " and ")).
			WithHelp("keep - for one of them, and name files for the rest; a query may also follow -e")
	}
	return nil
}
