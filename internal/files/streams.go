package files

import (
	"bufio"
	"compress/bzip2"
	"encoding/binary"
	"errors"
	"io"
	"math/bits"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"
)

// The libraries differ in what they take for the end of a stream. These readers
// agree: a stream must be whole, and only zeros or another one may follow it.

var (
	errTrailing = errors.New("other data follows its end")
	// errCut is not io.ErrUnexpectedEOF, which a library may take for an end.
	errCut = errors.New("its end is missing")
)

// readerFunc is a function as an [io.Reader].
type readerFunc func(p []byte) (int, error)

func (read readerFunc) Read(p []byte) (int, error) { return read(p) }

// readAll reads one stream after another, and passes the zeros after each.
func (c *compression) readAll(raw *bufio.Reader) (io.Reader, error) {
	const longestMagic = 10
	stream, err := c.reader(raw)
	return readerFunc(func(p []byte) (int, error) {
		for {
			n, err := stream.Read(p)
			if !errors.Is(err, io.EOF) {
				return n, err
			}
			if err := skipPadding(raw); err != nil {
				return n, err
			}
			if start, _ := raw.Peek(longestMagic); c.isSingle || !c.starts(start) {
				return n, errTrailing
			}
			if stream, err = c.reader(raw); err != nil {
				return n, asCut(err)
			}
			if n > 0 {
				return n, nil
			}
		}
	}), err
}

// skipPadding passes zeros. It returns io.EOF unless other data follows.
func skipPadding(raw *bufio.Reader) error {
	for {
		b, err := raw.ReadByte()
		if err != nil {
			return err
		}
		if b != 0 {
			return raw.UnreadByte()
		}
	}
}

// asCut turns the end of the input into an error, for the places where it must not end.
func asCut(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errCut
	}
	return err
}

func readGzip(raw *bufio.Reader) (io.Reader, error) {
	member, err := gzip.NewReader(raw)
	if err == nil {
		member.Multistream(false)
	}
	return member, err
}

func startsBzip2(start []byte) bool {
	// A QCIR file may start with a gate's name, but never with a block's magic.
	return hasPrefix(start, "BZh") && (len(start) < 10 || hasPrefix(start[4:], "1AY&SY") || hasPrefix(start[4:], "\x17rE8P\x90"))
}

func readBzip2(raw *bufio.Reader) (io.Reader, error) {
	return bzip2.NewReader(&bzip2Streams{Reader: raw}), nil
}

// bzip2Streams ends before a zero that follows a stream. The library reads byte by byte.
type bzip2Streams struct {
	*bufio.Reader
	// high and low hold the latest 128 bits.
	high, low uint64
}

func (s *bzip2Streams) ReadByte() (byte, error) {
	b, err := s.Reader.ReadByte()
	if err == nil && b == 0 && s.isAtEnd() {
		_ = s.UnreadByte() // it has just been read
		return 0, io.EOF
	}
	s.high, s.low = s.high<<8|s.low>>56, s.low<<8|uint64(b)
	return b, err
}

// isAtEnd looks for the last magic, a sum of 32 bits, and up to 7 more that fill the byte.
func (s *bzip2Streams) isAtEnd() bool {
	const lastMagic, magicBits = 0x177245385090, 1<<48 - 1
	for after := 32; after < 40; after++ {
		if (s.high<<(64-after)|s.low>>after)&magicBits == lastMagic {
			return true
		}
	}
	return false
}

// startsLZMA looks for the usual settings and a dictionary of 2^n or 3*2^n bytes, as the
// format has no magic number. It is strict, since a false match allocates that dictionary.
func startsLZMA(start []byte) bool {
	if !hasPrefix(start, "\x5d\x00") || len(start) < 5 {
		return false
	}
	size := binary.LittleEndian.Uint32(start[1:])
	odd := size >> bits.TrailingZeros32(size)
	return odd == 1 || odd == 3
}

func readLZMA(raw *bufio.Reader) (io.Reader, error) { return lzma.NewReader(raw) }

// readXZ hides the end of raw from the library, which would let a stream end between
// blocks. After a whole stream, the library then tries one more byte, and complains.
func readXZ(raw *bufio.Reader) (io.Reader, error) {
	var lastErr error
	plain, err := xz.ReaderConfig{SingleStream: true}.NewReader(readerFunc(func(p []byte) (n int, _ error) {
		n, lastErr = raw.Read(p)
		return n, asCut(lastErr)
	}))
	return readerFunc(func(p []byte) (int, error) {
		n, err := plain.Read(p)
		switch {
		case err == nil || !strings.Contains(err.Error(), "unexpected data after stream"):
			return n, asCut(err)
		case lastErr != nil:
			return n, lastErr
		}
		_ = raw.UnreadByte() // it has just been read
		return n, io.EOF
	}), err
}

func startsZstd(start []byte) bool {
	isSkippable := len(start) > 0 && start[0]&0xf0 == 0x50 && hasPrefix(start[1:], "\x2a\x4d\x18")
	return isSkippable || hasPrefix(start, "\x28\xb5\x2f\xfd")
}

func readZstd(raw *bufio.Reader) (io.Reader, error) {
	// On one goroutine, the decoder holds nothing that must be closed.
	return zstd.NewReader(&zstdFrames{raw: raw}, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(1<<31))
}

// zstdFrames follows the sizes of frames and blocks (RFC 8878), and ends after the last frame.
type zstdFrames struct {
	raw   *bufio.Reader
	frame zstd.Header
	// left counts the bytes up to the next header, which is that of a block if isInFrame.
	left      int64
	isInFrame bool
	// isAnnounced tells that pzstd has given the size of a next frame.
	isAnnounced bool
}

func (z *zstdFrames) Read(p []byte) (n int, err error) {
	switch {
	case z.left > 0:
	case z.isInFrame:
		err = z.startBlock()
	default:
		err = z.startFrame()
	}
	if err != nil {
		return 0, err
	}
	n, err = z.raw.Read(p[:min(int64(len(p)), z.left)])
	z.left -= int64(n)
	return n, asCut(err)
}

func (z *zstdFrames) startFrame() error {
	start, _ := z.raw.Peek(zstd.HeaderMaxSize)
	if !startsZstd(start) {
		if z.isAnnounced {
			return errCut
		}
		return io.EOF
	}
	err := z.frame.Decode(start)
	z.left, z.isInFrame = int64(z.frame.HeaderSize)+int64(z.frame.SkippableSize), !z.frame.Skippable
	z.isAnnounced = hasPrefix(start, "\x50\x2a\x4d\x18\x04\x00\x00\x00")
	return asCut(err)
}

func (z *zstdFrames) startBlock() error {
	const headerBytes, sumBytes, runOfOneByte = 3, 4, 1
	header, err := z.raw.Peek(headerBytes)
	if err != nil {
		return asCut(err)
	}
	fields := int64(header[0]) | int64(header[1])<<8 | int64(header[2])<<16
	z.left, z.isInFrame = headerBytes+fields>>3, fields&1 == 0
	if fields>>1&3 == runOfOneByte {
		z.left = headerBytes + 1
	}
	if !z.isInFrame && z.frame.HasCheckSum {
		z.left += sumBytes
	}
	return nil
}
