package main

import (
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"example.org/tql"
)

type completionCommand struct {
	Shell string `arg:"" enum:"bash,zsh,fish" help:"One of ${enum}."`
}

func (*completionCommand) Help() string {
	return "Example:\n\n    tql completion bash\n\nFor bash or zsh, put `source <(tql completion SHELL)` in the shell's start-up file; for fish, `tql completion fish | source`."
}

// completeArgument starts a command line that asks what may follow. The scripts send it, so they never go out of date.
const completeArgument = "__complete"

// Where tql offers nothing, each script leaves it to the shell to offer files.
var completionScripts = map[string]string{
	"bash": `_tql() {
  local IFS=$'\n'
  COMPREPLY=($("$1" ` + completeArgument + ` "${COMP_WORDS[@]:1:COMP_CWORD}"))
}
complete -o default -F _tql tql
`,
	"zsh": `_tql() {
  local -a offers
  offers=(${(f)"$($words[1] ` + completeArgument + ` "${(@)words[2,CURRENT]}")"})
  if (( $#offers )); then compadd -a offers; else _files; fi
}
compdef _tql tql
`,
	"fish": `function __tql_offers
  tql ` + completeArgument + ` (commandline -opc)[2..-1] "$(commandline -ct)"
end
complete -c tql -f -n '__tql_offers | string length -q' -a '(__tql_offers)'
`,
}

func (c *completionCommand) Run(in *invocation) error { return in.print(completionScripts[c.Shell]) }

// completions returns the words that may stand for the last of some arguments, which is unfinished.
func completions(node *kong.Node, args []string) []string {
	if len(args) == 0 {
		return nil
	}
	last, previous := args[len(args)-1], ""
	for _, previous = range args[:len(args)-1] {
		if i := slices.IndexFunc(node.Children, func(child *kong.Node) bool { return child.Name == previous }); i >= 0 {
			node = node.Children[i]
		}
	}
	flags := slices.Concat(node.AllFlags(true)...)
	var offers []string
	switch i := slices.IndexFunc(flags, func(f *kong.Flag) bool {
		return !f.IsBool() && (previous == "--"+f.Name || previous == "-"+string(f.Short))
	}); {
	case i >= 0:
		offers = choices(flags[i].Value)
	case strings.HasPrefix(last, "-"):
		for _, f := range flags {
			offers = append(offers, "--"+f.Name)
		}
	case len(node.Positional) > 0:
		offers = choices(node.Positional[0])
	default:
		for _, child := range node.Children {
			offers = append(offers, child.Name)
		}
	}
	return slices.DeleteFunc(offers, func(offer string) bool { return offer == "" || !strings.HasPrefix(offer, last) })
}

// choices returns the values of a flag or an argument, if they are few.
func choices(v *kong.Value) []string {
	switch {
	case v.Enum != "":
		return v.EnumSlice()
	case v.Name == "regime":
		return strings.Split(regimes, ",")
	case v.Name == "dialect":
		return tql.Dialects()
	case v.Name == "time":
		return strings.Fields("integer year month day second millisecond")
	case v.Name == "to" || v.Name == "from":
		return strings.Split(graphFormats(), ", ")
	}
	return nil
}
