package clauses

import (
	"slices"

	"github.com/qpipe/qpipe/depscheme"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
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
	if s.watch.SpentAfter(s.liveLits) {
		return changes
	}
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
	for ; len(pending) > 0 && s.mayContinue(); pending = pending[1:] {
		v := pending[0]
		isPending[v] = false
		if !s.isUnfrozenExistential(v.Pos()) || s.depth[v] <= s.outer+1 {
			continue
		}
		gate, isGate := s.earlierDefinitionOf(v)
		if !isGate {
			continue
		}
		changes++
		s.recordHoisted(v, gate)
		target := s.deepest(gate.Inputs).Next(formula.Exists)
		s.depth[v] = target
		for _, id := range slices.Concat(s.clausesWith(v.Pos()), s.clausesWith(v.Neg())) {
			for _, l := range s.lits(id) {
				if !isPending[l.Var()] && s.depthOf(l) > target {
					pending, isPending[l.Var()] = append(pending, l.Var()), true
				}
			}
		}
	}
	return changes
}

// earlierDefinitionOf looks for a gate whose inputs all lie before the universal
// block that precedes v.
func (s *Store) earlierDefinitionOf(v formula.Var) (logic.Definition, bool) {
	s.depth[v] -= 2
	defer func() { s.depth[v] += 2 }()
	return s.definitionOf(v)
}

// recordHoisted lets the universal player's functions compute the gate, as they now come
// before its variable. The existential player loses by giving that any other value.
func (s *Store) recordHoisted(v formula.Var, gate logic.Definition) {
	script := &s.stage.Scripts[formula.Forall]
	if !script.IsKept {
		return
	}
	script.Release(v)
	for _, position := range gate.Clauses {
		lits := s.lits(s.viewed[position])
		if at := slices.Index(lits, v.Pos()); at >= 0 {
			s.scratch = append(append(append(s.scratch[:0], v.Pos()), lits[:at]...), lits[at+1:]...)
			script.Add(s.scratch...)
		}
	}
	script.Add(v.Neg())
}
