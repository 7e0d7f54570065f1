// Package cluster decides a formula on many machines, by cube and conquer.
//
// [Split] writes the parts of a formula into a directory. Any scheduler then
// runs a job for each ([Directory.Work]), and [Directory.Join] folds their
// results by the quantifiers. The directory is all that they share: there is no
// server and no lock. docs/internals/formats.md specifies its files.
package cluster

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/parse"
)

// Directory is a formula that has been split. Several goroutines, processes and
// machines may use it at once.
type Directory struct {
	path     string
	manifest *manifest
}

// Open opens a directory that [Split] has written, wherever it is now.
func Open(dir string) (*Directory, error) {
	name := filepath.Join(dir, manifestFile)
	text, err := files.ReadAll(context.Background(), name)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s holds no split formula: %w", dir, err)
	}
	if err != nil {
		return nil, err
	}
	m, err := readManifest(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	dir, err = absolute(dir)
	if err != nil {
		return nil, err
	}
	return &Directory{dir, m}, nil
}

// Parts returns the number of parts, which count from 1. It is 0 if look-ahead
// has decided the formula.
func (d *Directory) Parts() int { return len(d.manifest.Parts) }

// absolute returns the path under which jobs find dir.
func absolute(dir string) (string, error) {
	dir, err := filepath.Abs(dir)
	if breaksLine(dir) {
		return "", fmt.Errorf("the path %q has a line break, so no list of jobs can name it", dir)
	}
	return dir, err
}

// readFormula reads a file of the directory, which must have the given sum.
func (d *Directory) readFormula(ctx context.Context, name string, sum digest) (formula.Formula, error) {
	name = filepath.Join(d.path, name)
	text, err := files.ReadAll(ctx, name)
	if err != nil {
		return nil, err
	}
	if digestOf(text) != sum {
		return nil, fmt.Errorf("%s has changed since the formula was split", name)
	}
	return parseText(ctx, name, text)
}

func parseText(ctx context.Context, name string, text []byte) (formula.Formula, error) {
	return parse.Read(ctx, bytes.NewReader(text), parse.Options{Name: name, MaxBytes: int64(len(text)) + 1})
}

// makeDir is called before a job writes a file, since some tools drop empty directories when they copy.
func (d *Directory) makeDir(name string) error {
	if err := os.Mkdir(filepath.Join(d.path, name), 0o777); !errors.Is(err, fs.ErrExist) {
		return err
	}
	return nil
}
