package main

import (
	"bufio"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/emit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/await"
)

// output is where a command's result goes.
type output struct{ path string }

func (out *output) register(cmd *cobra.Command) {
	cmd.Flags().StringVarP(&out.path, "output", "o", "-", "write the result to `FILE`, once it is whole")
}

func (out *output) writeFormula(ctx context.Context, f formula.Formula) error {
	return out.write(ctx, func(w io.Writer) error { return emit.Write(w, f) })
}

func (out *output) write(ctx context.Context, produce func(io.Writer) error) error {
	return out.stream(ctx, func(w *bufio.Writer) error { return produce(w) })
}

// stream is write for a result that is flushed as it grows.
func (out *output) stream(ctx context.Context, produce func(*bufio.Writer) error) error {
	fill := func(file *os.File) error {
		_, err := await.Value(ctx, func() (struct{}, error) {
			buffered := bufio.NewWriterSize(interruptible{ctx, file}, 64<<10)
			if err := produce(buffered); err != nil {
				return struct{}{}, err
			}
			return struct{}{}, buffered.Flush()
		})
		return err
	}
	if out.path == "-" {
		return fill(os.Stdout)
	}
	err := replaceFile(out.path, fill)
	if pathErr := new(fs.PathError); errors.As(err, &pathErr) {
		return fmt.Errorf("cannot write %s: %w", out.path, pathErr.Err)
	}
	return err
}

// replaceFile fills a new file beside path, and renames it only when whole.
func replaceFile(path string, fill func(*os.File) error) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	old, err := os.Stat(path)
	exists := err == nil
	if exists && !old.Mode().IsRegular() {
		// A device or a pipe cannot be replaced.
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return errors.Join(fill(file), file.Close())
	}

	name := filepath.Join(filepath.Dir(path), ".qpipe-"+rand.Text())
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer os.Remove(name)
	if exists {
		err = file.Chmod(old.Mode().Perm())
	}
	if err == nil {
		err = fill(file)
	}
	if err = errors.Join(err, file.Close()); err != nil {
		return err
	}
	return os.Rename(name, path)
}

// interruptible fails once its context has ended.
type interruptible struct {
	ctx context.Context
	w   io.Writer
}

func (i interruptible) Write(p []byte) (int, error) {
	if err := i.ctx.Err(); err != nil {
		return 0, err
	}
	return i.w.Write(p)
}
