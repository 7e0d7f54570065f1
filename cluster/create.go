package cluster

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/qpipe/qpipe/internal/base/process"
	"github.com/qpipe/qpipe/internal/files"
)

// createDirectory has fill write a hidden draft, which becomes dir once it is
// whole. An empty dir is kept: it may be a mount point, or someone's working
// directory.
func createDirectory(ctx context.Context, dir string, fill func(draft string) error) error {
	release, err := process.Hold(ctx)
	if err != nil {
		return err
	}
	defer release()
	entries, err := os.ReadDir(dir)
	home, publish := dir, moveEntries
	if errors.Is(err, fs.ErrNotExist) {
		home, publish = filepath.Dir(dir), os.Rename
		err = os.MkdirAll(home, 0o777)
	}
	if err != nil {
		return err
	}
	if len(entries) > 0 {
		return fmt.Errorf("%s is not empty (it holds %s): split into a new directory", dir, entries[0].Name())
	}
	draft := filepath.Join(home, files.HiddenName())
	if err := os.Mkdir(draft, 0o777); err != nil {
		return err
	}
	defer os.RemoveAll(draft)
	if err := fill(draft); err != nil {
		return err
	}
	return publish(draft, dir)
}

// moveEntries moves the parts first, which fails if another split was faster.
// The lists of jobs go last, since whoever sees one may start them.
func moveEntries(draft, dir string) error {
	var moved []string
	for _, name := range [...]string{partsDir, resultsDir, pipedFile, wholeFile, manifestFile, jobsFile, slurmFile} {
		target := filepath.Join(dir, name)
		err := os.Rename(filepath.Join(draft, name), target)
		if err == nil {
			moved = append(moved, target)
		} else if name != pipedFile && name != wholeFile || !errors.Is(err, fs.ErrNotExist) {
			for _, target := range moved {
				err = errors.Join(err, os.RemoveAll(target))
			}
			return err
		}
	}
	return nil
}
