package diagrams

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/dense"
)

type conjunctID uint32

// conjunct is a diagram that the prover wants true. One that is gone is True.
type conjunct struct {
	f       Ref
	support []formula.Var
	size    int
	deepest formula.Depth
}

func (s *Matrix) isOver() bool { return s.IsRefuted || s.meter.Spent() }

func (s *Matrix) add(f Ref) {
	if f == False && !s.meter.Spent() {
		s.IsRefuted = true
	}
	if f <= True || s.isConjunct[f] {
		return
	}
	s.isConjunct[f] = true
	c := conjunct{f: f}
	c.support, c.size = s.Manager.Support(f)
	for _, v := range c.support {
		c.deepest = max(c.deepest, s.vars[v].depth)
		s.vars[v].occurs = append(s.vars[v].occurs, conjunctID(len(s.conjuncts)))
	}
	s.conjuncts = append(s.conjuncts, c)
	s.count(c, 1)
}

func (s *Matrix) remove(id conjunctID) {
	s.count(s.conjuncts[id], -1)
	delete(s.isConjunct, s.conjuncts[id].f)
	s.conjuncts[id] = conjunct{f: True}
}

func (s *Matrix) count(c conjunct, sign int) {
	s.meter.Spend(20 + 10*len(c.support))
	for _, v := range c.support {
		own := &s.vars[v]
		own.weight += int64(sign * c.size)
		if own.depth < c.deepest {
			own.blockers += sign
		}
		s.candidates.touch(v)
	}
}

// with returns the conjuncts that test v.
func (s *Matrix) with(v formula.Var) []conjunctID {
	own := &s.vars[v]
	s.meter.Spend(len(own.occurs))
	own.occurs = slices.DeleteFunc(own.occurs, func(id conjunctID) bool { return s.conjuncts[id].f == True })
	return own.occurs
}

// candidates is a heap of the variables to eliminate, the lightest first. It may
// hold outdated entries.
type candidates struct {
	heap      dense.Heap[formula.Var]
	touched   []formula.Var
	isTouched []bool
}

func (c *candidates) touch(v formula.Var) {
	for int(v) >= len(c.isTouched) {
		c.isTouched = append(c.isTouched, false)
	}
	if !c.isTouched[v] {
		c.isTouched[v], c.touched = true, append(c.touched, v)
	}
}

// nextCandidate returns a variable of the prover that shares no conjunct with a
// deeper one, or 0.
func (s *Matrix) nextCandidate() formula.Var {
	c := &s.candidates
	isReady := func(v formula.Var) bool { return s.IsProvers(v) && s.vars[v].weight > 0 && s.vars[v].blockers == 0 }
	for _, v := range c.touched {
		c.isTouched[v] = false
		if isReady(v) {
			c.heap.Push(v, s.vars[v].weight)
		}
	}
	c.touched = c.touched[:0]
	for c.heap.Len() > 0 {
		s.meter.Spend(20)
		if v, weight := c.heap.Pop(); isReady(v) && s.vars[v].weight == weight {
			return v
		}
	}
	return 0
}
