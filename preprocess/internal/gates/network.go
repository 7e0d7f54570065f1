// Package gates holds the passes over a circuit. Each returns the number of
// changes that it made.
package gates

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/record"
)

// Network is a prenex circuit under simplification. Each pass replaces it.
type Network struct {
	*formula.Circuit
	// Meter is that of the running pass.
	Meter *effort.Meter
	// depth gives each variable's depth in the input's prefix, and outer that of its first block.
	depth  []formula.Depth
	outer  formula.Depth
	frozen []formula.Var
	stage  record.Stage
}

// NewNetwork starts from c, which it leaves as it is.
func NewNetwork(c *formula.Circuit, frozen []formula.Var, wantsStrategy bool) *Network {
	outermost := c.Prefix.Outermost()
	return &Network{
		Circuit: c, depth: c.Prefix.Depths(c.MaxVar), outer: formula.Depth(0).Next(outermost.Quantifier),
		frozen: slices.Sorted(slices.Values(frozen)), stage: record.Stage{Outermost: outermost, Scripts: record.NewScripts(wantsStrategy)},
	}
}

// Literals counts the inputs of all gates.
func (n *Network) Literals() int { return logic.CountInputs(n.Gates) }

// Finish returns the result, and what undoes it.
func (n *Network) Finish() (formula.Formula, record.Stage) {
	c := *n.Circuit
	c.Notes, c.Shown, c.Free, n.stage.MaxVar = nil, nil, nil, c.MaxVar
	return &c, n.stage
}

func (n *Network) isFrozen(v formula.Var) bool {
	_, isFound := slices.BinarySearch(n.frozen, v)
	return isFound
}

// netlist returns one that stops when the run is canceled. The run's result is then discarded.
func (n *Network) netlist() *logic.Netlist {
	return logic.NewNetlist(n.MaxVar).Watching(n.Meter.Watch())
}

// replace installs the result of a pass, and counts the gates that it saved.
func (n *Network) replace(c *formula.Circuit) int {
	n.Meter.Spend(20 * n.Literals())
	saved := max(n.Size()-c.Size(), 0)
	n.Circuit = c
	return saved
}

// FoldConstants rebuilds each gate on its own.
func FoldConstants(n *Network) int {
	return n.replace(n.netlist().WithoutHashing().Rebuild(n.Circuit, logic.Identity(n.MaxVar)))
}

// HashStructurally merges gates with the same inputs.
func HashStructurally(n *Network) int {
	return n.replace(n.netlist().Rebuild(n.Circuit, logic.Identity(n.MaxVar)))
}

// DropUnused keeps only what the output reads, and the frozen variables.
func DropUnused(n *Network) int { return n.replace(n.prune(n.Circuit)) }

func (n *Network) prune(c *formula.Circuit) *formula.Circuit {
	c = logic.Prune(c)
	polarities := logic.Polarities(c)
	c.Prefix = c.Prefix.Filter(func(v formula.Var) bool { return polarities[v] != logic.Unused || n.isFrozen(v) })
	return c
}
