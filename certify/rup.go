package certify

import (
	"context"
	"io"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/proof/rup"
	"github.com/qpipe/qpipe/parse"
)

// CheckRUP is [Check] without any search. It builds the formula of
// [WriteValidation], and replays a RUP proof that this is unsatisfiable. A wrong
// lemma gives an error that wraps an *[Error].
//
// The proof may define the next unused variable x as a conjunction of two
// literals, by the lemma "x -a -b".
func CheckRUP(ctx context.Context, f formula.Formula, s *formula.Strategy, proof io.Reader, options Options) error {
	m, err := newMatch(ctx, f, s, options)
	if err != nil {
		return err
	}
	v := newValidation(m)
	inputs := m.formula.Head().MaxVar
	checker := rup.New(inputs + v.selectors)
	for n := inputs + 1; n < v.graph.Len(); n++ {
		a, b, _ := v.graph.Fanins(n)
		checker.Define(v.literal(a), v.literal(b))
	}
	v.assert(checker.Assume)
	isUnknown := func(l formula.Lit) bool { return l.Var() > checker.MaxVar() }
	return parse.RUP(ctx, proof, options.Parse, func(lemma parse.Lemma) error {
		switch lits := lemma.Lits; {
		case ctx.Err() != nil:
			return ctx.Err()
		case len(lits) == 3 && !lemma.IsDeletion && lits[0] == (checker.MaxVar()+1).Pos() && !slices.ContainsFunc(lits[1:], isUnknown):
			checker.Define(lits[1].Not(), lits[2].Not())
		case slices.ContainsFunc(lits, isUnknown):
			return flawf(ErrProof, "the validation formula of this certificate has only %d variables", checker.MaxVar())
		case lemma.IsDeletion:
			checker.Delete(lits)
		case !checker.Add(lits):
			return flawf(ErrProof, "this lemma does not follow from the certificate by unit propagation")
		}
		return nil
	})
}
