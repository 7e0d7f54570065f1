package parse

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/qpipe/qpipe/formula"
)

// readDigits returns a number, or some huge one if it overflows.
func (s *scanner) readDigits() int64 {
	var n int64
	for c := s.peek(); isDigit(c); c = s.peek() {
		n = min(n, math.MaxInt64/10-1)*10 + int64(c-'0')
		s.pos++
	}
	return n
}

// readLit reads a signed number. The terminating 0 has variable 0.
func (s *scanner) readLit() (formula.Lit, error) {
	sign := s.peek()
	if sign == '-' || sign == '+' {
		s.pos++
	}
	if !isDigit(s.peek()) {
		return 0, s.expected("a number")
	}
	n := s.readDigits()
	switch c := s.peek(); {
	case n > int64(formula.MaxVar):
		return 0, s.errorf("a variable number above the limit of %d", formula.MaxVar)
	case n == 0 && sign == '-':
		return 0, s.errorf("-0 is not a literal")
	case isBlank(c), c == '\n', c == endOfInput, s.wideBlank() > 0, n == 0 && isCommentMark(c):
		return formula.Var(n).Pos().NotIf(sign == '-'), nil
	}
	return 0, s.errorf("unexpected %s after the number %d", s.found(), n)
}

// readNumber reads an unsigned number of this line. A message calls it what.
func (s *scanner) readNumber(what string) (uint32, error) {
	if !isDigit(s.skipBlanks()) {
		return 0, s.expected(what)
	}
	n := s.readDigits()
	if n > math.MaxUint32 {
		return 0, s.errorf("%s is above the limit of %d", what, uint32(math.MaxUint32))
	}
	return uint32(n), nil
}

// readVarint reads a number of a binary format, seven bits to a byte.
func (s *scanner) readVarint(what string) (uint32, error) {
	n, length := binary.Uvarint(s.lookAhead(binary.MaxVarintLen64))
	switch {
	case length == 0:
		return 0, s.cutBefore(what)
	case length < 0 || n > math.MaxUint32:
		return 0, s.errorf("%s is above the limit of %d", what, uint32(math.MaxUint32))
	}
	s.pos += length
	return uint32(n), nil
}

// skipWord passes word if it comes next.
func (s *scanner) skipWord(word string) bool {
	found := bytes.HasPrefix(s.lookAhead(len(word)), []byte(word))
	if found {
		s.pos += len(word)
	}
	return found
}

// skipWords passes the rest of the line if it starts with these words.
func (s *scanner) skipWords(words ...string) bool {
	line, _, _ := bytes.Cut(s.window(), []byte{'\n'})
	found := strings.FieldsFunc(string(line), isSpace)
	if len(found) < len(words) || !slices.Equal(found[:len(words)], words) {
		return false
	}
	s.pos += len(line)
	return true
}

func (s *scanner) expected(what string) *Error {
	if s.peek() == endOfInput {
		return s.cutBefore(what)
	}
	if sign := lookalikeMinus(string(s.window())); sign != "" {
		return s.errorf(lookalikeAdvice, s.found(), sign)
	}
	return s.errorf("expected %s, found %s", what, s.found())
}

func (s *scanner) cutBefore(what string) *Error {
	return s.errorf("the file is cut short: expected %s", what)
}

// readList appends the literals up to the next 0, over any number of lines. A
// message calls that 0 end.
func (s *scanner) readList(list []formula.Lit, end string) ([]formula.Lit, error) {
	for {
		var ended bool
		list, ended = s.readPlainList(list)
		if ended {
			return list, nil
		}
		if s.skipSpace() == endOfInput {
			return nil, s.cutBefore(end)
		}
		l, err := s.readLit()
		if err != nil || l == 0 {
			return list, err
		}
		list = append(list, l)
	}
}

// readBinaryList is readList for literals as varints.
func (s *scanner) readBinaryList(list []formula.Lit, end string) ([]formula.Lit, error) {
	for {
		n, err := s.readVarint(end)
		if err != nil || n == 0 {
			return list, err
		}
		list = append(list, formula.Lit(n))
	}
}

// readPlainList is the hot loop for proofs. It stops before anything but a short
// number after one space, and leaves that to readLit.
func (s *scanner) readPlainList(list []formula.Lit) (_ []formula.Lit, ended bool) {
	const maxDigits = 9
	buf, pos := s.buf, s.pos
	for !ended && pos+maxDigits+3 < len(buf) && buf[pos] == ' ' {
		var sign formula.Lit
		if buf[pos+1] == '-' {
			sign = 1
		}
		first := pos + 1 + int(sign)
		end, n := first, formula.Var(0)
		for ; end < first+maxDigits && buf[end]-'0' <= 9; end++ {
			n = n*10 + formula.Var(buf[end]-'0')
		}
		l := n.Pos() | sign
		if c := buf[end]; end == first || c != ' ' && c != '\n' || l == 1 {
			break
		}
		pos, ended = end, l == 0
		if !ended {
			list = append(list, l)
		}
	}
	s.pos = pos
	return list, ended
}

const lookalikeAdvice = "%s starts with %q, which does not negate: write - for that"

// lookalikeMinus returns the sign that text starts with, if people or their editors
// write it for a minus.
func lookalikeMinus(text string) string {
	const inLatin = "\xac\x96\x97" // the not sign and the dashes of Windows-1252
	sign, size := utf8.DecodeRuneInString(text)
	if sign != '-' && unicode.Is(unicode.Dash, sign) || strings.ContainsRune("~!^¬˜∼～！￢", sign) || size == 1 && strings.Contains(inLatin, text[:1]) {
		return text[:size]
	}
	return ""
}
