package parse

import (
	"cmp"
	"errors"
	"strings"

	"github.com/qpipe/qpipe/formula"
)

// ErrCut is the cause of each error that [Options.Lenient] makes a warning.
var ErrCut = errors.New("the input may be cut short")

const blockWithoutZero = "the quantifier block does not end with 0"

// undeclared stands for a count that the header lacks.
const undeclared = -1

// qdimacsReader collects a formula in the file's own variable numbers.
type qdimacsReader struct {
	*scanner
	headerLine                    int
	declaredVars, declaredClauses int64

	bindings []binding
	lits     chunkList[formula.Lit]
	ends     chunkList[int]
	highest  formula.Lit
	lastLine int // of the latest literal, or 0 before the first clause
	finished int // literals in finished clauses
	count    int // of the clauses, once the file has ended

	// A statement may go on in the next line, but one that lacks its 0 looks the same.
	// openClauses counts the lines that end within a clause, and firstOpenClause is the
	// first of them. openBlock is the line of the last block, if that goes on in another.
	openClauses, firstOpenClause, openBlock int
	// trailer is the position of a %, at which the formula ends if only zeros follow.
	trailer *position
}

// position counts what has been read.
type position struct{ headerLine, bindings, lits, clauses int }

func (r *qdimacsReader) position() position {
	return position{r.headerLine, len(r.bindings), r.lits.len(), r.ends.len()}
}

// binding is one variable of a quantifier line.
type binding struct {
	number     formula.Var
	quantifier formula.Quantifier
	hasOwnSet  bool
	line       int
}

func readQDIMACS(s *scanner) (formula.Formula, error) {
	r := qdimacsReader{scanner: s, declaredVars: undeclared, declaredClauses: undeclared}
	for {
		var err error
		switch c := r.skipSpace(); {
		case c == '-' || c == '+' || isDigit(c):
			err = r.readClauses()
		case isCommentMark(c):
			if c == '%' && !r.isInTrailer() && r.finished == r.lits.len() {
				r.trailer = new(r.position())
			}
			r.skipComment()
		case c == 'p' || c == 'P':
			err = r.readHeader()
		case c == 'e' || c == 'E':
			err = r.readBlock(formula.Exists)
		case c == 'a' || c == 'A':
			err = r.readBlock(formula.Forall)
		case (c == 'd' || c == 'D') && r.headerLine+len(r.bindings) > 0:
			err = r.readDependencies()
		case c == endOfInput:
			return r.finish()
		default:
			err = r.expected("a clause, a quantifier block or a comment")
		}
		if err != nil {
			return nil, err
		}
	}
}

// isInTrailer reports whether nothing but zeros and comments have followed a %, with
// which old DIMACS files end.
func (r *qdimacsReader) isInTrailer() bool {
	here := r.position()
	return r.trailer != nil && *r.trailer == position{here.headerLine, here.bindings, here.lits, r.trailer.clauses}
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
	if !hasPrefixFold(r.lookAhead(len(kind)), kind) {
		return r.errorf("expected the header \"p cnf VARIABLES CLAUSES\", found %s after the p", r.found())
	}
	r.pos += len(kind)
	for _, count := range []*int64{&r.declaredVars, &r.declaredClauses} {
		switch c := r.skipBlanks(); {
		case isDigit(c):
			*count = r.readDigits()
		case c != '\n' && !isCommentMark(c) && c != endOfInput:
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
	r.openBlock = 0
	for r.pos++; ; {
		switch c := r.skipSpace(); {
		case isCommentMark(c):
			r.skipComment()
			continue
		case c == endOfInput, r.line > start && strings.ContainsRune("adeADE-", rune(c)):
			return r.errorAt(start, blockWithoutZero)
		case r.line > start:
			r.openBlock = start
		}
		l, err := r.readLit()
		switch {
		case err != nil || l == 0:
			return err
		case l.Negated():
			return r.errorf("a negative number, %v, in a quantifier block", l)
		}
		r.highest = max(r.highest, l)
		r.bindings = append(r.bindings, binding{number: l.Var(), quantifier: q, line: r.line})
	}
}

// readClauses reads one literal with every check, then as many plain ones as
// the buffer holds.
func (r *qdimacsReader) readClauses() error {
	l, err := r.readLit()
	if err != nil {
		return err
	}
	if r.line != r.lastLine {
		r.noteLine()
	}
	if l == 0 {
		r.endClause()
	} else {
		r.highest = max(r.highest, l)
		r.lits.push(l)
	}
	r.readPlainLits()
	return nil
}

// noteLine is called before the first literal or 0 of a line.
func (r *qdimacsReader) noteLine() {
	if r.finished < r.lits.len() {
		r.openClauses, r.firstOpenClause = r.openClauses+1, cmp.Or(r.firstOpenClause, r.lastLine)
	}
	r.lastLine = r.line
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
		pos = end
		if r.line != r.lastLine {
			r.noteLine()
		}
		if l == 0 {
			r.endClause()
		} else {
			highest = max(highest, l)
			r.lits.push(l)
		}
	}
	r.pos, r.highest = pos, highest
}
