package parse

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/qpipe/qpipe/formula"
)

// ErrCut is the cause of each error that [Options.Lenient] makes a warning.
var ErrCut = errors.New("the input may be cut short")

// undeclared stands for a count that the header lacks.
const undeclared = -1

// qdimacsReader collects a formula in the file's own variable numbers.
type qdimacsReader struct {
	*scanner
	headerLine                    int
	declaredVars, declaredClauses int64

	bindings []binding
	lits     pile[formula.Lit]
	ends     pile[int]
	highest  formula.Lit
	lastLine int // of the latest literal, or 0 before the first clause
	finished int // literals in finished clauses
}

// binding is one variable of a quantifier line.
type binding struct {
	number     formula.Var
	quantifier formula.Quantifier
	line       int
}

func readQDIMACS(s *scanner) (formula.Formula, error) {
	r := qdimacsReader{scanner: s, declaredVars: undeclared, declaredClauses: undeclared}
	for {
		var err error
		switch c := r.skipSpace(); {
		case c == '-' || c == '+' || isDigit(c):
			err = r.readClauses()
		case c == 'c' || c == 'C' || c == '#':
			r.skipComment()
		case c == 'p' || c == 'P':
			err = r.readHeader()
		case c == 'e' || c == 'E':
			err = r.readBlock(formula.Exists)
		case c == 'a' || c == 'A':
			err = r.readBlock(formula.Forall)
		case c == 'd' && r.headerLine > 0:
			err = r.errorf("a 'd' line: this is DQDIMACS, and qpipe does not read DQBF")
		case c == '%' || c == endOfInput:
			r.drain()
			return r.finish()
		default:
			err = r.errorf("expected a clause, a quantifier block or a comment, found %s", r.found())
		}
		if err != nil {
			return nil, err
		}
	}
}

func (r *qdimacsReader) readHeader() error {
	switch {
	case r.headerLine > 0:
		return r.errorf("a second header; the first is on line %d", r.headerLine)
	case len(r.bindings) > 0 || r.lastLine > 0:
		return r.errorf("the header must come before the prefix and the clauses")
	}
	r.headerLine = r.line
	r.pos++
	r.skipBlanks()
	const kind = "cnf"
	if text := r.lookAhead(len(kind)); len(text) < len(kind) || !bytes.EqualFold(text[:len(kind)], []byte(kind)) {
		return r.errorf("expected the header \"p cnf VARIABLES CLAUSES\", found %s after the p", r.found())
	}
	r.pos += len(kind)
	for _, count := range []*int64{&r.declaredVars, &r.declaredClauses} {
		switch c := r.skipBlanks(); {
		case isDigit(c):
			*count = r.readDigits()
		case c != '\n' && c != 'c' && c != endOfInput:
			return r.errorf("expected a count in the header, found %s", r.found())
		}
	}
	return nil
}

func (r *qdimacsReader) readBlock(q formula.Quantifier) error {
	if r.lastLine > 0 {
		return r.errorf("a quantifier block after the first clause")
	}
	start := r.line
	for r.pos++; ; {
		switch c := r.skipSpace(); {
		case c == 'c':
			r.skipComment()
			continue
		case c == endOfInput, r.line > start && (c == 'a' || c == 'e'):
			return r.errorAt(start, "the quantifier block does not end with 0")
		}
		l, err := r.readLit()
		switch {
		case err != nil || l == 0:
			return err
		case l.Negated():
			return r.errorf("a negative number, %v, in a quantifier block", l)
		}
		r.highest = max(r.highest, l)
		r.bindings = append(r.bindings, binding{l.Var(), q, r.line})
	}
}

// readClauses reads one literal with every check, then as many plain ones as
// the buffer holds.
func (r *qdimacsReader) readClauses() error {
	l, err := r.readLit()
	if err != nil {
		return err
	}
	r.lastLine = r.line
	if l == 0 {
		r.endClause()
	} else {
		r.highest = max(r.highest, l)
		r.lits.push(l)
	}
	r.readPlainLits()
	return nil
}

func (r *qdimacsReader) endClause() {
	r.finished = r.lits.len()
	r.ends.push(r.finished)
}

// readPlainLits is the parser's hot loop. It stops before anything but a short
// number between spaces or line ends, and leaves that to readLit.
func (r *qdimacsReader) readPlainLits() {
	const maxDigits = 9
	buf, pos, highest := r.buf, r.pos, r.highest
	for pos+maxDigits+3 < len(buf) {
		if c := buf[pos]; c == '\n' {
			r.line++
		} else if c != ' ' && c != '\r' {
			break
		}
		pos++
		var sign formula.Lit
		if buf[pos] == '-' {
			sign = 1
		}
		first := pos + int(sign)
		end, n := first, formula.Var(0)
		for ; end < first+maxDigits && buf[end]-'0' <= 9; end++ {
			n = n*10 + formula.Var(buf[end]-'0')
		}
		if end == pos {
			continue
		}
		l := n.Pos() | sign
		if c := buf[end]; c != ' ' && c != '\n' && c != '\r' || l == 1 {
			break
		}
		pos, r.lastLine = end, r.line
		if l == 0 {
			r.endClause()
		} else {
			highest = max(highest, l)
			r.lits.push(l)
		}
	}
	r.pos, r.highest = pos, highest
}

func (r *qdimacsReader) finish() (formula.Formula, error) {
	if r.headerLine == 0 && r.lastLine == 0 && len(r.bindings) == 0 {
		return nil, r.errorf("empty input: there is no formula")
	}
	if flaw := r.signOfCut(); flaw != nil {
		flaw.Cause = fmt.Errorf("%w; %w", flaw.Cause, ErrCut)
		if !r.Lenient {
			return nil, flaw
		}
		r.warn(flaw)
		if r.finished < r.lits.len() {
			r.endClause()
		}
	}
	f, err := r.assemble()
	if err != nil {
		return nil, err
	}
	r.checkHeader()
	return f, nil
}

func (r *qdimacsReader) signOfCut() *Error {
	line := max(r.lastLine, r.headerLine, 1)
	switch found := int64(r.ends.len()); {
	case r.finished < r.lits.len():
		return r.errorAt(line, "an unfinished last clause, without its closing 0")
	case found < r.declaredClauses:
		return r.errorAt(line, "fewer clauses than declared: found %d, the header says %d", found, r.declaredClauses)
	case found == 0 && r.declaredClauses == undeclared:
		return r.errorAt(line, "no clause, and no header that declares none")
	}
	return nil
}

func (r *qdimacsReader) checkHeader() {
	if r.headerLine == 0 {
		r.warn(r.errorAt(1, "there is no \"p cnf\" header"))
		return
	}
	if r.declaredClauses == undeclared {
		r.warn(r.errorAt(r.headerLine, "the header lacks a count"))
		return
	}
	if highest := int64(r.highest.Var()); highest > r.declaredVars {
		r.warn(r.errorAt(r.headerLine, "more variables than declared: found variable %d, the header says %d", highest, r.declaredVars))
	}
	if found := int64(r.ends.len()); found > r.declaredClauses {
		r.warn(r.errorAt(r.headerLine, "more clauses than declared: found %d, the header says %d", found, r.declaredClauses))
	}
}
