//go:build unix

package files

import (
	"errors"
	"io/fs"
	"os"
	"syscall"
)

// duplicate opens a descriptor again. Unlike opening its path, that shares its position.
func duplicate(descriptor int, name string) (*os.File, error) {
	// A write of nothing tells whether it is open for writing.
	if _, err := syscall.Write(descriptor, nil); errors.Is(err, syscall.EBADF) {
		return nil, err
	}
	copied, err := syscall.Dup(descriptor)
	if err != nil {
		return nil, err
	}
	syscall.CloseOnExec(copied)
	return os.NewFile(uintptr(copied), name), nil
}

// copyOwner gives file the owner of old. It reports whether file can then replace old,
// which it cannot if old has other hard links.
func copyOwner(file *os.File, old fs.FileInfo) bool {
	stat, is := old.Sys().(*syscall.Stat_t)
	return !is || stat.Nlink <= 1 && file.Chown(int(stat.Uid), int(stat.Gid)) == nil
}
