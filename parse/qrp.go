package parse

import (
	"context"
	"io"

	"github.com/qpipe/qpipe/formula"
)

// Step is a clause or term of a QRP trace. Its variables are the file's numbers.
type Step struct {
	ID          uint32
	Lits        []formula.Lit
	Antecedents []uint32
}

// Trace is what a QRP file says beside its steps.
type Trace struct {
	// Prefix holds the file's numbers.
	Prefix  formula.Prefix
	Verdict formula.Verdict
}

// QRP streams a Q-resolution trace, text or binary, to visit, which must not keep
// a step's slices. An error from visit ends the reading, and gets the file's name
// and line. A trace without a verdict is refused.
func QRP(ctx context.Context, r io.Reader, options Options, visit func(Step) error) (Trace, error) {
	return scan(ctx, r, options, aTrace, func(s *scanner) (Trace, error) {
		reader := qrpReader{scanner: s, visit: visit}
		err := reader.read()
		return reader.trace, err
	})
}

type qrpReader struct {
	*scanner
	visit    func(Step) error
	trace    Trace
	binary   bool
	hasSteps bool
	step     Step
	list     []formula.Lit
}

const resultLine = `the last line, "r SAT" or "r UNSAT"`

func (r *qrpReader) read() error {
	if err := r.readHeader(); err != nil {
		return err
	}
	for {
		var err error
		switch c := r.nextKind(); {
		case isDigit(c):
			err = r.readStep()
		case c == 'e' && !r.hasSteps:
			err = r.readBlock(formula.Exists)
		case c == 'a' && !r.hasSteps:
			err = r.readBlock(formula.Forall)
		case c == 'r':
			return r.readResult()
		case c == endOfInput:
			return r.errorf("the trace lacks %s: it is cut short, or the solver did not finish", resultLine)
		default:
			err = r.expected("a step or " + resultLine)
		}
		if err != nil {
			return err
		}
	}
}

// skipComments returns the first byte that is neither space nor in a comment.
func (s *scanner) skipComments() int {
	for s.skipSpace() == 'c' {
		s.skipComment()
	}
	return s.peek()
}

// nextKind returns the letter of the next line, or a digit for a step. In a
// binary trace, a zero byte comes before a letter.
func (r *qrpReader) nextKind() int {
	if !r.binary {
		return r.skipComments()
	}
	if c := r.peek(); c != 0 && c != endOfInput {
		return '0'
	}
	if r.skipWord("\x00") && isDigit(r.peek()) {
		return 0
	}
	return r.peek()
}

func (r *qrpReader) readHeader() error {
	const header = `the header "p qrp VARIABLES CLAUSES"`
	if r.skipComments() == endOfInput {
		return r.errorf("empty input: there is no proof")
	}
	if !r.skipWord("p") {
		return r.expected(header)
	}
	r.skipBlanks()
	r.binary = r.skipWord("bqrp")
	if !r.binary && !r.skipWord("qrp") {
		return r.expected(header)
	}
	for range 2 {
		if _, err := r.readNumber("a count of the header"); err != nil {
			return err
		}
	}
	if r.binary && !r.skipWord("\x00") {
		return r.expected("a zero byte after the header")
	}
	return nil
}

func (r *qrpReader) readLits(list []formula.Lit) ([]formula.Lit, error) {
	const end = "the 0 that ends a list"
	if r.binary {
		return r.readBinaryList(list, end)
	}
	return r.readList(list, end)
}

// readNumbers appends a list of variables or of steps.
func (r *qrpReader) readNumbers(numbers []uint32) (_ []uint32, err error) {
	if r.list, err = r.readLits(r.list[:0]); err != nil {
		return nil, err
	}
	for _, l := range r.list {
		switch {
		case r.binary:
			numbers = append(numbers, uint32(l))
		case l.Negated():
			return nil, r.errorf("expected a positive number, found %v", l)
		default:
			numbers = append(numbers, uint32(l.Var()))
		}
	}
	return numbers, nil
}

func (r *qrpReader) readBlock(q formula.Quantifier) error {
	r.pos++
	numbers, err := r.readNumbers(nil)
	for _, number := range numbers {
		if number > uint32(formula.MaxVar) {
			return r.errorf("a variable number above the limit of %d", formula.MaxVar)
		}
		r.trace.Prefix = r.trace.Prefix.Append(q, formula.Var(number))
	}
	return err
}

func (r *qrpReader) readStep() (err error) {
	const id = "the number of a step"
	step, line := &r.step, r.line
	r.hasSteps = true
	if r.binary {
		step.ID, err = r.readVarint(id)
	} else {
		step.ID, err = r.readNumber(id)
	}
	if err != nil {
		return err
	}
	if step.ID == 0 {
		return r.errorf("steps count from 1")
	}
	if step.Lits, err = r.readLits(step.Lits[:0]); err != nil {
		return err
	}
	if step.Antecedents, err = r.readNumbers(step.Antecedents[:0]); err != nil {
		return err
	}
	if err := r.visit(*step); err != nil {
		return &Error{r.Name, line, err}
	}
	return nil
}

// readResult reads the verdict, and skips whatever the solver has printed after it.
func (r *qrpReader) readResult() error {
	r.pos++
	// With --qdo, DepQBF puts its QDIMACS answer here.
	switch r.skipBlanks(); {
	case r.skipWord("SAT"), r.skipWord("sat"), r.skipWords("s", "cnf", "1"):
		r.trace.Verdict = formula.True
	case r.skipWord("UNSAT"), r.skipWord("unsat"), r.skipWords("s", "cnf", "0"):
		r.trace.Verdict = formula.False
	default:
		return r.expected("SAT or UNSAT")
	}
	r.drain()
	return nil
}
