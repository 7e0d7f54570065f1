package portfolio

import (
	"context"
	"errors"
	"fmt"

	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/logic/henkin"
	"github.com/qpipe/qpipe/internal/record"
	"github.com/qpipe/qpipe/solve"
)

// SolveDQBF is dqbf.Solve.
func SolveDQBF(ctx context.Context, d *formula.DQBF, options Options) (Result, error) {
	if len(d.Dependencies) > 0 {
		if err := d.Validate(); err != nil {
			return Result{}, err
		}
		d = henkin.Normal(d)
	}
	if !record.IsDQBF(d) {
		return Solve(ctx, d.Relaxation, options)
	}
	result, err := solveSets(ctx, d, options)
	if IsInterruption(ctx, err) {
		return Result{Routes: result.Routes}, nil
	}
	return result, err
}

func solveSets(ctx context.Context, d *formula.DQBF, options Options) (Result, error) {
	if err := errors.Join(d.Validate(), options.Solve.Validate(), refuse(d, options)); err != nil {
		return Result{}, err
	}
	if options.Refute {
		return Result{}, henkin.Refusal("a refutation", d)
	}
	options.Solve.Strategy = options.Solve.Strategy || options.Verify
	all, err := newDQBFForms(ctx, d, options)
	if err != nil {
		return Result{}, err
	}
	// The move comes from the strategy.
	constants, wanted := constantsOf(all.source.dqbf()), options
	options.Solve.Strategy = wanted.Solve.Strategy || !wanted.Solve.VerdictOnly && len(constants) > 0
	options.Solve.VerdictOnly, options.Verify = true, false
	result, err := all.race(ctx, options)
	if err != nil || result.Strategy == nil {
		return result, err
	}
	if wanted.Verify {
		if err := certify.CheckDQBF(ctx, all.source.dqbf(), result.Strategy, certify.Options{Threads: options.Threads}); err != nil {
			return Result{Routes: result.Routes}, fmt.Errorf("the verdict true does not pass its check: %w", err)
		}
	}
	if !wanted.Solve.VerdictOnly {
		result.takeMove(all.source.Formula, constants)
	}
	if all.piped != nil {
		result.Assignment = nil
	}
	if !wanted.Solve.Strategy {
		result.Strategy = nil
	}
	return result, nil
}

func refuse(d *formula.DQBF, options Options) error {
	switch asked, _ := options.Asked(); {
	case asked.Proof != nil:
		return henkin.Refusal("a Q-resolution proof", d)
	case len(d.Dependencies) > 0 && asked.Engine != "" && !asked.Engine.Can(solve.DependencySets):
		return henkin.Refusal(fmt.Sprintf("the engine %s", asked.Engine), d)
	}
	return nil
}

func constantsOf(d *formula.DQBF) (constants []formula.Var) {
	sets := henkin.Of(d)
	for _, y := range sets.Existentials {
		if len(sets.Set(y)) == 0 {
			constants = append(constants, y)
		}
	}
	return constants
}

// RestoreDQBFStrategy is dqbf.RestoreStrategy.
func RestoreDQBFStrategy(ctx context.Context, d *formula.DQBF, s *formula.Strategy) (*formula.Strategy, error) {
	if !record.IsDQBF(d) {
		return RestoreStrategy(ctx, d.Relaxation, s)
	}
	history, err := record.ReadDQBF(d)
	switch {
	case err != nil:
		return nil, err
	case history == nil:
		return nil, errNoRecord
	case s.Verdict == formula.False:
		return nil, henkin.Refusal("a strategy of the universal player", d)
	}
	if _, err := logic.Import(s, d.Relaxation); err != nil {
		return nil, err
	}
	return history.RestoreStrategy(ctx, s)
}
