package gates

import (
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// AssignUnitInputs assigns each variable that alone can decide the output. As
// in a pure literal, one value is at least as good for its player as the other.
func AssignUnitInputs(n *Network) int {
	gateOf, depths := logic.GateIndex(n.Circuit), n.Prefix.Depths(n.MaxVar)
	var chosen []formula.Lit
	isSeen := make([]bool, n.MaxVar.Neg()+1)
	// Each player needs all conjuncts of its goal.
	for player, goal := range [...]formula.Lit{formula.Exists: n.Output, formula.Forall: n.Output.Not()} {
		for pending := []formula.Lit{goal}; len(pending) > 0; pending = pending[1:] {
			switch l := pending[0]; {
			case isSeen[l]:
			case gateOf[l.Var()] == nil && !isSeen[l.Not()]:
				isSeen[l], chosen = true, append(chosen, l.NotIf(int(depths[l.Var()].Quantifier()) != player))
			case actsAs(gateOf[l.Var()], l, formula.And):
				isSeen[l], pending = true, appendInputs(pending, gateOf[l.Var()], l)
			}
		}
	}
	return n.assign(chosen)
}

// AssignPureInputs gives each variable that the output reads in one polarity
// the value that its player wants.
func AssignPureInputs(n *Network) int {
	polarities := logic.Polarities(n.Circuit)
	var chosen []formula.Lit
	for _, block := range n.Prefix {
		for _, v := range block.Vars {
			if p := polarities[v].FlipIf(block.Quantifier == formula.Forall); p == logic.Positive || p == logic.Negative {
				chosen = append(chosen, v.Pos().NotIf(p == logic.Negative))
			}
		}
	}
	return n.assign(chosen)
}

func (n *Network) assign(lits []formula.Lit) (changes int) {
	images := logic.Identity(n.MaxVar)
	for _, l := range lits {
		if n.isFrozen(l.Var()) {
			continue
		}
		changes++
		n.stage.Scripts[n.depth[l.Var()].Quantifier()].Add(l)
		images[l.Var()] = logic.True.NotIf(l.Negated())
		if n.depth[l.Var()] == n.outer {
			n.stage.Repairs.Add(l)
		}
	}
	if changes > 0 {
		n.replace(n.prune(n.netlist().Rebuild(n.Circuit, images)))
	}
	return changes
}
