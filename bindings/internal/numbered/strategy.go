package numbered

import (
	"context"
	"io"

	"github.com/qpipe/qpipe/emit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/naming"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/pipeline"
)

// Strategy has its variables spelled as the caller does. It never changes.
type Strategy struct {
	formula.Synthesis
	// hasDomain is false for a strategy that wins everywhere.
	hasDomain bool
	inputs    map[Lit]string
	// outputs has a variable for each function, or 0 for that of a gate.
	outputs []Lit
}

// Strategy decides the formula, and returns the winner's strategy with the verdict.
func (s *Solver) Strategy() (formula.Verdict, *Strategy, error) {
	return s.findStrategy(false, func(ctx context.Context, f formula.Formula, options pipeline.Options) (pipeline.Result, *formula.Synthesis, error) {
		options.Solve.Strategy = true
		result, err := pipeline.Solve(ctx, f, options)
		return result, &formula.Synthesis{Functions: result.Strategy, Domain: formula.High}, err
	})
}

// Synthesize decides a relation, and returns its functions with the verdict.
func (s *Solver) Synthesize() (formula.Verdict, *Strategy, error) {
	return s.findStrategy(true, pipeline.Synthesize)
}

func (s *Solver) findStrategy(
	hasDomain bool, search func(context.Context, formula.Formula, pipeline.Options) (pipeline.Result, *formula.Synthesis, error),
) (formula.Verdict, *Strategy, error) {
	type finding struct {
		pipeline.Result
		functions *formula.Synthesis
		named     map[string]formula.Var
	}
	result, err := searchAnew(s, func(ctx context.Context, f formula.Formula, options pipeline.Options) (finding, error) {
		result, functions, err := search(ctx, f, options)
		return finding{result, functions, naming.VarsByName(f)}, err
	})
	if err != nil || result.Verdict == formula.Unknown {
		return formula.Unknown, nil, err
	}
	s.take(result.Verdict, result.Assignment)

	own := &Strategy{Synthesis: *result.functions, hasDomain: hasDomain, inputs: map[Lit]string{}}
	taken := formula.Namespace{}
	for name := range s.byName {
		taken.Take(name)
	}
	rename := func(name *string) Lit {
		v := result.named[*name]
		if s.core.Depth(v) == 0 {
			*name = taken.Invent("gate " + *name)
			return 0
		}
		*name = s.spell(s.numbers[v])
		return s.numbers[v]
	}
	for i := range own.Functions.Inputs {
		number := rename(&own.Functions.Inputs[i])
		own.inputs[number] = own.Functions.Inputs[i]
	}
	for i := range own.Functions.Outputs {
		own.outputs = append(own.outputs, rename(&own.Functions.Outputs[i].Name))
	}
	return result.Verdict, own, nil
}

// Play returns the answer to the opponent's literals, and whether it wins. Other literals
// are ignored.
func (s *Strategy) Play(opponent []Lit) (answer []Lit, wins bool) {
	played := make(map[string]bool, len(opponent))
	for _, l := range opponent {
		played[s.inputs[l.variable()]] = l > 0
	}
	values, wins := s.Answer(played)
	for i, number := range s.outputs {
		if number != 0 {
			answer = append(answer, number.notIf(!values[s.Functions.Outputs[i].Name]))
		}
	}
	return answer, wins
}

// Write replaces a file, once its content is whole.
func (s *Strategy) Write(path string) error {
	flat := s.Functions
	if s.hasDomain {
		flat = s.Flat()
	}
	return files.Write(context.Background(), path, func(w io.Writer) error { return emit.AIGER(w, flat, emit.AIGERFormatOf(path)) })
}
