package files

import (
	"bytes"
	"io"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func toText(r io.Reader) (io.Reader, error) {
	start, r, err := sniff(r)
	if err != nil || isBinary(start) {
		return r, err
	}
	start, r, err = sniff(toUTF8(start, r))
	// Unless every line ends in it, a carriage return is a blank, or one more byte of a comment.
	if bytes.IndexByte(start, '\n') < 0 && bytes.IndexByte(start[:max(len(start)-1, 0)], '\r') >= 0 {
		r = replaceReturns(r)
	}
	return r, err
}

// isBinary recognises binary AIGER, QRP and DRAT.
func isBinary(start []byte) bool {
	return hasPrefix(start, "aig ") || hasPrefix(start, "p bqrp") || IsBinaryDRAT(start)
}

// IsBinaryDRAT recognises a proof whose lemmas are an "a" or a "d", then literals
// as raw bytes, then a zero byte.
func IsBinaryDRAT(start []byte) bool {
	isRaw := func(r rune) bool { return r < '\t' || '\r' < r && r < 0x1a }
	return (hasPrefix(start, "a") || hasPrefix(start, "d")) && bytes.ContainsFunc(start, isRaw) &&
		(len(start) == 2 || start[1] != 0 || !isWide(start[1:]))
}

func hasPrefix(start []byte, prefix string) bool { return bytes.HasPrefix(start, []byte(prefix)) }

// toUTF8 recognises an encoding by its byte-order mark, which it drops, or by the
// zero bytes of ASCII characters. Bytes of any other encoding stay as they are.
func toUTF8(start []byte, r io.Reader) io.Reader {
	const mark = "\ufeff"
	switch {
	case len(start) < 2:
	case hasPrefix(start, mark):
		_, _ = io.CopyN(io.Discard, r, int64(len(mark))) // these bytes are in memory
	case hasPrefix(start, "\xff\xfe\x00\x00"), start[0] != 0 && hasPrefix(start[1:], "\x00\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM).NewDecoder().Reader(r)
	case hasPrefix(start, "\x00\x00\xfe\xff"), hasPrefix(start, "\x00\x00\x00") && !hasPrefix(start[3:], "\x00"):
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM).NewDecoder().Reader(r)
	case hasPrefix(start, "\xff\xfe"), start[0] != 0 && start[1] == 0 && isWide(start[1:]):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Reader(r)
	case hasPrefix(start, "\xfe\xff"), start[0] == 0 && start[1] != 0 && isWide(start):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder().Reader(r)
	}
	return r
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

// replaceReturns replaces carriage returns until a line feed shows that the
// file has proper line ends after all.
func replaceReturns(source io.Reader) readerFunc {
	sawLineFeed := false
	return func(p []byte) (int, error) {
		n, err := source.Read(p)
		for i := 0; i < n && !sawLineFeed; i++ {
			sawLineFeed = p[i] == '\n'
			if p[i] == '\r' {
				p[i] = '\n'
			}
		}
		return n, err
	}
}
