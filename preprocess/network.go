package preprocess

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/record"
)

// network is a prenex circuit under simplification. Each pass replaces it.
type network struct {
	*formula.Circuit
	// depth is that of the input's prefix; outer is its first block's.
	depth  []formula.Depth
	outer  formula.Depth
	frozen []formula.Var
	stage  record.Stage
}

func newNetwork(c *formula.Circuit, options Options) *network {
	outermost := c.Prefix.Outermost()
	return &network{
		Circuit: c, depth: c.Prefix.Depths(c.MaxVar), outer: formula.Depth(0).Next(outermost.Quantifier),
		frozen: slices.Sorted(slices.Values(options.Freeze)), stage: record.Stage{Outermost: outermost, Scripts: record.NewScripts(options.Strategy)},
	}
}

func (n *network) apply(p *pass, _ *effort.Meter) int { return p.onCircuit(n) }

// settled is never true: on a constant the passes cost nothing, and drop what
// is left of the prefix.
func (n *network) settled() bool { return false }

func (n *network) size() int { return literalsOf(n.Circuit) }

func literalsOf(c *formula.Circuit) (count int) {
	for _, gate := range c.Gates {
		count += len(gate.Inputs)
	}
	return count
}

func (n *network) finish() (formula.Formula, record.Stage) {
	c := *n.Circuit
	c.Notes, n.stage.MaxVar = nil, c.MaxVar
	return &c, n.stage
}

func (n *network) isFrozen(v formula.Var) bool {
	_, isFound := slices.BinarySearch(n.frozen, v)
	return isFound
}

// replace installs the result of a pass, and counts the gates that it saved.
func (n *network) replace(c *formula.Circuit) int {
	saved := max(n.Size()-c.Size(), 0)
	n.Circuit = c
	return saved
}

func foldConstants(n *network) int {
	return n.replace(logic.NewNetlist(n.MaxVar).KeepTwins().Rebuild(n.Circuit, logic.Identity(n.MaxVar)))
}

func mergeTwins(n *network) int {
	return n.replace(logic.NewNetlist(n.MaxVar).Rebuild(n.Circuit, logic.Identity(n.MaxVar)))
}

func dropUnused(n *network) int { return n.replace(n.sweep(n.Circuit)) }

func (n *network) sweep(c *formula.Circuit) *formula.Circuit {
	c = logic.Prune(c)
	polarities := logic.Polarities(c)
	c.Prefix = c.Prefix.Filter(func(v formula.Var) bool { return polarities[v] != logic.Unused || n.isFrozen(v) })
	return c
}
