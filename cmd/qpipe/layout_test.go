package main

import (
	"cmp"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// layers lists the folders from the top, as docs/internals/architecture.md does. A package may
// import those of its own folder, and of any later row.
var layers = [][]string{
	{"cmd/qpipe", "examples", "packaging", "bindings"}, {"cmd/qpipe/internal/command"},
	{"cmd/qpipe/internal/dialect", "cmd/qpipe/internal/bench", "cmd/qpipe/internal/page"}, {"cmd/qpipe/internal/cli"},
	{"."}, {"cluster", "dqbf"}, {"pipeline"},
	{"internal/session"}, {"internal/portfolio"},
	{"solve"}, {"solve/internal/qcdcl", "solve/internal/abstraction", "solve/internal/expansion", "solve/internal/positions", "solve/internal/functions"},
	{"solve/internal/diagrams"},
	{"preprocess"}, {"preprocess/internal/clauses", "preprocess/internal/gates"},
	{"internal/skolem"}, {"certify"}, {"circuit"}, {"depscheme"}, {"internal/testkit"}, {"parse", "emit"},
	{"internal/record", "internal/proof", "internal/instance", "internal/files"},
	{"internal/cegar"}, {"internal/engine"}, {"internal/logic"}, {"internal/sat"}, {"internal/schedule"}, {"internal/base"}, {"formula"},
}

const module = "github.com/qpipe/qpipe"

func TestImportsPointDown(t *testing.T) {
	repository, imports := os.DirFS("../.."), 0
	err := fs.WalkDir(repository, ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), "../../"+name, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			if imported, isOurs := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module); isOurs {
				imports++
				assert.True(t, mayImport(filepath.Dir(name), imported), "%s imports %s", name, spec.Path.Value)
			}
		}
		return nil
	})
	require.NoError(t, err)
	assert.Positive(t, imports)
}

// layerOf returns the longest listed folder that holds a package, and its row.
func layerOf(directory string) (folder string, row int, isListed bool) {
	for folder = cmp.Or(strings.Trim(filepath.ToSlash(directory), "/"), "."); ; folder = path.Dir(folder) {
		if row = slices.IndexFunc(layers, func(folders []string) bool { return slices.Contains(folders, folder) }); row >= 0 {
			return folder, row, true
		}
		if !strings.Contains(folder, "/") {
			return folder, 0, false
		}
	}
}

func mayImport(from, to string) bool {
	own, ownRow, ownIsListed := layerOf(from)
	other, otherRow, otherIsListed := layerOf(to)
	if own == "internal/schedule" && other == "formula" {
		return false // the scheduler knows no formula
	}
	return ownIsListed && otherIsListed && (own == other || ownRow < otherRow && other != "internal/testkit")
}

func TestTheLayersRefuseWhatTheyShould(t *testing.T) {
	for _, pair := range [][2]string{
		{"internal/record", "parse"}, {"internal/record", "emit"}, {"certify", "solve"}, {"certify", "preprocess"},
		{"internal/sat", "internal/logic"}, {"preprocess/internal/gates", "preprocess/internal/clauses"},
		{"cmd/qpipe/internal/dialect", "cmd/qpipe"}, {"solve", "internal/testkit/brute"}, {"solve", "internal/unlisted"},
		{"internal/portfolio", "internal/session"}, {"internal/portfolio", "pipeline"}, {"internal/schedule", "formula"},
	} {
		assert.False(t, mayImport(pair[0], pair[1]), "%s imports %s", pair[0], pair[1])
	}
}
