package files

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"syscall"
)

const (
	noDescriptor = -1
	stdout       = 1
	stderr       = 2
)

// target is where a path leads.
type target struct {
	// name is the path as it was given, and path has its last links followed.
	name, path string
	// descriptor is set if the file is open in this process already.
	descriptor int
	// info is nil if there is no such file yet.
	info fs.FileInfo
}

func findTarget(name string) (*target, error) {
	t := &target{name: name, path: name, descriptor: noDescriptor}
	if name == Standard {
		t.descriptor = stdout
		t.info, _ = os.Stdout.Stat()
		return t, nil
	}
	var err error
	t.info, err = os.Stat(name) // this also refuses a loop of links
	switch {
	case err == nil && t.info.IsDir():
		return nil, syscall.EISDIR
	case err != nil && (name == "" || !errors.Is(err, fs.ErrNotExist)):
		return nil, err
	}
	for t.descriptor = descriptorAt(t.path); t.descriptor == noDescriptor; t.descriptor = descriptorAt(t.path) {
		link, err := os.Readlink(t.path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(link) {
			// Joining would resolve a ".." by its spelling, and not through links.
			dir, _ := filepath.Split(t.path)
			link = dir + link
		}
		t.path = link
	}
	// Replacing the file behind standard output or error would lose what else is written there.
	for descriptor, file := range []*os.File{stdout: os.Stdout, stderr: os.Stderr} {
		if info, err := file.Stat(); err == nil && t.isReplaceable() && os.SameFile(info, t.info) {
			t.descriptor = descriptor
		}
	}
	return t, nil
}

// descriptorAt returns N for a path such as /dev/fd/N.
func descriptorAt(path string) int {
	n, err := strconv.ParseUint(filepath.Base(path), 10, 31)
	if err != nil {
		return noDescriptor
	}
	dir, _ := filepath.EvalSymlinks(filepath.Dir(path))
	isOurs, _ := filepath.Match(fmt.Sprintf("/proc/%d/task/*/fd", os.Getpid()), dir)
	if isOurs || dir == "/dev/fd" || dir == fmt.Sprintf("/proc/%d/fd", os.Getpid()) {
		return int(n)
	}
	return noDescriptor
}

func (t *target) isReplaceable() bool {
	return t.descriptor == noDescriptor && (t.info == nil || t.info.Mode().IsRegular())
}

func (t *target) open() (*os.File, error) {
	if t.descriptor != noDescriptor {
		return duplicate(t.descriptor, t.name)
	}
	return os.OpenFile(t.name, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o666)
}

// IsStream reports whether path is a device, a pipe or an open descriptor, and so
// holds nothing that could be read back.
func IsStream(path string) bool {
	t, err := findTarget(path)
	return err == nil && !t.isReplaceable()
}
