package qres

import (
	"context"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// decisionLists is the strategy of Balabanov and Jiang: find the first reduction
// whose conclusion is false, and make the literals false that it removed.
//
// Only that first reduction matters. So where several in a row want the same
// value for a variable, one test serves them all: whether all conclusions of the
// block hold up to there. A variable then costs a gate per change of value, not
// per reduction, and the block shares the tests.
type decisionLists struct {
	depths []formula.Depth
	blocks []conclusions // by depth
	runs   [][]run       // by variable
}

// run is a stretch of a block's reductions in which a variable has one phase.
type run struct {
	// end counts the block's reductions up to the last of the run.
	end   uint32
	phase formula.Lit
	// value is the variable's function where no earlier run applies.
	value formula.Lit
}

// conclusions holds the clauses that a block's reductions derive, as signals.
type conclusions struct {
	each []formula.Lit
	// upTo[i] is the conjunction of each[:i+1], as far as some function reads it.
	upTo []formula.Lit
}

func newDecisionLists(depths []formula.Depth, blocks int) decisionLists {
	return decisionLists{depths, make([]conclusions, blocks), make([][]run, len(depths))}
}

// add notes a reduction, whose variables come grouped by depth.
func (d *decisionLists) add(conclusion formula.Lit, reduced []phased) {
	var block *conclusions
	for _, p := range reduced {
		if own := &d.blocks[d.depths[p.v]]; own != block {
			block, own.each = own, append(own.each, conclusion)
		}
		end := uint32(len(block.each))
		if runs := d.runs[p.v]; len(runs) > 0 && runs[len(runs)-1].phase == p.phase {
			runs[len(runs)-1].end = end
		} else {
			d.runs[p.v] = append(runs, run{end: end, phase: p.phase})
		}
	}
}

// build gives each variable its function.
func (d *decisionLists) build(ctx context.Context, fs logic.Functions) error {
	for v, runs := range d.runs {
		for i, run := range slices.Backward(runs) {
			value := run.phase.Not()
			if i < len(runs)-1 {
				value = fs.Graph.Ite(d.blocks[d.depths[v]].holdUpTo(fs.Graph, run.end), runs[i+1].value, value)
			}
			runs[i].value, fs.Of[v] = value, value
		}
		if len(runs) > 0 && ctx.Err() != nil {
			return ctx.Err()
		}
	}
	return nil
}

func (c *conclusions) holdUpTo(g *logic.Graph, end uint32) formula.Lit {
	if len(c.upTo) == 0 {
		c.upTo = append(c.upTo, c.each[0])
	}
	for next := len(c.upTo); next < int(end); next++ {
		c.upTo = append(c.upTo, g.And(c.upTo[next-1], c.each[next]))
	}
	return c.upTo[end-1]
}
