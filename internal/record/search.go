package record

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/cegar"
	"github.com/qpipe/qpipe/internal/logic"
)

// Expansion conjoins two copies of a formula, and the universal player must know which of
// them is false. No strategy for the conjunction tells that, but a refutation does. So a
// search expands the released variables again, with the other functions in place.

func (d *draft) isWhole() bool { return len(d.unknowns) == 0 && !d.isGuess }

// finish returns the strategy for f, whose prefix is that of the draft.
func (d *draft) finish(ctx context.Context, f formula.Formula) (*formula.Strategy, error) {
	if d.isWhole() {
		return d.Export(f), nil
	}
	meter := effort.Allow(ctx, effort.Unlimited)
	err := d.search(f, meter)
	// After a step by a dependency scheme, the other functions may have to change too.
	if errors.Is(err, cegar.ErrLoses) {
		for v := range d.winners {
			d.release(v)
		}
		err = d.search(f, meter)
	}
	if err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	return d.Export(f), nil
}

// search replaces the unknowns by functions that win.
func (d *draft) search(f formula.Formula, meter *effort.Meter) error {
	lastVar := formula.Var(len(d.Of) - 1)
	game, result := logic.New(logic.WideAnds, lastVar), logic.New(logic.BinaryAnds, lastVar)
	game.Meter, result.Meter = meter, meter
	inputs := logic.Identity(d.Graph.Len() - 1)
	for _, v := range d.unknowns {
		inputs[v] = game.NewInput().Pos()
		result.NewInput()
	}
	functions := logic.Substitute(d.Graph, game, func(v formula.Var) formula.Lit { return inputs[v] })
	matrix, output := logic.Load(logic.WideAnds, f, meter)
	values := logic.Identity(lastVar)
	for v := range d.winners {
		values[v] = functions.Of(d.Of[v])
	}
	goal := logic.Substitute(matrix, game, func(v formula.Var) formula.Lit { return values[v] }).Of(output)
	found, err := cegar.Win(game, goal.NotIf(d.Winner == formula.Exists), d.blocks(game, values), result)
	if err != nil {
		return err
	}
	completed := logic.Substitute(game, result, func(v formula.Var) formula.Lit {
		if v > lastVar {
			return found[v]
		}
		return v.Pos()
	})
	for v := range d.winners {
		d.Of[v] = completed.Of(values[v])
	}
	d.Graph = result
	return nil
}

// blocks returns the prefix of the search. Each unknown stands in the block of the first
// variable whose function reads it.
func (d *draft) blocks(game *logic.Graph, values logic.Images) [][]formula.Var {
	const never = ^formula.Depth(0)
	due := slices.Repeat([]formula.Depth{never}, int(game.Len()))
	for v := range d.winners {
		due[values[v].Var()] = min(due[values[v].Var()], d.depths[v])
	}
	unknownsAt := map[formula.Depth][]formula.Var{}
	for v := game.Len() - 1; int(v) >= len(d.Of); v-- {
		for _, l := range game.Inputs(v) {
			due[l.Var()] = min(due[l.Var()], due[v])
		}
		if !game.IsGate(v) {
			unknownsAt[due[v]] = append(unknownsAt[due[v]], v)
		}
	}
	blocks := [][]formula.Var{nil}
	for _, block := range d.prefix {
		if last := &blocks[len(blocks)-1]; block.Quantifier != d.Winner {
			*last = append(*last, block.Vars...)
		} else if unknowns := unknownsAt[d.depths[block.Vars[0]]]; len(unknowns) > 0 {
			blocks = append(blocks, unknowns, nil)
		}
	}
	return blocks
}
