package preprocess

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/logic/henkin"
	"github.com/qpipe/qpipe/internal/record"
)

// dqbfPasses are proven for DQBF (Wimmer, Scholl and Becker), or keep the matrix
// equivalent. A pass that is not listed needs a linear prefix.
var dqbfPasses = []string{
	"tautologies", "constants", "hash", "unused", "flatten", "reduce", "units", "pure", "equivalences", "congruence",
	"subsume", "qbce", "eliminate", "probe", "hidden", "covered", "vivify", "trivial", "backbone", "sweep",
}

// DQBFResult is a simplified DQBF.
type DQBFResult struct {
	// Formula lists no Dependencies if they have become nested.
	Formula *formula.DQBF
	Counts  []Count

	input *formula.DQBF
	stage record.Stage
}

// RunDQBF is [Run] for a DQBF. Unless its sets are nested, a pass that is not proven
// for DQBF, and [Options.Freeze], is an error whose cause is [formula.ErrNotLinear].
//
// The pass "expand" must stand alone. It expands as many universal variables as it
// takes to get a QBF, within the growth limit of Options.Prenex.
func RunDQBF(ctx context.Context, d *formula.DQBF, options Options) (DQBFResult, error) {
	if err := d.Validate(); err != nil {
		return DQBFResult{}, err
	}
	d = henkin.Normal(d)
	if len(d.Dependencies) == 0 {
		return ofQBF(Run(ctx, d.Relaxation, options))
	}
	if len(options.Freeze) > 0 {
		return DQBFResult{}, henkin.Refusal("freezing", d)
	}
	if slices.Equal(options.Passes, []string{"expand"}) {
		return expandDQBF(ctx, d, options)
	}
	if slices.Contains(options.Passes, "expand") {
		return DQBFResult{}, errors.New(`on a DQBF, the pass "expand" must stand alone: pipe its result to the other passes`)
	}
	for _, p := range Passes() {
		if slices.Contains(dqbfPasses, p.Name) {
			continue
		}
		if slices.Contains(options.Passes, p.Name) {
			return DQBFResult{}, henkin.Refusal(fmt.Sprintf("the pass %q", p.Name), d)
		}
		options.Without = append(slices.Clip(options.Without), p.Name)
	}
	// The passes narrow the sets in place, so Compact cannot run twice, and forbids growth from the start.
	options.sets, options.noGrowth, options.Compact = henkin.Of(d), options.Compact, false
	made, err := Run(ctx, options.sets.Flat(d.Relaxation), options)
	if err != nil {
		return DQBFResult{}, err
	}
	return DQBFResult{henkin.Normal(options.sets.Over(made.Formula)), made.Counts, d, made.Record.stage}, nil
}

func ofQBF(made Result, err error) (DQBFResult, error) {
	if err != nil {
		return DQBFResult{}, err
	}
	return DQBFResult{&formula.DQBF{Relaxation: made.Formula}, made.Counts, &formula.DQBF{Relaxation: made.Record.input}, made.Record.stage}, nil
}

func expandDQBF(ctx context.Context, d *formula.DQBF, options Options) (DQBFResult, error) {
	sets, meter := henkin.Of(d), effort.Allow(ctx, effort.Unlimited)
	blocking, limit := sets.Blocking(meter), cmp.Or(options.Prenex.MaxGrowth, circuit.DefaultMaxGrowth)
	if err := ctx.Err(); err != nil {
		return DQBFResult{}, err
	}
	made, err := logic.ExpandDQBF(d.Relaxation, sets, blocking, limit, meter)
	if err != nil || ctx.Err() != nil {
		return DQBFResult{}, cmp.Or(ctx.Err(), fmt.Errorf("%w of %d: %d universal variables keep the sets from being nested", err, limit, len(blocking)))
	}
	stage := record.Stage{MaxVar: made.Formula.Relaxation.Head().MaxVar, Scripts: record.Scripts{formula.Exists: {IsKept: true, Repairs: made.Repairs}}}
	return DQBFResult{made.Formula, []Count{{"expand", len(blocking)}}, d, stage}, nil
}

// ReconstructDQBF is [Reconstruct] for a DQBF in clauses.
func ReconstructDQBF(ctx context.Context, d *formula.DQBF) (DQBFResult, error) {
	if cnf, isCNF := d.Relaxation.(*formula.CNF); isCNF && len(d.Dependencies) == 0 {
		return ofQBF(Reconstruct(ctx, cnf))
	}
	rebuilt, found, err := circuit.ReconstructDQBF(ctx, d)
	if err != nil {
		return DQBFResult{}, err
	}
	stage := record.Stage{MaxVar: found.Circuit.MaxVar, Scripts: record.Scripts{formula.Exists: {IsKept: true, Repairs: found.Definitions}}}
	return DQBFResult{henkin.Normal(rebuilt), gateCounts(found), d, stage}, nil
}

// RestoreStrategy turns Skolem functions of the simplified formula into those of the
// input. It needs [Options.Strategy].
func (r DQBFResult) RestoreStrategy(ctx context.Context, s *formula.Strategy) (*formula.Strategy, error) {
	if s.Verdict == formula.False && len(r.input.Dependencies) > 0 {
		return nil, henkin.Refusal("a strategy of the universal player", r.input)
	}
	return (&Record{r.input.Relaxation, r.Formula.Relaxation, r.stage}).RestoreStrategy(ctx, s)
}

// ForPipe is [Result.ForPipe] for a DQBF. Package dqbf reads the record.
func (r DQBFResult) ForPipe(ctx context.Context) (*formula.DQBF, error) {
	return record.ExtendDQBF(ctx, r.input, r.Formula, r.stage)
}
