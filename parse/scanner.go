package parse

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/qpipe/qpipe/formula"
)

const (
	bufferSize = 64 << 10
	// endOfInput is what peek returns in place of a byte.
	endOfInput = -1
)

// scanner walks text through a fixed buffer, so lines may have any length.
type scanner struct {
	Options
	source         io.Reader // nil once it has ended
	buf            []byte
	pos            int
	line           int
	readErr        error
	notes          []string
	dependencySets []dependencySet
}

// lookAhead returns the unread text: at least n bytes, unless the input ends.
func (s *scanner) lookAhead(n int) []byte {
	if len(s.buf)-s.pos < n {
		s.buf = s.buf[:copy(s.buf, s.buf[s.pos:])]
		s.pos = 0
	}
	for len(s.buf) < n && s.source != nil {
		read, err := s.source.Read(s.buf[len(s.buf):cap(s.buf)])
		s.buf = s.buf[:len(s.buf)+read]
		if err != nil {
			s.source = nil
			if !errors.Is(err, io.EOF) {
				s.readErr = err
			}
		}
	}
	return s.buf[s.pos:]
}

func (s *scanner) peek() int {
	if s.pos < len(s.buf) || len(s.lookAhead(1)) > 0 {
		return int(s.buf[s.pos])
	}
	return endOfInput
}

// isBlank includes Ctrl-Z, with which DOS programs end a file.
func isBlank(c int) bool {
	return c == ' ' || c == '\t' || c == '\r' || c == '\v' || c == '\f' || c == 0x1a
}

func isDigit(c int) bool { return '0' <= c && c <= '9' }

// isSpace includes what arrives unseen by copy and paste, or by joining files, such
// as the no-break space and the byte-order mark.
func isSpace(r rune) bool {
	return unicode.IsSpace(r) || strings.ContainsRune("\x1a\u200b\u200e\u200f\u2060\ufeff", r)
}

// wideBlank returns the length of the multi-byte blank that comes next, or 0.
func (s *scanner) wideBlank() int {
	if r, size := utf8.DecodeRune(s.lookAhead(utf8.UTFMax)); size > 1 && isSpace(r) {
		return size
	}
	return 0
}

// skipBlanks returns the next byte of this line that is not a blank.
func (s *scanner) skipBlanks() int {
	for {
		switch c := s.peek(); {
		case isBlank(c):
			s.pos++
		case c >= 0x80 && s.wideBlank() > 0:
			s.pos += s.wideBlank()
		default:
			return c
		}
	}
}

// skipSpace returns the next byte that is neither a blank nor a line end.
func (s *scanner) skipSpace() int {
	for {
		c := s.skipBlanks()
		if c != '\n' {
			return c
		}
		s.pos++
		s.line++
	}
}

// skipComment passes a comment from its marker up to its line end, and keeps
// it if it is a note or a projection.
func (s *scanner) skipComment() {
	s.pos++
	s.skipBlanks()
	const enough = 32
	if start := s.lookAhead(enough); bytes.HasPrefix(start, []byte(formula.NotePrefix)) || showComment.Match(start[:min(len(start), enough)]) {
		s.notes = append(s.notes, string(bytes.TrimSpace(s.restOfLine())))
		return
	}
	s.passLine(func([]byte) {})
}

func (s *scanner) restOfLine() (line []byte) {
	s.passLine(func(piece []byte) { line = append(line, piece...) })
	return line
}

// passLine goes up to the line end, and shows visit each piece on the way.
func (s *scanner) passLine(visit func(piece []byte)) {
	for ended := false; !ended && s.peek() != endOfInput; {
		var piece []byte
		piece, _, ended = bytes.Cut(s.buf[s.pos:], []byte{'\n'})
		s.pos += len(piece)
		visit(piece)
	}
}

// drain reads to the end, where a decompressor verifies its checksum.
func (s *scanner) drain() {
	for s.peek() != endOfInput {
		s.pos = len(s.buf)
	}
}

// found describes the text at the scanner's position, for a message.
func (s *scanner) found() string {
	const longest = 24
	switch s.peek() {
	case endOfInput:
		return "the end of the input"
	case '\n':
		return "the end of the line"
	case '\x1b':
		return "a terminal's colour code"
	}
	text := s.lookAhead(longest)
	text = text[:min(len(text), longest)]
	if end := bytes.IndexAny(text[1:], " \t\r\n"); end >= 0 {
		text = text[:end+1]
	}
	return strconv.Quote(string(text))
}

func (s *scanner) errorf(format string, args ...any) *Error {
	return s.errorAt(s.line, format, args...)
}

func (s *scanner) errorAt(line int, format string, args ...any) *Error {
	return &Error{s.Name, line, fmt.Errorf(format, args...)}
}

func (s *scanner) warn(flaw *Error) {
	if s.Warn != nil && s.readErr == nil {
		s.Warn(flaw)
	}
}

// tolerate returns a sign that the input is cut short, or under [Options.Lenient] only warns of it.
func (s *scanner) tolerate(flaw *Error) error {
	flaw.Cause = fmt.Errorf("%w; %w", flaw.Cause, ErrCut)
	if !s.Lenient {
		return flaw
	}
	s.warn(flaw)
	return nil
}

// abridged keeps a list of names in a message short.
func abridged(names []string) []string {
	const mostShown = 8
	if len(names) <= mostShown {
		return names
	}
	return append(names[:mostShown:mostShown], "...")
}
