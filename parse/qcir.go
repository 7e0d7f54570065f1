package parse

import (
	"bytes"
	"slices"
	"strings"

	"github.com/qpipe/qpipe/formula"
)

// nameBytes marks the bytes of a name: all but blanks, controls and QCIR's own
// punctuation. A minus sign negates at the start of a name only.
var nameBytes = func() (table [256]bool) {
	for c := range table {
		table[c] = c > ' ' && c != 0x7f && !slices.Contains([]byte("(),;=#"), byte(c))
	}
	return table
}()

func isName(name string) bool {
	for _, c := range []byte(name) {
		if !nameBytes[c] {
			return false
		}
	}
	return name != "" && name[0] != '-' && !strings.ContainsFunc(name, isSpace)
}

func opNamed(word []byte) (formula.Op, bool) {
	for op := formula.And; op <= formula.ForallGate; op++ {
		if isKeyword(word, op.String()) {
			return op, true
		}
	}
	return 0, false
}

func isKeyword(word []byte, keyword string) bool {
	return len(word) == len(keyword) && bytes.EqualFold(word, []byte(keyword))
}

// qcirReader reads the statements of a QCIR file into a symbol table.
type qcirReader struct {
	*scanner
	symbols symbols
	word    []byte        // the latest name or keyword
	list    []formula.Lit // the latest argument list
	pool    []formula.Lit // spare room for the inputs of gates

	free       []formula.Var
	prefix     formula.Prefix
	defined    chunkList[formula.Gate]
	output     formula.Lit
	outputLine int
}

func readQCIR(s *scanner) (formula.Formula, error) {
	r := qcirReader{scanner: s, symbols: newSymbols()}
	for r.next() != endOfInput {
		if err := r.readStatement(); err != nil {
			return nil, err
		}
	}
	return r.assemble()
}

// next returns the first byte of the next token.
func (r *qcirReader) next() int {
	for {
		c := r.skipSpace()
		if c != '#' {
			return c
		}
		r.skipComment()
	}
}

func (r *qcirReader) expect(want byte) error {
	if r.next() != int(want) {
		return r.errorf("expected '%c', found %s", want, r.found())
	}
	r.pos++
	return nil
}

func (r *qcirReader) readWord() error {
	r.word = r.word[:0]
	for c := r.next(); c != endOfInput && nameBytes[c]; c = r.peek() {
		if c == '-' && len(r.word) == 0 || c >= 0x80 && r.wideBlank() > 0 {
			break
		}
		start := r.pos
		for r.pos++; r.pos < len(r.buf) && r.buf[r.pos] < 0x80 && nameBytes[r.buf[r.pos]]; {
			r.pos++
		}
		r.word = append(r.word, r.buf[start:r.pos]...)
	}
	if len(r.word) == 0 {
		return r.errorf("expected a name, found %s", r.found())
	}
	return nil
}

// readList reads literals up to and including the closing byte.
func (r *qcirReader) readList(closing byte) error {
	r.list = r.list[:0]
	for c := r.next(); c != int(closing); c = r.next() {
		if len(r.list) > 0 {
			if c != ',' {
				return r.errorf("expected ',' or '%c', found %s", closing, r.found())
			}
			r.pos++
			c = r.next()
		}
		if c == '-' {
			r.pos++
		}
		if err := r.readWord(); err != nil {
			return err
		}
		r.list = append(r.list, r.symbols.intern(r.word, r.line).Pos().NotIf(c == '-'))
	}
	r.pos++
	return nil
}

func (r *qcirReader) readStatement() error {
	line := r.line
	if err := r.readWord(); err != nil {
		return err
	}
	switch r.next() {
	case '=':
		r.pos++
		return r.readGate(r.symbols.intern(r.word, line), line)
	case '(':
		r.pos++
	default:
		return r.errorAt(line, "a malformed statement: expected '(' or '=' after %q, found %s", r.word, r.found())
	}
	switch {
	case isKeyword(r.word, "output"):
		return r.readOutput(line)
	case isKeyword(r.word, "free"):
		return r.readFree(line)
	case isKeyword(r.word, "exists"):
		return r.readBlock(formula.Exists, line)
	case isKeyword(r.word, "forall"):
		return r.readBlock(formula.Forall, line)
	case isKeyword(r.word, "depend"):
		return r.readDependencies(line)
	}
	return r.errorAt(line, "unknown statement %q: expected free, exists, forall, depend, output or a gate", r.word)
}

func (r *qcirReader) readOutput(line int) error {
	if err := r.readList(')'); err != nil {
		return err
	}
	if len(r.list) != 1 {
		return r.errorAt(line, "output takes one literal, not %d", len(r.list))
	}
	if r.outputLine > 0 && r.output != r.list[0] {
		return r.errorAt(line, "a second output; the first is on line %d", r.outputLine)
	}
	r.output, r.outputLine = r.list[0], line
	return nil
}

// readVars reads a list of variables that a quantifier binds.
func (r *qcirReader) readVars(closing byte, line int) ([]formula.Var, error) {
	if err := r.readList(closing); err != nil {
		return nil, err
	}
	vars := make([]formula.Var, len(r.list))
	for i, l := range r.list {
		vars[i] = l.Var()
		symbol := r.symbols.of(l.Var())
		if l.Negated() {
			return nil, r.errorAt(line, "a negated variable, -%s, under a quantifier", r.symbols.name(l.Var()))
		}
		if symbol.gate != noGate {
			return nil, r.twoMeanings(l.Var(), line)
		}
		symbol.isVariable = true
	}
	return vars, nil
}

func (r *qcirReader) twoMeanings(v formula.Var, line int) error {
	return r.errorAt(line, "%s is both a variable and a gate", r.symbols.name(v))
}

// readNewVars reads the variables of a block, and drops those already in it.
func (r *qcirReader) readNewVars(block blockID, line int) ([]formula.Var, error) {
	vars, err := r.readVars(')', line)
	fresh := vars[:0]
	for _, v := range vars {
		switch symbol := r.symbols.of(v); symbol.block {
		case noBlock:
			symbol.block = block
			fresh = append(fresh, v)
		case block:
		default:
			return nil, r.errorAt(line, inTwoBlocks, r.symbols.name(v))
		}
	}
	return fresh, err
}

func (r *qcirReader) readFree(line int) error {
	vars, err := r.readNewVars(freeBlock, line)
	r.free = append(r.free, vars...)
	return err
}

func (r *qcirReader) readBlock(q formula.Quantifier, line int) error {
	vars, err := r.readNewVars(nextBlock(r.prefix, q), line)
	r.prefix = r.prefix.Append(q, vars...)
	return err
}

func (r *qcirReader) readGate(v formula.Var, line int) error {
	if err := r.readWord(); err != nil {
		return err
	}
	op, known := opNamed(r.word)
	if !known {
		return r.errorf("unknown gate type %q: expected and, or, xor, ite, exists or forall", r.word)
	}
	gate := formula.Gate{Var: v, Op: op}
	err := r.expect('(')
	if err == nil && op.Quantifies() {
		gate.Bound, err = r.readVars(';', line)
	}
	if err == nil {
		err = r.readList(')')
	}
	if err != nil {
		return err
	}
	if !op.Takes(len(r.list)) {
		return r.errorAt(line, "gate %s: %v cannot take %d inputs", r.symbols.name(v), op, len(r.list))
	}
	gate.Inputs = r.keepList()
	return r.define(gate, line)
}

// keepList copies the latest list into memory that many gates share.
func (r *qcirReader) keepList() []formula.Lit {
	const poolSize = 4096
	n := len(r.list)
	if n > len(r.pool) {
		r.pool = make([]formula.Lit, max(n, poolSize))
	}
	kept := r.pool[:n:n]
	r.pool = r.pool[n:]
	copy(kept, r.list)
	return kept
}

func (r *qcirReader) define(gate formula.Gate, line int) error {
	switch symbol := r.symbols.of(gate.Var); {
	case symbol.isVariable:
		return r.twoMeanings(gate.Var, line)
	case symbol.gate == noGate:
		symbol.gate, symbol.line = gateID(r.defined.len()), int32(line)
		r.defined.push(gate)
	case !sameGate(*r.defined.at(int(symbol.gate)), gate):
		return r.errorAt(line, "gate %s has two definitions; the first is on line %d", r.symbols.name(gate.Var), symbol.line)
	}
	return nil
}

func sameGate(a, b formula.Gate) bool {
	if a.Op != b.Op || !slices.Equal(a.Bound, b.Bound) {
		return false
	}
	if a.Op == formula.Ite {
		return slices.Equal(a.Inputs, b.Inputs)
	}
	return slices.Equal(slices.Sorted(slices.Values(a.Inputs)), slices.Sorted(slices.Values(b.Inputs)))
}
