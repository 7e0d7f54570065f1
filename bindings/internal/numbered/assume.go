package numbered

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/pipeline"
	"github.com/qpipe/qpipe/solve"
)

// Assume adds an assumption for the next search.
func (s *Solver) Assume(l Lit) error {
	err := s.check(l)
	if err == nil {
		s.assumptions = append(s.assumptions, l)
	}
	return err
}

// Solve decides the formula under the assumptions so far, and under more. It uses them
// up even if it fails.
func (s *Solver) Solve(more []Lit) (formula.Verdict, error) { return s.solve(more, false) }

// SolveUnderAny is Solve for QIPASIR, where any literal is an assumption. Its variable is
// fixed whatever its level, and a contradiction makes the formula false.
func (s *Solver) SolveUnderAny() (formula.Verdict, error) { return s.solve(nil, true) }

func (s *Solver) solve(more []Lit, takesAny bool) (formula.Verdict, error) {
	assumed := slices.Concat(s.assumptions, more)
	slices.Sort(assumed)
	s.assumptions = nil
	if err := errors.Join(s.prepare(), s.check(assumed...)); err != nil {
		return formula.Unknown, err
	}
	if i := slices.IndexFunc(assumed, func(l Lit) bool { return has(assumed, -l) }); i >= 0 {
		if !takesAny {
			return formula.Unknown, fmt.Errorf("cannot assume both %s and %s", s.spell(-assumed[i]), s.spell(assumed[i]))
		}
		s.needed = []Lit{assumed[i], -assumed[i]}
		return formula.False, nil
	}
	ctx, end := s.limited()
	defer end()
	if !s.awaitCall(ctx) {
		return formula.Unknown, nil
	}
	own, hasInner, err := s.admit(assumed, takesAny)
	if err != nil {
		return formula.Unknown, err
	}
	decide := s.solveIncrementally
	if hasInner {
		decide = s.solveCofactor
	}
	outcome, err := decide(ctx, own)
	if err != nil || outcome.Verdict == formula.Unknown {
		return formula.Unknown, err
	}
	s.take(outcome.Verdict, outcome.Assignment)
	s.assumed, s.needed = assumed, s.outside(outcome.Needed)
	slices.Sort(s.needed)
	return outcome.Verdict, nil
}

// admit returns the assumptions that the search must know of. A new variable is free,
// and is left out where it would push a universal block off the first place.
func (s *Solver) admit(assumed []Lit, takesInner bool) (own []formula.Lit, hasInner bool, err error) {
	var kept []Lit
	for _, l := range assumed {
		switch v := s.vars[l.variable()]; {
		case v == 0 && s.core.Outermost().Quantifier == formula.Forall:
			continue
		case v == 0 || s.isOutermost(v):
		case takesInner && s.core.Depth(v) != 0:
			hasInner = true
		default:
			return nil, false, fmt.Errorf("cannot assume %s: it is not in the outermost block", s.spell(l))
		}
		kept = append(kept, l)
	}
	own, err = s.inside(kept)
	return own, hasInner, err
}

func (s *Solver) isOutermost(v formula.Var) bool {
	vars := s.core.Outermost().Vars
	return s.core.Depth(v) != 0 && s.core.Depth(v) <= s.core.Depth(vars[len(vars)-1])
}

func (s *Solver) solveCofactor(ctx context.Context, assumed []formula.Lit) (solve.Outcome, error) {
	slices.Sort(assumed)
	result, err := onCopy(ctx, s, func(ctx context.Context, f formula.Formula, options pipeline.Options) (pipeline.Result, error) {
		return pipeline.Solve(ctx, logic.Cofactor(f, assumed...), options)
	})
	move := slices.Clone(result.Assignment)
	for i, l := range move {
		_, isOpposed := slices.BinarySearch(assumed, l.Not())
		move[i] = l.NotIf(isOpposed)
	}
	return solve.Outcome{Result: solve.Result{Verdict: result.Verdict, Assignment: move}, Needed: assumed}, err
}
