package certify

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/sourcegraph/conc"

	"github.com/qpipe/qpipe/certify/kernel"
	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/emit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/proof/lrat"
	"github.com/qpipe/qpipe/internal/proof/qres"
	"github.com/qpipe/qpipe/parse"
)

// Refutation proves that the validation formula of a strategy is unsatisfiable.
type Refutation struct {
	validation *formula.CNF
	log        *lrat.Log
}

// Refute is [Check] that also says why s wins. It holds the proof in memory. It can take
// longer, as it does without exhaustive simulation and gate substitution, which yield no proof.
func Refute(ctx context.Context, f formula.Formula, s *formula.Strategy, options Options) (*Refutation, error) {
	m, err := newMatch(ctx, f, s, options)
	if err != nil {
		return nil, err
	}
	strategyNodes := m.graph.Len()
	r, p, err := m.startRefutation(ctx, f, s, options)
	if err != nil {
		return nil, err
	}
	if r.log.Empty == lrat.Trivial {
		if err := m.check(ctx, strategyNodes, &sharedProof{Circuit: p.Circuit, goal: p.goal(ctx)}, options); err != nil {
			return nil, hintAtRecord(err, f)
		}
	}
	return r, r.log.Err
}

// Refute turns the trace into a proof for p.Strategy, without any search. Only if
// p.UsesScheme, it has to search as the function [Refute] does.
func (p *Proof) Refute(ctx context.Context, options Options) (*Refutation, error) {
	f := p.axioms.source
	if p.UsesScheme {
		return Refute(ctx, f, p.Strategy, options)
	}
	m, err := matchPrenex(f, p.Strategy)
	if err != nil {
		return nil, err
	}
	r, given, err := m.startRefutation(ctx, f, p.Strategy, options)
	if err != nil || r.log.Empty != lrat.Trivial {
		return r, err
	}
	signals := logic.Substitute(p.refutation.Functions.Graph, m.graph, func(v formula.Var) formula.Lit { return m.values[p.axioms.original(v)] })
	return r, p.refutation.Hint(ctx, qres.Target{Circuit: given.Circuit, Signal: signals.Of, Input: given.inputs(p.axioms)})
}

// startRefutation relies on the kernel to number its gates as the graph of m does.
func (m *match) startRefutation(ctx context.Context, f formula.Formula, s *formula.Strategy, options Options) (*Refutation, *premises, error) {
	validation, err := m.validation(ctx, f, s, options)
	if err != nil {
		return nil, nil, err
	}
	m.addCircuit(ctx)
	inputs := m.formula.Head().MaxVar
	p := &premises{match: m, Circuit: lrat.NewCircuit(ctx, validation, m.graph, inputs), term: newLitSet(inputs)}
	return &Refutation{validation, p.Log}, p, ctx.Err()
}

// validation gives the kernel the formula as it was read, unless that has quantifier gates.
func (m *match) validation(ctx context.Context, f formula.Formula, s *formula.Strategy, options Options) (*formula.CNF, error) {
	f, err := circuit.EnsurePrenex(ctx, f, options.Prenex)
	if err != nil {
		return nil, err
	}
	claimed := *s
	claimed.Verdict = m.winner.Win()
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	validation, err := kernel.Validation(f, &claimed)
	return validation, cmp.Or(err, ctx.Err())
}

// WriteCNF writes the validation formula, as [WriteValidation] does.
func (r *Refutation) WriteCNF(w io.Writer) error {
	return emit.DIMACS(w, r.validation.MaxVar, r.validation.Clauses.All())
}

// WriteLRAT writes the proof as text. The kernel replays it on the way, and an error means
// that what was written must not be used.
func (r *Refutation) WriteLRAT(ctx context.Context, w io.Writer) error {
	reader, writer := io.Pipe()
	var replay conc.WaitGroup
	var refusal error
	replay.Go(func() {
		if err := kernel.Replay(ctx, r.validation, reader, parse.Options{Name: "LRAT", MaxBytes: 1 << 62}); err != nil {
			refusal = fmt.Errorf("the proof does not pass the kernel, which is a bug in qpipe: %w", err)
		}
		reader.CloseWithError(refusal)
	})
	err := r.log.Write(ctx, io.MultiWriter(w, writer))
	writer.CloseWithError(err)
	replay.Wait()
	return cmp.Or(ctx.Err(), err, refusal)
}

// CheckLRAT is [Check] without any search. Package [kernel] builds the formula of
// [WriteValidation], and replays an LRAT proof that this is unsatisfiable. A wrong lemma
// gives an error that wraps an *[Error].
func CheckLRAT(ctx context.Context, f formula.Formula, s *formula.Strategy, proof io.Reader, options Options) error {
	validation, err := validationOf(ctx, f, s, options)
	if err != nil {
		return err
	}
	err = kernel.Replay(ctx, validation, proof, options.Parse)
	if at, isPlaced := errors.AsType[*parse.Error](err); isPlaced && errors.Is(err, kernel.ErrRefused) {
		at.Cause = &Error{Cause: fmt.Errorf("%w: %w", ErrProof, at.Cause)}
	}
	return err
}

// validationOf checks the strategy first, as this package's errors say more than the kernel's.
func validationOf(ctx context.Context, f formula.Formula, s *formula.Strategy, options Options) (*formula.CNF, error) {
	m, err := newMatch(ctx, f, s, options)
	if err != nil {
		return nil, err
	}
	return m.validation(ctx, f, s, options)
}
