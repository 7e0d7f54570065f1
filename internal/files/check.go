package files

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// Check finds out, before any long work, what would go wrong with the files of one
// command: a stream is used twice, an output cannot be written, or it would replace
// another of the files. An empty path stands for no file.
func Check(inputs []string, outputs ...string) error {
	isTwice := func(paths []string) bool { return slices.Contains(paths[slices.Index(paths, Standard)+1:], Standard) }
	if isTwice(inputs) {
		return errors.New("only one file can be standard input")
	}
	if isTwice(outputs) {
		return errors.New("only one file can be standard output, where the result goes without -o")
	}
	var taken []*target
	for _, path := range inputs {
		taken = append(taken, &target{info: statInput(path)})
	}
	for _, path := range outputs {
		if path == "" {
			continue
		}
		t, err := findTarget(path)
		if err == nil {
			err = t.probe()
		}
		if err != nil {
			return failure(path, err)
		}
		if t.isReplaceable() && slices.ContainsFunc(taken, t.isSameAs) {
			return fmt.Errorf("%s cannot be two files of one command", path)
		}
		taken = append(taken, t)
	}
	return nil
}

func statInput(path string) (info fs.FileInfo) {
	if path == Standard {
		info, _ = os.Stdin.Stat()
	} else {
		info, _ = os.Stat(path)
	}
	return info
}

// probe tries whether the target can be written. It skips a FIFO or a device, since
// opening one has side effects.
func (t *target) probe() error {
	switch {
	case t.descriptor > stdout || t.descriptor == 0:
		file, err := t.open()
		if err != nil {
			return err
		}
		return file.Close()
	case t.isReplaceable():
		d, err := t.newDraft()
		if err == nil {
			d.discard()
		}
		return err
	}
	return nil
}

func (t *target) isSameAs(other *target) bool {
	if t.info != nil || other.info != nil {
		return os.SameFile(t.info, other.info)
	}
	dir, name := filepath.Split(t.path)
	otherDir, otherName := filepath.Split(other.path)
	return name == otherName && os.SameFile(statInput(dir+"."), statInput(otherDir+"."))
}
