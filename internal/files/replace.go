package files

import (
	"bufio"
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/qpipe/qpipe/internal/base/process"
)

// HiddenName returns a new name for a temporary file.
func HiddenName() string { return ".qpipe-" + rand.Text() }

// draft is the temporary file that holds the new content of a regular file until that is whole.
type draft struct {
	*os.File
	// canMove tells that the draft may be renamed to the target. If that would change the
	// target's owner or break its hard links, the content is copied instead.
	canMove bool
	isKept  bool
}

func (t *target) replace(ctx context.Context, produce func(*bufio.Writer) error) error {
	release, err := process.Hold(ctx)
	if err != nil {
		return err
	}
	defer release()
	d, err := t.newDraft()
	if err != nil {
		return failure(t.name, err)
	}
	defer d.discard()
	if err := t.fill(ctx, d.File, produce); err != nil {
		return err
	}
	return failure(t.name, t.commit(d))
}

// newDraft creates the temporary file. Like a redirection in the shell, it fails if the
// target may not be written.
func (t *target) newDraft() (*draft, error) {
	dir, _ := filepath.Split(t.path)
	create := func(name string, mode os.FileMode) (*os.File, error) {
		return os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	}
	if t.info == nil {
		file, err := create(dir+HiddenName(), 0o666)
		return &draft{File: file, canMove: true}, err
	}
	old, err := os.OpenFile(t.path, os.O_WRONLY, 0)
	if err != nil {
		return nil, err
	}
	defer old.Close()
	file, err := create(dir+HiddenName(), 0o600)
	if err != nil {
		file, err = create(filepath.Join(os.TempDir(), HiddenName()), 0o600)
		return &draft{File: file}, err
	}
	return &draft{File: file, canMove: copyOwner(file, t.info) && file.Chmod(t.info.Mode().Perm()) == nil}, nil
}

func (d *draft) discard() {
	_ = d.Close()
	if !d.isKept {
		_ = os.Remove(d.Name())
	}
}

func (t *target) commit(d *draft) error {
	if err := cmp.Or(d.Sync(), d.Close()); err != nil {
		return err
	}
	if d.canMove {
		// Renaming fails if the target is a mount point, which can still be written to.
		if err := os.Rename(d.Name(), t.path); err == nil || t.info == nil {
			return err
		}
	}
	return d.copyTo(t.path)
}

// copyTo overwrites a file in place. It first writes what lies beyond the old end, so that
// a full disk shows while the old content is still intact.
func (d *draft) copyTo(path string) (err error) {
	from, err := os.Open(d.Name())
	if err != nil {
		return err
	}
	defer from.Close()
	to, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, to.Close()) }()
	size, sizeErr := from.Seek(0, io.SeekEnd)
	oldSize, err := to.Seek(0, io.SeekEnd)
	if err := cmp.Or(sizeErr, err); err != nil {
		return err
	}
	copyRange := func(start, end int64) error {
		_, err := io.Copy(io.NewOffsetWriter(to, start), io.NewSectionReader(from, start, end-start))
		return cmp.Or(err, to.Sync())
	}
	shared := min(size, oldSize)
	if err := copyRange(shared, size); err != nil {
		return d.keepAfter(err, to.Truncate(oldSize) != nil)
	}
	// This can still fail where the file has holes, or the file system copies on write.
	if err := copyRange(0, shared); err != nil {
		return d.keepAfter(err, true)
	}
	err = cmp.Or(to.Truncate(size), to.Sync())
	return d.keepAfter(err, err != nil)
}

// keepAfter keeps the draft if a failure has left it the only whole content.
func (d *draft) keepAfter(err error, isTargetDamaged bool) error {
	if !isTargetDamaged {
		return err
	}
	d.isKept = true
	return fmt.Errorf("%w; it is damaged, but its new content is whole in %s", withoutPath(err), d.Name())
}
