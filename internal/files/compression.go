package files

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dsnet/compress/bzip2"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"
)

// compression is found from the content when it is read, and from the ending of
// the name when it is written.
type compression struct {
	name    string
	endings []string
	starts  func(start []byte) bool
	// reader reads at least one stream, and leaves in raw what follows the last.
	reader func(raw *bufio.Reader) (io.Reader, error)
	writer func(io.Writer) (io.WriteCloser, error)
	// isSingle tells that a file cannot hold one stream after another.
	isSingle bool
}

var compressions = []compression{
	{
		name: "gzip", endings: []string{".gz", ".gzip"}, starts: magic("\x1f\x8b"), reader: readGzip,
		writer: func(w io.Writer) (io.WriteCloser, error) { return gzip.NewWriter(w), nil },
	},
	{
		name: "bzip2", endings: []string{".bz2", ".bzip2"}, starts: startsBzip2, reader: readBzip2,
		writer: func(w io.Writer) (io.WriteCloser, error) { return bzip2.NewWriter(w, nil) },
	},
	{
		name: "xz", endings: []string{".xz"}, starts: magic("\xfd7zXZ\x00"), reader: readXZ,
		writer: func(w io.Writer) (io.WriteCloser, error) { return xz.NewWriter(w) },
	},
	{
		name: "lzma", endings: []string{".lzma"}, starts: startsLZMA, reader: readLZMA, isSingle: true,
		writer: func(w io.Writer) (io.WriteCloser, error) { return lzma.NewWriter(w) },
	},
	{
		name: "zstd", endings: []string{".zst", ".zstd"}, starts: startsZstd, reader: readZstd,
		writer: func(w io.Writer) (io.WriteCloser, error) {
			return zstd.NewWriter(w, zstd.WithEncoderConcurrency(1), zstd.WithZeroFrames(true))
		},
	},
}

// unsupported lists the archives and compressions that are recognised only to be named in an error.
var unsupported = []struct {
	name   string
	starts func(start []byte) bool
}{
	{"a zip archive", magic("PK\x03\x04")},
	{"a tar archive", func(start []byte) bool { return hasPrefix(start[min(len(start), 256):], "\x00ustar") }},
	{"a 7z archive", magic("7z\xbc\xaf\x27\x1c")},
	{"a RAR archive", magic("Rar!\x1a\x07")},
	{"compressed by lz4", magic("\x04\x22\x4d\x18")},
	{"compressed by lzip", magic("LZIP\x01")},
	{"compressed by lzop", magic("\x89LZO")},
	{"compressed by compress (.Z)", magic("\x1f\x9d")},
}

func magic(prefix string) func([]byte) bool {
	return func(start []byte) bool { return hasPrefix(start, prefix) }
}

// compressionOf returns the compression that a path's ending names, or nil.
func compressionOf(path string) *compression {
	for i, c := range compressions {
		if slices.Contains(c.endings, endingOf(path)) {
			return &compressions[i]
		}
	}
	return nil
}

func endingOf(path string) string { return strings.ToLower(filepath.Ext(path)) }

func decompress(r io.Reader) (io.Reader, error) {
	const mostLayers = 3 // a download may compress a compressed file again
	for range mostLayers + 1 {
		start, whole, err := sniff(r)
		if err != nil {
			return nil, err
		}
		for _, format := range unsupported {
			if format.starts(start) {
				return nil, fmt.Errorf("this is %s: unpack it first", format.name)
			}
		}
		at := slices.IndexFunc(compressions, func(c compression) bool { return c.starts(start) })
		if at < 0 {
			return whole, nil
		}
		if r, err = compressions[at].open(whole); err != nil {
			return nil, err
		}
	}
	return nil, fmt.Errorf("this is compressed more than %d times over", mostLayers)
}

// open returns a reader that names the format in its errors, and keeps the first.
func (c *compression) open(raw io.Reader) (io.Reader, error) {
	plain, err := c.readAll(bufio.NewReader(raw))
	if err != nil {
		return nil, c.explain(err)
	}
	return readerFunc(func(p []byte) (n int, _ error) {
		if err != nil {
			return 0, err
		}
		n, err = plain.Read(p)
		if err != nil && !errors.Is(err, io.EOF) {
			err = c.explain(err)
		}
		return n, err
	}), nil
}

func (c *compression) explain(cause error) error {
	switch text := cause.Error(); {
	case errors.Is(cause, io.EOF):
		cause = io.ErrUnexpectedEOF
	// The xz library has no values for these errors.
	case strings.Contains(text, "filter count"), strings.Contains(text, "filter id"):
		return errors.New("the xz stream uses a filter other than LZMA2: unpack it first")
	case errors.Is(cause, zstd.ErrUnknownDictionary), errors.Is(cause, zstd.ErrWindowSizeExceeded):
		return fmt.Errorf("the zstd stream needs a dictionary, or a window above 2 GiB: %w", cause)
	}
	return fmt.Errorf("the %s stream is damaged or cut: %w", c.name, cause)
}
