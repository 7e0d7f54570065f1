package files

import (
	"bufio"
	"cmp"
	"context"
	"crypto/rand"
	"io"
	"os"
	"path/filepath"
)

// HiddenName returns a new name for a draft.
func HiddenName() string { return ".qpipe-" + rand.Text() }

// draft holds the new content of a regular file until that is whole.
type draft struct {
	*os.File
	// canMove tells that the draft can take the target's place. Otherwise the target
	// would lose its owner or its other names by that, so it gets a copy.
	canMove bool
}

func (t *target) replace(ctx context.Context, produce func(*bufio.Writer) error) error {
	d, err := t.newDraft()
	if err != nil {
		return failure(t.name, err)
	}
	defer d.discard()
	if err := t.fill(ctx, d.File, produce); err != nil {
		return err
	}
	return failure(t.name, t.adopt(d))
}

// newDraft fails where a shell could not redirect to the target.
func (t *target) newDraft() (*draft, error) {
	dir, _ := filepath.Split(t.path)
	create := func(name string, mode os.FileMode) (*os.File, error) {
		return os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	}
	if t.info == nil {
		file, err := create(dir+HiddenName(), 0o666)
		return &draft{file, true}, err
	}
	old, err := os.OpenFile(t.path, os.O_WRONLY, 0)
	if err != nil {
		return nil, err
	}
	defer old.Close()
	file, err := create(dir+HiddenName(), 0o600)
	if err != nil {
		file, err = create(filepath.Join(os.TempDir(), HiddenName()), 0o600)
		return &draft{file, false}, err
	}
	return &draft{file, takeIdentity(file, t.info) && file.Chmod(t.info.Mode().Perm()) == nil}, nil
}

func (d *draft) discard() {
	_ = d.Close()
	_ = os.Remove(d.Name())
}

func (t *target) adopt(d *draft) error {
	if err := cmp.Or(d.Sync(), d.Close()); err != nil {
		return err
	}
	if d.canMove {
		// A file that is mounted on its own cannot be replaced, but written to.
		if err := os.Rename(d.Name(), t.path); err == nil || t.info == nil {
			return err
		}
	}
	from, err := os.Open(d.Name())
	if err != nil {
		return err
	}
	defer from.Close()
	to, err := os.OpenFile(t.path, os.O_WRONLY|os.O_TRUNC, 0)
	if err != nil {
		return err
	}
	_, err = io.Copy(to, from)
	return cmp.Or(err, to.Sync(), to.Close())
}
