package main

import (
	"cmp"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// layers ranks the top-level packages as in docs/architecture.md.
var layers = map[string]int{
	"cmd": 10, "examples": 10, "packaging": 10, rootPackage: 9, "cluster": 8,
	"pipeline": 7, "solve": 6, "preprocess": 5, "certify": 4,
	"circuit": 3, "depscheme": 2, "parse": 1, "emit": 1, "formula": 0,
}

const (
	module      = "github.com/qpipe/qpipe"
	rootPackage = "."
)

func TestImportsPointDown(t *testing.T) {
	repository, imports := os.DirFS("../.."), 0
	err := fs.WalkDir(repository, ".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), "../../"+path, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			if imported, isOurs := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module); isOurs {
				imports++
				assert.True(t, mayImport(layerOf(filepath.Dir(path)), layerOf(imported)), "%s imports %s", path, spec.Path.Value)
			}
		}
		return nil
	})
	require.NoError(t, err)
	assert.Positive(t, imports)
}

// layerOf returns the first element of a package's path within the module.
func layerOf(directory string) string {
	top, _, _ := strings.Cut(strings.TrimPrefix(filepath.ToSlash(directory), "/"), "/")
	return cmp.Or(top, rootPackage)
}

// mayImport lets every layer but formula use internal, which itself stays
// below the stages.
func mayImport(from, to string) bool {
	switch {
	case from == to:
		return true
	case to == "internal":
		return from != "formula"
	case from == "internal":
		return layers[to] <= layers["emit"]
	}
	return layers[to] < layers[from]
}
