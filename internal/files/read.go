// Package files reads and writes every file that qpipe handles.
//
// Reading finds compression and encoding from the content, and takes a cut
// stream for an error. Writing goes by the name: it knows descriptors, links and
// endings, and leaves no half of a file behind. docs/formats.md gives the rules.
package files

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
)

const (
	// Standard is the path of standard input and of standard output.
	Standard = "-"
	// DefaultMaxBytes limits what a file may hold after decompression.
	DefaultMaxBytes = 8 << 30
)

var (
	// ErrTooLarge is the cause of the error for content above the limit.
	ErrTooLarge = errors.New("the input is larger than the size limit")
	// ErrShortCount is a sign that a file is cut short. A whole file shows it too, if its
	// header declares too many clauses.
	ErrShortCount = errors.New("fewer clauses than declared")
)

// Open opens a file, or standard input, for [Decode]. Messages call it name.
func Open(path string) (file io.ReadCloser, name string, err error) {
	if path == Standard {
		return io.NopCloser(os.Stdin), "<stdin>", nil
	}
	file, err = os.Open(path)
	return file, path, err
}

// Decode returns the content of raw: decompressed, and unless it is binary, as
// UTF-8 with line feeds. It waits for no more than the first line.
func Decode(ctx context.Context, raw io.Reader, maxBytes int64) (io.Reader, error) {
	plain, err := decompress(raw)
	if err != nil {
		return nil, err
	}
	return toText(guarded(ctx, plain, maxBytes))
}

// ReadAll returns the whole content of a file.
func ReadAll(ctx context.Context, path string) ([]byte, error) {
	file, name, err := Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	content, err := DecodeAll(ctx, file, DefaultMaxBytes)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return content, nil
}

// DecodeAll returns all that [Decode] yields.
func DecodeAll(ctx context.Context, raw io.Reader, maxBytes int64) ([]byte, error) {
	r, err := Decode(ctx, raw, maxBytes)
	if err != nil {
		return nil, err
	}
	return io.ReadAll(r)
}

// sniff returns the start of r, and a reader that still yields all of r. It stops
// where a line ends, since whoever wrote that may be waiting for an answer.
func sniff(r io.Reader) ([]byte, io.Reader, error) {
	start := make([]byte, 0, 4096)
	for len(start) < cap(start) && !endsLine(start) {
		n, err := r.Read(start[len(start):cap(start)])
		start = start[:len(start)+n]
		if errors.Is(err, io.EOF) {
			// A terminal would block on a second read after its end of file.
			return start, bytes.NewReader(start), nil
		}
		if err != nil {
			return nil, nil, err
		}
	}
	return start, io.MultiReader(bytes.NewReader(start), r), nil
}

func endsLine(text []byte) bool { return len(text) > 1 && text[len(text)-1] == '\n' }

// guarded returns a reader that fails once ctx ends or source passes the limit.
func guarded(ctx context.Context, source io.Reader, limit int64) readerFunc {
	left := limit
	return func(p []byte) (int, error) {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		n, err := source.Read(p)
		left -= int64(n)
		if left < 0 {
			return 0, fmt.Errorf("%w of %d bytes", ErrTooLarge, limit)
		}
		return n, err
	}
}
