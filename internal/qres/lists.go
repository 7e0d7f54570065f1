package qres

import (
	"context"
	"math/bits"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/aig"
)

// decisionLists is the strategy of Balabanov and Jiang: find the first reduction
// whose conclusion is false, and make the literals false that it removed.
//
// Only that first reduction matters. So where several in a row want the same
// value for a variable, one test serves them all, and it may take in earlier
// reductions of the block too. A variable then costs a gate per change of value,
// not per reduction, and the tests are shared within the block.
type decisionLists struct {
	depths []formula.Depth
	blocks []conclusions // by depth
	runs   [][]run       // by variable
}

// run is a stretch of a block's reductions in which a variable has one phase.
type run struct {
	start, end uint32
	phase      aig.Signal
	// value is the variable's function where no earlier run applies.
	value aig.Signal
}

// conclusions holds those of a block's reductions in spans[0], and in spans[k][i]
// the conjunction of the 2^k from number i·2^k on, once it has been asked for.
type conclusions struct {
	spans [][]aig.Signal
	// tested tells which conclusions some function reads.
	tested []bool
}

// unbuilt is no signal of any graph that fits in memory.
const unbuilt = ^aig.Signal(0)

func newDecisionLists(depths []formula.Depth, blocks int) decisionLists {
	lists := decisionLists{depths, make([]conclusions, blocks), make([][]run, len(depths))}
	for depth := range lists.blocks {
		lists.blocks[depth].spans = make([][]aig.Signal, 1)
	}
	return lists
}

// add notes a reduction, whose variables come grouped by depth.
func (d *decisionLists) add(conclusion aig.Signal, reduced []phased) {
	var depth formula.Depth
	var end uint32
	for _, p := range reduced {
		if d.depths[p.v] != depth {
			depth = d.depths[p.v]
			spans := d.blocks[depth].spans
			spans[0] = append(spans[0], conclusion)
			end = uint32(len(spans[0]))
		}
		if runs := d.runs[p.v]; len(runs) > 0 && runs[len(runs)-1].phase == p.phase {
			runs[len(runs)-1].end = end
		} else {
			d.runs[p.v] = append(runs, run{start: end - 1, end: end, phase: p.phase})
		}
	}
}

// build gives each variable its function.
func (d *decisionLists) build(ctx context.Context, fs aig.Functions) error {
	for depth := range d.blocks {
		block := &d.blocks[depth]
		block.tested = make([]bool, len(block.spans[0]))
		for length := len(block.tested) / 2; length > 0; length /= 2 {
			block.spans = append(block.spans, slices.Repeat([]aig.Signal{unbuilt}, length))
		}
	}
	for v, runs := range d.runs {
		if len(runs) == 0 {
			continue
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		block := &d.blocks[d.depths[v]]
		value := runs[len(runs)-1].phase.Not()
		for i := len(runs) - 1; i >= 0; i-- {
			if i < len(runs)-1 {
				value = fs.Graph.Ite(block.allHold(fs.Graph, runs[i].start, runs[i].end), value, runs[i].phase.Not())
			}
			runs[i].value = value
		}
		fs.Of[v] = value
	}
	return nil
}

// allHold returns the conjunction of the conclusions from start to end, and of
// at most as many earlier ones.
func (c *conclusions) allHold(g *aig.Graph, start, end uint32) aig.Signal {
	all := aig.True
	for end > start {
		level := min(bits.TrailingZeros32(end), bits.Len32(end-start-1))
		end -= 1 << level
		all = g.And(all, c.span(g, level, end>>level))
	}
	return all
}

func (c *conclusions) span(g *aig.Graph, level int, index uint32) aig.Signal {
	span := &c.spans[level][index]
	if level == 0 {
		c.tested[index] = true
	} else if *span == unbuilt {
		*span = g.And(c.span(g, level-1, 2*index), c.span(g, level-1, 2*index+1))
	}
	return *span
}
