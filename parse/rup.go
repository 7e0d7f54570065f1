package parse

import (
	"context"
	"io"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/files"
)

// Lemma is a line of a RUP proof. Its variables are the file's numbers.
type Lemma struct {
	Lits       []formula.Lit
	IsDeletion bool
}

// RUP streams a clausal proof, as DRUP text or binary DRAT, to visit, which must not
// keep a lemma's slice. An error from visit ends the reading, and gets the file's
// name and line. The proof ends with its empty clause; one without is refused.
func RUP(ctx context.Context, r io.Reader, options Options, visit func(Lemma) error) error {
	_, err := scan(ctx, r, options, aProof, func(s *scanner) (lemma Lemma, err error) {
		read := s.readLemma
		if files.IsBinaryDRAT(s.window()) {
			s.line, read = 0, s.readBinaryLemma
		}
		for ended := false; !ended; ended = len(lemma.Lits) == 0 && !lemma.IsDeletion {
			line, err := read(&lemma)
			if err != nil {
				return lemma, err
			}
			if err := visit(lemma); err != nil {
				return lemma, &Error{s.Name, line, err}
			}
		}
		s.drain()
		return lemma, nil
	})
	return err
}

const (
	endOfProof = "the empty clause that ends a proof"
	endOfLemma = "the 0 that ends a clause"
)

func (s *scanner) readLemma(lemma *Lemma) (line int, err error) {
	if s.skipComments() == endOfInput {
		return 0, s.cutBefore(endOfProof)
	}
	line = s.line
	lemma.IsDeletion = s.skipWord("d")
	lemma.Lits, err = s.readList(lemma.Lits[:0], endOfLemma)
	return line, err
}

// readBinaryLemma counts each lemma as a line.
func (s *scanner) readBinaryLemma(lemma *Lemma) (line int, err error) {
	s.line++
	lemma.IsDeletion = s.skipWord("d")
	if !lemma.IsDeletion && !s.skipWord("a") {
		return 0, s.expected("a lemma, or " + endOfProof)
	}
	lemma.Lits, err = s.readBinaryList(lemma.Lits[:0], endOfLemma)
	if slices.ContainsFunc(lemma.Lits, func(l formula.Lit) bool { return l.Var() == 0 }) {
		return 0, s.errorf("-0 is not a literal")
	}
	return s.line, err
}
