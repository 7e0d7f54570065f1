package files

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"math/bits"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"
)

// The libraries differ in what they take for the end of a stream. These readers
// agree: a stream must be whole, and only another one or zeros may follow it.

var errTrailing = errors.New("other data follows its end")

// readerFunc is a function as an [io.Reader].
type readerFunc func(p []byte) (int, error)

func (read readerFunc) Read(p []byte) (int, error) { return read(p) }

func readGzip(raw *bufio.Reader) (io.Reader, error) {
	member, err := gzip.NewReader(raw)
	return readerFunc(func(p []byte) (int, error) {
		member.Multistream(false)
		n, err := member.Read(p)
		if !errors.Is(err, io.EOF) {
			return n, err
		}
		if err := skipPadding(raw); !errors.Is(err, errTrailing) {
			return n, err
		}
		err = member.Reset(raw)
		if errors.Is(err, io.EOF) {
			err = io.ErrUnexpectedEOF
		}
		return n, err
	}), err
}

func startsBzip2(start []byte) bool {
	// A QCIR file may start with a gate's name, but never with a block's magic.
	return hasPrefix(start, "BZh") && (len(start) < 10 || hasPrefix(start[4:], "1AY&SY") || hasPrefix(start[4:], "\x17rE8P\x90"))
}

func readBzip2(raw *bufio.Reader) (io.Reader, error) {
	return paddedAfter(bzip2.StructuralError("bad magic value in continuation file"), bzip2.NewReader(raw), raw), nil
}

// startsLZMA has no magic to go by, only the usual settings and a dictionary of 2^n or
// 3*2^n bytes. A chance match would cost that much memory.
func startsLZMA(start []byte) bool {
	if !hasPrefix(start, "\x5d\x00") || len(start) < 5 {
		return false
	}
	size := binary.LittleEndian.Uint32(start[1:])
	odd := size >> bits.TrailingZeros32(size)
	return odd == 1 || odd == 3
}

func readLZMA(raw *bufio.Reader) (io.Reader, error) {
	plain, err := lzma.NewReader(raw)
	return paddedAfter(io.EOF, plain, raw), err
}

// readXZ looks for the footer, since the library lets a stream end between blocks.
func readXZ(raw *bufio.Reader) (io.Reader, error) {
	return xz.NewReader(bufio.NewReader(checkEnd(raw, func(tail []byte) bool {
		footer := lastBytes(bytes.TrimRight(tail, "\x00"), frameBytes)
		return len(footer) == frameBytes && string(footer[10:]) == "YZ" && binary.LittleEndian.Uint32(footer) == crc32.ChecksumIEEE(footer[4:10])
	})))
}

func startsZstd(start []byte) bool {
	isSkippable := len(start) > 0 && start[0]&0xf0 == 0x50 && hasPrefix(start[1:], "\x2a\x4d\x18")
	return isSkippable || hasPrefix(start, "\x28\xb5\x2f\xfd")
}

func readZstd(raw *bufio.Reader) (io.Reader, error) {
	// With this skippable frame, pzstd announces the size of the next one.
	raw = bufio.NewReader(checkEnd(raw, func(tail []byte) bool {
		return !hasPrefix(lastBytes(tail, frameBytes), "\x50\x2a\x4d\x18\x04\x00\x00\x00")
	}))
	// On one goroutine, the decoder holds nothing that must be closed.
	plain, err := zstd.NewReader(raw, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(1<<31))
	return paddedAfter(zstd.ErrMagicMismatch, plain, raw), err
}

// paddedAfter lets zeros follow a stream, whose reader reports its end as end.
func paddedAfter(end error, plain io.Reader, raw *bufio.Reader) io.Reader {
	return readerFunc(func(p []byte) (int, error) {
		n, err := plain.Read(p)
		if errors.Is(err, end) {
			err = skipPadding(raw)
		}
		return n, err
	})
}

// skipPadding passes zeros. It returns io.EOF, or errTrailing before other data.
func skipPadding(raw *bufio.Reader) error {
	for {
		b, err := raw.ReadByte()
		if err != nil {
			return err
		}
		if b != 0 {
			return errors.Join(errTrailing, raw.UnreadByte())
		}
	}
}

// frameBytes is the size both of the footer of xz and of the header of pzstd.
const frameBytes = 12

// errCut is not io.ErrUnexpectedEOF, which the zstd library may take for an end.
var errCut = errors.New("its end is missing")

// checkEnd fails at the end of raw unless isEnd accepts the tail: the last bytes
// before any zeros, and then the first of those.
func checkEnd(raw io.Reader, isEnd func(tail []byte) bool) io.Reader {
	var tail []byte
	return readerFunc(func(p []byte) (int, error) {
		n, err := raw.Read(p)
		tail = append(tail, p[:n]...)
		end := len(bytes.TrimRight(tail, "\x00"))
		tail = append(tail[:0], tail[max(end-frameBytes, 0):min(end+frameBytes, len(tail))]...)
		if errors.Is(err, io.EOF) && !isEnd(tail) {
			err = errCut
		}
		return n, err
	})
}

func lastBytes(data []byte, n int) []byte { return data[max(len(data)-n, 0):] }
