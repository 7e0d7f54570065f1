package files

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"syscall"

	"github.com/qpipe/qpipe/internal/base/process"
)

// ErrReaderGone is the cause of the error when standard output is a pipe that has
// been closed. On any other file, that is an error like the rest.
var ErrReaderGone = errors.New("standard output is closed")

// Write fills the file at path, compressed if its ending says so. A regular file
// changes only once produce has succeeded. Anything else is written to as it is.
func Write(ctx context.Context, path string, produce func(w io.Writer) error) error {
	return Stream(ctx, path, func(w *bufio.Writer) error { return produce(w) })
}

// WriteAll is [Write] for content that is at hand.
func WriteAll(ctx context.Context, path string, content []byte) error {
	return Stream(ctx, path, copying(content))
}

func copying(content []byte) func(*bufio.Writer) error {
	return func(w *bufio.Writer) error {
		_, err := w.Write(content)
		return err
	}
}

// Stream is [Write] for a result that is flushed as it grows.
func Stream(ctx context.Context, path string, produce func(w *bufio.Writer) error) error {
	t, err := findTarget(path)
	switch {
	case err != nil:
		return failure(path, err)
	case t.isReplaceable():
		return t.replace(ctx, produce)
	}
	return t.extend(ctx, produce)
}

// Append adds text to the end of a file, compressed if its ending says so. If that
// fails, a regular file is cut back, since half a stream would spoil all before it.
func Append(ctx context.Context, path string, text []byte) error {
	t, err := findTarget(path)
	if c := compressionOf(path); c != nil && c.isSingle {
		err = fmt.Errorf("nothing can be added to an %s stream", c.name)
	}
	if err != nil {
		return failure(path, err)
	}
	release, err := process.Hold(ctx)
	if err != nil {
		return err
	}
	defer release()
	err = t.extend(ctx, copying(text))
	switch {
	case err == nil || !t.isReplaceable():
	case t.info == nil:
		_ = os.Remove(t.path)
	default:
		_ = os.Truncate(t.path, t.info.Size())
	}
	return err
}

// extend writes after what the target has already.
func (t *target) extend(ctx context.Context, produce func(*bufio.Writer) error) error {
	if t.descriptor == stdout {
		return t.fill(ctx, os.Stdout, produce)
	}
	// To open a FIFO is to wait for its reader.
	file, err := process.Await(ctx, t.open)
	if err != nil {
		return failure(t.name, err)
	}
	return cmp.Or(t.fill(ctx, file, produce), failure(t.name, file.Close()))
}

func (t *target) fill(ctx context.Context, file *os.File, produce func(*bufio.Writer) error) error {
	return process.AwaitDone(ctx, func() (err error) {
		var w io.WriteCloser = guardedWriter{ctx, t, file}
		if c := compressionOf(t.name); c != nil {
			if w, err = c.writer(w); err != nil {
				return err
			}
		}
		buffered := bufio.NewWriterSize(w, 64<<10)
		if err := produce(buffered); err != nil {
			return err
		}
		return cmp.Or(buffered.Flush(), w.Close())
	})
}

// guardedWriter fails once its context has ended, and names its target in errors.
type guardedWriter struct {
	ctx    context.Context
	target *target
	file   *os.File
}

func (g guardedWriter) Write(p []byte) (int, error) {
	if err := g.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := g.file.Write(p)
	if errors.Is(err, syscall.EPIPE) && g.target.descriptor == stdout {
		return n, ErrReaderGone
	}
	return n, failure(g.target.name, err)
}

// Close leaves the file to whoever has opened it.
func (guardedWriter) Close() error { return nil }

// failure names the file as the user did, and not by its draft.
func failure(path string, err error) error {
	if err == nil {
		return nil
	}
	if path == Standard {
		path = "to standard output"
	}
	return fmt.Errorf("cannot write %s: %w", path, withoutPath(err))
}

func withoutPath(err error) error {
	if inner, is := errors.AsType[*fs.PathError](err); is {
		return inner.Err
	}
	return err
}
