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
	// RUP proofs use the numbers of the normal form, which has a variable more if it is constant.
	validation, err := m.validation(ctx, m.formula, s, options)
	if err != nil {
		return err
	}
	// The gates have the last variables and the last clauses: three each, the long one first.
	m.addCircuit(ctx)
	gates := m.graph.Len() - 1 - m.formula.Head().MaxVar
	checker, asserted := rup.New(validation.MaxVar-gates), validation.Size()-3*int(gates)
	for i := asserted; i < validation.Size(); i += 3 {
		long := validation.Clauses.At(i)
		checker.Define(long[1].Not(), long[2].Not())
	}
	for i := range asserted {
		checker.Assume(validation.Clauses.At(i)...)
	}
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
