package parse

import (
	"bytes"
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// window is how far we look ahead to recognise a format.
const window = 4096

// readFormula recognises the format and reads it. The first statement after the leading
// comments decides between QDIMACS and QCIR. If it is no QDIMACS, a QCIR header or any
// QCIR statement nearby makes the file QCIR.
func readFormula(s *scanner) (formula.Formula, error) {
	s.skipSpace()
	if isAIGERHeader(s.window()) {
		return readNetlist(s)
	}
	if s.Netlist != nil && s.peek() != endOfInput {
		return nil, s.errorf("only an AIGER file takes its prefix or its goal from outside, and this is none")
	}
	hasHeader := false
	for c := s.skipSpace(); isCommentMark(c); c = s.skipSpace() {
		text := s.window()
		// The name of a gate may start as a comment does.
		if c != '#' && isQCIRStatement(text) && !hasLine(text, isQDIMACSHeader) {
			return readQCIR(s)
		}
		hasHeader = hasHeader || hasPrefixFold(text, "#QCIR")
		s.skipComment()
	}
	switch text := s.window(); {
	case len(text) == 0:
		return nil, s.errorf("empty input: there is no formula")
	case !isQDIMACSStatement(text) && (hasHeader || hasLine(text, isQCIRStatement)):
		return readQCIR(s)
	}
	return readQDIMACS(s)
}

func (s *scanner) window() []byte {
	text := s.lookAhead(window)
	return text[:min(len(text), window)]
}

func isCommentMark(c int) bool { return c == 'c' || c == 'C' || c == '#' || c == '%' }

func hasLine(text []byte, is func(line []byte) bool) bool {
	return slices.ContainsFunc(bytes.Split(text, []byte{'\n'}), is)
}

func hasPrefixFold(text []byte, prefix string) bool {
	return len(text) >= len(prefix) && bytes.EqualFold(text[:len(prefix)], []byte(prefix))
}

func isAIGERHeader(text []byte) bool {
	rest := bytes.TrimLeft(text[min(len(text), len("aag")):], " \t")
	return (bytes.HasPrefix(text, []byte("aag")) || bytes.HasPrefix(text, []byte("aig"))) &&
		len(rest) > 0 && len(rest) < len(text)-len("aag") && isDigit(int(rest[0]))
}

func isQDIMACSHeader(line []byte) bool { return hasPrefixFold(line, "p cnf") }

// isQDIMACSStatement reports whether text starts with a header, a block or a clause.
func isQDIMACSStatement(text []byte) bool {
	line, _, _ := bytes.Cut(text, []byte{'\n'})
	words := bytes.Fields(line)
	return len(words) > 1 && words[1][0] != '=' &&
		(len(words[0]) == 1 && bytes.ContainsAny(words[0], "peadPEAD") || len(bytes.Trim(words[0], "+-0123456789")) == 0)
}

// isQCIRStatement reports whether text starts with "keyword(" or "name = op(".
func isQCIRStatement(text []byte) bool {
	head, _, _ := bytes.Cut(text, []byte{'\n'})
	head, _, isCall := bytes.Cut(head, []byte{'('})
	if name, op, isGate := bytes.Cut(head, []byte{'='}); isGate {
		_, known := opNamed(bytes.TrimSpace(op))
		return isCall && known && isName(string(bytes.TrimSpace(name)))
	}
	head = bytes.TrimSpace(bytes.TrimRight(head, " \t\r)"))
	return slices.ContainsFunc([]string{"free", "exists", "forall", "depend", "output"}, func(keyword string) bool { return isKeyword(head, keyword) })
}
