package tql

import (
	"embed"
	"io/fs"
)

//go:embed examples
var examples embed.FS

// Examples returns the files that the manual uses, a folder for each example.
func Examples() fs.FS {
	folders, _ := fs.Sub(examples, "examples") // Only a malformed name is refused.
	return folders
}
