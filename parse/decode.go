package parse

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"golang.org/x/text/encoding/unicode"
)

// maxSniff is how far we look ahead to recognise an encoding or a format.
const maxSniff = 4096

// decode turns raw input into plain text with line feeds. The caller must call
// release when it has finished reading.
func decode(ctx context.Context, raw io.Reader, maxBytes int64) (text io.Reader, release func(), err error) {
	plain, release, err := decompress(raw)
	if err != nil {
		return nil, nil, err
	}
	start, text, err := sniff(&guardedReader{ctx, plain, maxBytes, maxBytes})
	if err == nil && isBinary(start) {
		return text, release, nil
	}
	if err == nil {
		text, err = toUTF8(text)
	}
	if err == nil {
		text, err = toLineFeeds(text)
	}
	if err != nil {
		release()
		return nil, nil, err
	}
	return text, release, nil
}

// isBinary recognises the formats whose bytes are no text.
func isBinary(start []byte) bool {
	return bytes.HasPrefix(start, []byte("aig ")) || bytes.HasPrefix(start, []byte("p bqrp"))
}

// sniff returns the start of r, and a reader that still yields all of r.
func sniff(r io.Reader) ([]byte, io.Reader, error) {
	buffered := bufio.NewReaderSize(r, maxSniff)
	start, err := buffered.Peek(maxSniff)
	if errors.Is(err, io.EOF) {
		// A terminal would block on a second read after its end of file.
		return start, bytes.NewReader(start), nil
	}
	return start, buffered, err
}

func decompress(raw io.Reader) (plain io.Reader, release func(), err error) {
	start, raw, err := sniff(raw)
	if err != nil {
		return nil, nil, err
	}
	release = func() {}
	var format compression
	switch {
	case bytes.HasPrefix(start, []byte("\x1f\x8b")):
		format = "gzip"
		plain, err = gzip.NewReader(raw)
	case bytes.HasPrefix(start, []byte("BZh")):
		format = "bzip2"
		plain = bzip2.NewReader(raw)
	case bytes.HasPrefix(start, []byte("\xfd7zXZ\x00")):
		format = "xz"
		plain, err = xz.NewReader(raw)
	case bytes.HasPrefix(start, []byte("\x28\xb5\x2f\xfd")):
		format = "zstd"
		var decoder *zstd.Decoder
		if decoder, err = zstd.NewReader(raw, zstd.WithDecoderConcurrency(1)); err == nil {
			plain, release = decoder, decoder.Close
		}
	default:
		return raw, release, nil
	}
	if err != nil {
		return nil, nil, format.damaged(err)
	}
	return &decompressor{format, plain}, release, nil
}

type compression string

func (c compression) damaged(cause error) error {
	if errors.Is(cause, io.EOF) {
		cause = io.ErrUnexpectedEOF
	}
	return fmt.Errorf("the %s stream is damaged or cut: %w", c, cause)
}

// decompressor names its format in the errors of the underlying decoder.
type decompressor struct {
	format compression
	plain  io.Reader
}

func (d *decompressor) Read(p []byte) (int, error) {
	n, err := d.plain.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = d.format.damaged(err)
	}
	return n, err
}

// guardedReader fails once its context ends or its input passes the limit.
type guardedReader struct {
	ctx         context.Context
	source      io.Reader
	limit, left int64
}

func (g *guardedReader) Read(p []byte) (int, error) {
	if err := g.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := g.source.Read(p)
	if g.left -= int64(n); g.left < 0 {
		return 0, fmt.Errorf("%w of %d bytes", ErrTooLarge, g.limit)
	}
	return n, err
}

// toUTF8 recognises UTF-16 by its byte-order mark or, since every formula
// starts with an ASCII character, by a zero byte.
func toUTF8(r io.Reader) (io.Reader, error) {
	start, r, err := sniff(r)
	if err != nil || len(start) < 2 {
		return r, err
	}
	switch {
	case bytes.HasPrefix(start, []byte("\xff\xfe")), start[0] != 0 && start[1] == 0 && isWide(start[1:]):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Reader(r), nil
	case bytes.HasPrefix(start, []byte("\xfe\xff")), start[0] == 0 && start[1] != 0 && isWide(start):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder().Reader(r), nil
	}
	return r, nil
}

// isWide reports whether most bytes at even positions are zero.
func isWide(text []byte) bool {
	zeros := 0
	for i := 0; i < len(text); i += 2 {
		if text[i] == 0 {
			zeros++
		}
	}
	return 4*zeros > len(text)
}

// toLineFeeds converts a file whose lines end in a bare carriage return.
// Elsewhere a carriage return is a blank, or one more byte of a comment.
func toLineFeeds(r io.Reader) (io.Reader, error) {
	start, r, err := sniff(r)
	if bytes.IndexByte(start, '\n') < 0 && bytes.IndexByte(start[:max(len(start)-1, 0)], '\r') >= 0 {
		r = &returnReplacer{source: r}
	}
	return r, err
}

// returnReplacer replaces carriage returns until a line feed shows that the
// file has proper line ends after all.
type returnReplacer struct {
	source      io.Reader
	sawLineFeed bool
}

func (r *returnReplacer) Read(p []byte) (int, error) {
	n, err := r.source.Read(p)
	for i := 0; i < n && !r.sawLineFeed; i++ {
		r.sawLineFeed = p[i] == '\n'
		if p[i] == '\r' {
			p[i] = '\n'
		}
	}
	return n, err
}
