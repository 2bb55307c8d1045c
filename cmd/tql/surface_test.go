package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"example.org/tql/internal/testkit"
)

// Programs depend on every line of testdata/surface.txt, so a line may be added but never taken away or changed.
func TestTheSurfaceIsAsListed(t *testing.T) {
	var lines []string
	for _, leaf := range newParser(&cli{}, io.Discard, io.Discard).Model.Leaves(true) {
		for _, f := range slices.Concat(leaf.AllFlags(true)...) {
			lines = append(lines, path(leaf)+" --"+f.Name)
		}
	}
	root := testkit.Root()
	testkit.Must(t, fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && slices.Contains([]string{"internal", "testdata", "cmd", ".git", ".cache"}, entry.Name()):
			return fs.SkipDir
		case !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(root, name), nil, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		ast.FileExports(file)
		for _, declared := range declarations(file) {
			lines = append(lines, filepath.Join("tql", filepath.Dir(name))+": "+declared)
		}
		return nil
	}))
	slices.Sort(lines)
	list := filepath.Join(root, "testdata", "surface.txt")
	if *update {
		testkit.Must(t, os.WriteFile(list, []byte(strings.Join(lines, "\n")+"\n"), 0o600))
	}
	want, err := os.ReadFile(list)
	testkit.Must(t, err)
	if diff := cmp.Diff(strings.Split(strings.TrimSpace(string(want)), "\n"), lines); diff != "" {
		t.Errorf("if this only adds what users need, list it with -update (-listed +now):\n%s", diff)
	}
}

func declarations(file *ast.File) (all []string) {
	ast.Inspect(file, func(node ast.Node) bool {
		switch d := node.(type) {
		case *ast.FuncDecl:
			name := d.Name.Name
			if d.Recv != nil {
				name = strings.TrimPrefix(types.ExprString(d.Recv.List[0].Type), "*") + "." + name
			}
			if ast.IsExported(name) {
				all = append(all, name+strings.TrimPrefix(types.ExprString(d.Type), "func"))
			}
		case *ast.ValueSpec:
			for _, name := range d.Names {
				all = append(all, name.Name)
			}
		case *ast.TypeSpec:
			all = append(all, members(d)...)
		default:
			return true
		}
		return false
	})
	return all
}

func members(spec *ast.TypeSpec) []string {
	fields, isStruct := spec.Type.(*ast.StructType)
	if !isStruct {
		return []string{spec.Name.Name + " " + types.ExprString(spec.Type)}
	}
	all := []string{spec.Name.Name + " struct"}
	for _, field := range fields.Fields.List {
		if field.Names == nil {
			all = append(all, spec.Name.Name+" embeds "+types.ExprString(field.Type))
		}
		for _, name := range field.Names {
			all = append(all, spec.Name.Name+"."+name.Name+" "+types.ExprString(field.Type))
		}
	}
	return all
}
