package gates

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/record"
)

// A block is small enough to try if it has this many variables, and its
// expansion is kept if the circuit stays within this size, or twice its own.
const (
	maxExpandedBlock    = 8
	harmlessCircuitSize = 5000
)

// Each variable costs a copy of the circuit, so a long prefix would take quadratic time. The
// pass copies this many literals, and the circuit so many times more.
const (
	harmlessCopying = 4_000_000
	spareCopies     = 16
)

// ExpandInnermost replaces small innermost blocks by the conjunction or
// disjunction of the circuit's cofactors. In the innermost block that copies
// only gates, and no variable.
func ExpandInnermost(n *Network) (changes int) {
	limit, watch := max(harmlessCircuitSize, 2*n.Lits()), n.Meter.Watch()
	copiesLeft := harmlessCopying + spareCopies*n.Lits()
	for len(n.Prefix) > 1 {
		block := n.Prefix[len(n.Prefix)-1]
		if len(block.Vars) > maxExpandedBlock || slices.ContainsFunc(block.Vars, n.isFrozen) {
			break
		}
		c, script := n.Circuit, n.stage.Scripts[block.Quantifier]
		for _, v := range block.Vars {
			size := literalsOf(c)
			copiesLeft -= size
			if copiesLeft < 0 || watch.SpentAfter(40*size) {
				return changes
			}
			recordChoice(&script, c, v, block.Quantifier)
			c = n.prune(expanded(c, v, block.Quantifier))
			if literalsOf(c) > limit {
				return changes
			}
		}
		changes += len(block.Vars)
		n.stage.Scripts[block.Quantifier] = script
		n.replace(c)
	}
	return changes
}

// recordChoice has q try the value true for v, work out the gates, and turn to
// false if that loses. Repairs run backwards, so it lists them in reverse.
func recordChoice(script *record.Script, c *formula.Circuit, v formula.Var, q formula.Quantifier) {
	if !script.IsKept {
		return
	}
	script.Add(v.Neg(), c.Output.NotIf(q == formula.Forall))
	encoder := logic.Tseitin{Add: script.Add}
	for _, gate := range slices.Backward(c.Gates) {
		encoder.Define(gate, logic.Negative)
		script.Add(gate.Var.Neg())
	}
	script.Add(v.Pos())
}

func expanded(c *formula.Circuit, v formula.Var, q formula.Quantifier) *formula.Circuit {
	b := logic.NewNetlist(c.MaxVar)
	var cofactors, inputs []formula.Lit
	for _, value := range [...]formula.Lit{logic.False, logic.True} {
		images := logic.Identity(c.MaxVar)
		images[v] = value
		for _, gate := range c.Gates {
			name := gate.Var
			if value == logic.True {
				name = 0
			}
			inputs = images.Append(inputs[:0], gate.Inputs)
			images[gate.Var] = b.Add(name, gate.Op, inputs...)
		}
		cofactors = append(cofactors, images.Of(c.Output))
	}
	op := [...]formula.Op{formula.Exists: formula.Or, formula.Forall: formula.And}[q]
	return b.Circuit(c.Header, b.Add(0, op, cofactors...))
}
