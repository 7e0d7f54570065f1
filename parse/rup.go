package parse

import (
	"context"
	"io"

	"github.com/qpipe/qpipe/formula"
)

// Lemma is a line of a RUP proof. Its variables are the file's numbers.
type Lemma struct {
	Lits       []formula.Lit
	IsDeletion bool
}

// RUP streams a clausal proof in DRUP text to visit, which must not keep a
// lemma's slice. An error from visit ends the reading, and gets the file's name
// and line. The proof ends with its empty clause; one without is refused.
func RUP(ctx context.Context, r io.Reader, options Options, visit func(Lemma) error) error {
	_, err := scan(ctx, r, options, func(s *scanner) (lemma Lemma, err error) {
		for ended := false; !ended; ended = len(lemma.Lits) == 0 && !lemma.IsDeletion {
			if s.skipComments() == endOfInput {
				return lemma, s.cutBefore("the empty clause that ends a proof")
			}
			line := s.line
			lemma.IsDeletion = s.skipWord("d")
			if lemma.Lits, err = s.readList(lemma.Lits[:0], "the 0 that ends a clause"); err != nil {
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
