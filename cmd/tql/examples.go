package main

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"example.org/tql"
)

type examplesCommand struct {
	Folder string `arg:"" optional:"" default:"examples" help:"A folder that does not exist yet (${default})."`
}

func (*examplesCommand) Help() string { return "Example:\n\n    tql examples my-examples" }

func (c *examplesCommand) Run(in *invocation) error {
	switch err := os.Mkdir(c.Folder, 0o777); {
	case errors.Is(err, fs.ErrExist):
		return usage("%s exists already", c.Folder).WithHelp("name a new folder, so that nothing of yours is overwritten")
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, fs.ErrPermission):
		return usage("%v", err)
	case err != nil:
		return notWritten(c.Folder, err)
	}
	if err := writeExamples(c.Folder); err != nil {
		return errors.Join(notWritten(c.Folder, err), os.RemoveAll(c.Folder))
	}
	in.note("wrote the examples to " + c.Folder)
	return nil
}

func writeExamples(folder string) error {
	if err := os.CopyFS(folder, tql.Examples()); err != nil {
		return err
	}
	// An embedded file loses its mode.
	scripts, err := fs.Glob(tql.Examples(), "*/*.sh")
	for _, script := range scripts {
		err = errors.Join(err, os.Chmod(filepath.Join(folder, script), 0o755))
	}
	return err
}
