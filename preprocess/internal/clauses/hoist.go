package clauses

import (
	"slices"

	"github.com/qpipe/qpipe/depscheme"
	"github.com/qpipe/qpipe/formula"
)

// HoistExistentials moves existential variables outwards: a gate to just after
// its inputs (Reeves, Heule and Bryant), and any variable to just after what it
// depends on by the standard scheme. Elimination then applies outside the
// innermost block, and expansion has less to copy.
func HoistExistentials(s *Store) (changes int) {
	if s.mergeBlocks() == 0 {
		return 0
	}
	changes = s.hoistGates()
	earliest := depscheme.NewStandard(s.export(), depscheme.Options{}).Hoist()
	s.meter.Spend(20 * s.liveLits)
	// The universal variables have not moved, and so tell each block's depth.
	depth := s.outer
	for _, block := range earliest {
		for _, v := range block.Vars {
			if block.Quantifier == formula.Forall {
				depth = max(depth, s.depth[v])
			} else if target := depth.Next(formula.Exists); target < s.depth[v] && len(s.options.Freeze) == 0 {
				changes++
				s.depth[v] = target
			}
		}
	}
	if changes > 0 {
		s.notePrefixChanged()
	}
	return changes
}

func (s *Store) hoistGates() (changes int) {
	var pending []formula.Var
	isPending := make([]bool, len(s.depth))
	for v := range s.vars {
		pending, isPending[v] = append(pending, v), true
	}
	for ; len(pending) > 0 && s.working(); pending = pending[1:] {
		v := pending[0]
		isPending[v] = false
		if !s.isOurs(v.Pos()) || s.depth[v] <= s.outer+1 {
			continue
		}
		target, isGate := s.depthAfterInputs(v)
		if !isGate {
			continue
		}
		changes++
		s.depth[v] = target
		for _, id := range slices.Concat(s.with(v.Pos()), s.with(v.Neg())) {
			for _, l := range s.lits(id) {
				if !isPending[l.Var()] && s.depthOf(l) > target {
					pending, isPending[l.Var()] = append(pending, l.Var()), true
				}
			}
		}
	}
	return changes
}

// depthAfterInputs looks for a gate whose inputs all lie before the universal
// block that precedes v.
func (s *Store) depthAfterInputs(v formula.Var) (target formula.Depth, isGate bool) {
	own := s.depth[v]
	s.depth[v] -= 2
	gate, isGate := s.definitionOf(v)
	s.depth[v] = own
	return s.deepest(gate.Inputs).Next(formula.Exists), isGate
}
