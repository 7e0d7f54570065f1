package certify

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/proof/qres"
)

// Proof is a Q-resolution proof that has been checked. It is not safe for
// concurrent use.
type Proof struct {
	// Strategy wins the formula, and so holds the verdict.
	Strategy *formula.Strategy
	// Steps counts those of the trace, and Needed those that the verdict rests on.
	Steps, Needed int
	// LongDistance tells whether a needed step merges literals, and UsesScheme
	// whether one is right only by the reflexive resolution-path scheme.
	LongDistance, UsesScheme bool

	axioms     *axioms
	refutation *qres.Refutation
	// validation is set once the RUP proof has added its definitions.
	validation *validation
}

// CheckProof reads a QRP trace for f, checks each step that its verdict rests
// on, and extracts the winner's strategy. A wrong step gives an error that wraps
// an *[Error]. Memory grows linearly with the trace.
//
// The trace may use long-distance resolution. A refutation may also merge and
// reduce by the reflexive resolution-path scheme, or by the standard scheme. The
// trace of a circuit is over [circuit.ToDual] of its prenex form.
func CheckProof(ctx context.Context, f formula.Formula, qrp io.Reader, options Options) (*Proof, error) {
	prenexed, err := prenex(ctx, f, options)
	if err != nil {
		return nil, err
	}
	a := newAxioms(prenexed)
	t, err := readTrace(ctx, a, qrp, options.Parse)
	if err != nil {
		return nil, err
	}
	refutation, err := qres.Check(ctx, &t.steps, t.root, a.rules(t.verdict))
	if flaw := new(qres.Flaw); errors.As(err, &flaw) {
		return nil, t.explain(flaw)
	}
	if err != nil {
		return nil, err
	}
	return &Proof{
		Strategy: a.strategy(refutation.Functions),
		Steps:    t.steps.Len(), Needed: refutation.Needed,
		LongDistance: refutation.Merges, UsesScheme: refutation.UsesScheme,
		axioms: a, refutation: refutation,
	}, nil
}

func (t *trace) explain(flaw *qres.Flaw) *Error {
	cause := flaw.Cause
	if t.verdict == formula.True && errors.Is(cause, qres.ErrDependent) {
		cause = fmt.Errorf("%w (a proof by terms must follow the prefix: no dependency scheme is known to be sound for it)", cause)
	}
	return flawf(ErrProof, "step %d: %v", t.idOf(flaw.Step), cause)
}
