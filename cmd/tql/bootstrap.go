package main

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"example.org/tql"
	"example.org/tql/internal/diag"
)

type bootstrapCommand struct {
	DB   string `name:"db" required:"" placeholder:"DSN" help:"A SQLite, CSV or .xlsx file, a folder of CSV files, or a postgres://, mysql:// or duckdb: URL. It is only read."`
	Out  string `placeholder:"DIR" xor:"output" help:"Write mapping.yaml and tbox.tql into this folder, and print nothing. No file is overwritten."`
	TBox bool   `name:"print-tbox" xor:"output" help:"Print the TBox in the place of the mapping."`
}

func (*bootstrapCommand) Help() string {
	return "Example:\n\n    tql bootstrap --db fleet.db --out starter"
}

func (c *bootstrapCommand) Run(in *invocation) error {
	starter, err := tql.Bootstrap(in.ctx, c.DB, in.input)
	switch {
	case err != nil:
		return err
	case c.TBox:
		return in.print(starter.TBox.Text)
	case c.Out == "":
		return in.print(starter.Mapping.Text)
	}
	folders := missingFolders(c.Out)
	if err = c.write(in, starter.Mapping, starter.TBox); err == nil {
		return nil
	}
	for _, folder := range folders {
		_ = os.Remove(folder) // It stays if it is not empty.
	}
	if tql.Diagnostics(err) != nil {
		return err
	}
	return notWritten(c.Out, err)
}

// missingFolders returns those on a path that do not exist yet, the deepest first.
func missingFolders(path string) (folders []string) {
	for path = filepath.Clean(path); path != filepath.Dir(path); path = filepath.Dir(path) {
		if _, err := os.Lstat(path); !errors.Is(err, fs.ErrNotExist) {
			break
		}
		folders = append(folders, path)
	}
	return folders
}

func (c *bootstrapCommand) write(in *invocation, mappingFile, tboxFile tql.File) error {
	if err := os.MkdirAll(c.Out, 0o777); err != nil {
		return err
	}
	mapping, tbox := filepath.Join(c.Out, mappingFile.Name), filepath.Join(c.Out, tboxFile.Name)
	if err := createFile(mapping, mappingFile.Text); err != nil {
		return err
	}
	if err := createFile(tbox, tboxFile.Text); err != nil {
		// The two belong together, so a new mapping is not left beside some other TBox.
		_ = os.Remove(mapping)
		return err
	}
	in.note("wrote " + mapping + " and " + tbox + "; check the lines marked \"guess\"")
	return nil
}

// createFile writes a new file whole, or not at all.
func createFile(path, text string) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return diag.Errorf(diag.Place{File: path}, "usage", "this file exists, so nothing was written").WithHelp("move it, or give --out another folder")
	} else if err != nil {
		return err
	}
	_, err = file.WriteString(text)
	if err = errors.Join(err, file.Close()); err != nil {
		return errors.Join(err, os.Remove(path))
	}
	return nil
}
