package certify

import (
	"context"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/naming"
	"github.com/qpipe/qpipe/internal/logic/henkin"
)

// CheckDQBF is [Check] for Skolem functions that must also pass [CheckDependencies].
func CheckDQBF(ctx context.Context, d *formula.DQBF, s *formula.Strategy, options Options) error {
	if err := CheckDependencies(ctx, d, s); err != nil {
		return err
	}
	return Check(ctx, henkin.Normal(d).Relaxation, s, options)
}

// CheckDependencies returns an *[Error] if a path through the circuit leads to a
// function from a variable outside its dependency set. What is left to check is that
// s wins the relaxation. Unless the sets are nested, only a true formula has a strategy.
func CheckDependencies(ctx context.Context, d *formula.DQBF, s *formula.Strategy) error {
	if err := d.Validate(); err != nil || len(d.Dependencies) == 0 {
		return err
	}
	claimed := *s
	claimed.Verdict = claim(d.Relaxation, s)
	if err := claimed.Validate(); err != nil {
		return err
	}
	if claimed.Verdict == formula.False && len(henkin.Normal(d).Dependencies) > 0 {
		return flawf(ErrNames, "%v", henkin.Refusal("a strategy of the universal player", d))
	}
	named, sets := naming.VarsByName(d.Relaxation), henkin.Of(d)
	// reads has a bit for each input of one batch.
	const batch = 64
	reads, first := make([]uint64, 1+len(s.Inputs)+len(s.Gates)), 0
	for names := range slices.Chunk(s.Inputs, batch) {
		clear(reads)
		for i := range names {
			reads[1+first+i] = 1 << i
		}
		for i, gate := range s.Gates {
			reads[1+len(s.Inputs)+i] = reads[gate[0].Node()] | reads[gate[1].Node()]
		}
		if err := checkReads(s.Outputs, reads, names, named, sets); err != nil {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		first += batch
	}
	return nil
}

// checkReads skips names that are no variable, or one of the wrong player. [Check] refuses those.
func checkReads(outputs []formula.Function, reads []uint64, inputs []string, named map[string]formula.Var, sets *henkin.Prefix) error {
	vars := make([]formula.Var, len(inputs))
	for i, name := range inputs {
		vars[i] = named[name]
	}
	for _, output := range outputs {
		read := reads[output.Signal.Node()]
		if read == 0 {
			continue
		}
		y := named[output.Name]
		for i := 0; read>>i != 0 && y != 0 && !sets.IsUniversal(y); i++ {
			if read>>i&1 == 1 && sets.IsUniversal(vars[i]) && !sets.Sees(y, vars[i]) {
				return flawf(ErrOrder, "the function of %s reads %s, which is not in its dependency set", output.Name, inputs[i])
			}
		}
	}
	return nil
}
