package gates

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/record"
)

// ExpandInnermost replaces small innermost blocks by the conjunction or
// disjunction of the circuit's cofactors. In the innermost block that copies
// only gates, and no variable.
func ExpandInnermost(n *Network) (changes int) {
	limit, watch := max(*harmlessCircuitSize, 2*n.Literals()), n.Meter.Watch()
	copiesLeft := *harmlessCopying + *spareCopies*n.Literals()
	for len(n.Prefix) > 1 {
		block := n.Prefix[len(n.Prefix)-1]
		if len(block.Vars) > *maxExpandedBlock || slices.ContainsFunc(block.Vars, n.isFrozen) {
			break
		}
		c, script := n.Circuit, n.stage.Scripts[block.Quantifier]
		for _, v := range block.Vars {
			size := logic.CountInputs(c.Gates)
			copiesLeft -= size
			if copiesLeft < 0 || watch.SpentAfter(40*size) {
				return changes
			}
			recordChoice(&script, c, v, block.Quantifier)
			c = n.prune(expanded(c, v, block.Quantifier))
			if logic.CountInputs(c.Gates) > limit {
				return changes
			}
		}
		changes += len(block.Vars)
		n.stage.Scripts[block.Quantifier] = script
		n.replace(c)
	}
	return changes
}

// recordChoice records how player q sets v: it tries the value true, evaluates the gates,
// and takes false if that loses. Repairs run backwards, so they are listed in reverse.
func recordChoice(script *record.Script, c *formula.Circuit, v formula.Var, q formula.Quantifier) {
	if !script.IsKept {
		return
	}
	script.Add(v.Neg(), c.Output.NotIf(q == formula.Forall))
	evaluate(script.Add, c.Gates)
	script.Add(v.Pos())
}

func expanded(c *formula.Circuit, v formula.Var, q formula.Quantifier) *formula.Circuit {
	b := logic.NewNetlist(c.MaxVar)
	low, high := logic.Identity(c.MaxVar), logic.Identity(c.MaxVar)
	low[v], high[v] = logic.False, logic.True
	cofactors := []formula.Lit{b.AddCircuit(c, low, true), b.AddCircuit(c, high, false)}
	op := [...]formula.Op{formula.Exists: formula.Or, formula.Forall: formula.And}[q]
	return b.Circuit(c.Header, b.Add(0, op, cofactors...))
}
