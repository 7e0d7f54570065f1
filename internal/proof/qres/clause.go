package qres

import (
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// clause is the result of a step.
type clause struct {
	lits   []formula.Lit
	merged []phased
}

// phased is a secondary variable with its phase: the function of earlier pivots
// that is true where the variable stands positively (Balabanov, Jiang, Janota
// and Widl). The phase of a variable that is not merged is a constant.
type phased struct {
	v     formula.Var
	phase formula.Lit
}

func phaseOf(l formula.Lit) formula.Lit { return logic.True.NotIf(l.Negated()) }

// effective returns the signal that is true where the literal is.
func (p phased) effective(g *logic.Graph) formula.Lit {
	return g.Ite(p.phase, p.v.Pos(), p.v.Pos().Not())
}

// stepTable keeps a value for each step that a later one still reads, and reuses the
// memory of the others.
type stepTable[T any] struct {
	slotOf []uint32
	slots  []T
	free   []uint32
}

func newStepTable[T any](root Step) stepTable[T] { return stepTable[T]{slotOf: make([]uint32, root+1)} }

// claim returns the place for step's value. It may hold an old one.
func (s *stepTable[T]) claim(step Step) *T {
	if last := len(s.free) - 1; last >= 0 {
		s.slotOf[step], s.free = s.free[last], s.free[:last]
	} else {
		s.slots = append(s.slots, *new(T))
		s.slotOf[step] = uint32(len(s.slots))
	}
	return s.of(step)
}

func (s *stepTable[T]) holds(step Step) bool { return s.slotOf[step] != 0 }

func (s *stepTable[T]) of(step Step) *T { return &s.slots[s.slotOf[step]-1] }

func (s *stepTable[T]) release(step Step) {
	s.free, s.slotOf[step] = append(s.free, s.slotOf[step]), 0
}
