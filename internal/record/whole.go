package record

import (
	"context"
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// whole is the part of a link that restores whole strategies. It keeps the
// stage's own variables.
type whole struct {
	stage Stage
	// input and output hold only a prefix and its names.
	input, output formula.Circuit
}

func newWhole(input, output formula.Formula, stage *Stage) whole {
	w := whole{Stage{MaxVar: max(stage.MaxVar, output.Head().MaxVar), Scripts: stage.Scripts}, namesOf(input), namesOf(output)}
	for player := range w.stage.Scripts {
		if output.Settled() == formula.Quantifier(player).Opponent().Win() {
			w.stage.Scripts[player] = Script{}
		}
	}
	return w
}

func namesOf(f formula.Formula) (c formula.Circuit) {
	c.MaxVar, c.Prefix = f.Head().MaxVar, f.Head().Prefix
	c.Names.Labels = make([]string, c.MaxVar+1)
	for _, block := range c.Prefix {
		for _, v := range block.Vars {
			c.Names.Labels[v] = f.LitName(v.Pos())
		}
	}
	return c
}

// RestoreStrategy is [Stage.RestoreStrategy] through all stages.
func (h *History) RestoreStrategy(ctx context.Context, strategy *formula.Strategy) (_ *formula.Strategy, err error) {
	for _, l := range slices.Backward(h.links) {
		if strategy, err = l.whole.stage.RestoreStrategy(ctx, &l.whole.input, &l.whole.output, strategy); err != nil {
			return nil, err
		}
	}
	return strategy, nil
}
