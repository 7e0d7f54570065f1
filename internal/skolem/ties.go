package skolem

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/logic"
)

// A function in a DQBF can only read universal variables. To apply it to a signal, such
// as a black box's input or a system's next state, an encoding adds a universal variable
// and lets the opponent lose unless that equals the signal. A counterexample with a fixed
// value there is evaded by changing the signal, in exponentially many ways. So we tie the
// variable to the signal instead, as the opponent would.
//
// A tie instantiates a universal variable by a term, as in first-order logic. So any ties
// are sound as long as they form no cycle, also through dependency sets.
type ties struct {
	// all lists the ties that the counterexample rests on.
	all []tie
	// of holds the chosen tie of each variable, and order lists those variables so
	// that each comes after the ones that its signal depends on.
	of    []tie
	order []formula.Var

	marks []mark
	path  []visit
}

// tie says that the universal variable x equals signal, wherever gate holds.
type tie struct {
	x            formula.Var
	signal, gate formula.Lit
}

type mark uint8

const (
	unseen mark = iota
	onPath
	finished
)

// visit is a node on the path, and how many of its sources have been seen.
type visit struct {
	node formula.Var
	seen int
}

// findTies walks the gates that make the goal false.
func (s *Solver) findTies() {
	t := &s.ties
	if t.marks == nil {
		t.marks, t.of = make([]mark, len(s.play)), make([]tie, s.maxVar+1)
	}
	clear(t.marks)
	t.all = t.all[:0]
	for pending := []formula.Var{s.goal.Var()}; len(pending) > 0; {
		v := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if t.marks[v] == finished || !s.graph.IsGate(v) {
			continue
		}
		t.marks[v] = finished
		reasons := s.graph.Inputs(v)
		s.meter.Spend(8 + len(reasons))
		if a, b, isXor := s.graph.AsXor(v); isXor {
			s.noteTie(a, b, v)
			s.noteTie(b, a, v)
			reasons = []formula.Lit{a, b}
		} else if s.graph.Op(v) == formula.And && s.play[v] == 0 {
			reasons = reasons[slices.IndexFunc(reasons, func(l formula.Lit) bool { return !s.holds(l) }):][:1]
		}
		for _, l := range reasons {
			pending = append(pending, l.Var())
		}
	}
}

// CountCompared returns how many of some variables a formula compares with a signal, so
// that they may get a tie.
func CountCompared(f formula.Formula, vars []formula.Var) (count int) {
	g, _ := logic.Load(logic.AllGates, f, new(effort.Meter))
	isCompared := make([]bool, g.Len())
	for v := range g.Len() {
		if a, b, isXor := g.AsXor(v); isXor {
			isCompared[a.Var()], isCompared[b.Var()] = true, true
		}
	}
	for _, v := range vars {
		if isCompared[v] {
			count++
		}
	}
	return count
}

func (s *Solver) noteTie(own, signal formula.Lit, gate formula.Var) {
	if x := own.Var(); x <= s.maxVar && s.prefix.IsUniversal(x) {
		s.ties.all = append(s.ties.all, tie{x, signal.NotIf(s.holds(signal) != s.holds(x.Pos())), s.played(gate)})
	}
}

// chooseTies picks at most one tie for each variable that mayTie accepts, without a cycle.
func (s *Solver) chooseTies(mayTie func(formula.Var) bool) {
	t := &s.ties
	for _, x := range t.order {
		t.of[x] = tie{}
	}
	t.order = t.order[:0]
	for _, offered := range t.all {
		if mayTie(offered.x) {
			t.of[offered.x] = offered
		}
	}
	clear(t.marks)
	for _, offered := range t.all {
		if t.marks[offered.x] == unseen {
			s.sortTies(offered.x)
		}
	}
}

func (t *ties) isTied(v formula.Var) bool { return int(v) < len(t.of) && t.of[v].x != 0 }

// sortTies is a depth-first search. It breaks each cycle at its latest tie.
func (s *Solver) sortTies(root formula.Var) {
	t := &s.ties
	t.marks[root], t.path = onPath, append(t.path, visit{node: root})
	for len(t.path) > 0 {
		s.meter.Spend(3)
		top := &t.path[len(t.path)-1]
		source := s.sourceOf(top.node, top.seen)
		top.seen++
		switch {
		case source == 0:
			if t.isTied(top.node) {
				t.order = append(t.order, top.node)
			}
			t.marks[top.node], t.path = finished, t.path[:len(t.path)-1]
		case t.marks[source] == unseen:
			t.marks[source], t.path = onPath, append(t.path, visit{node: source})
		case t.marks[source] == onPath:
			for !t.isTied(t.path[len(t.path)-1].node) {
				t.marks[t.path[len(t.path)-1].node], t.path = unseen, t.path[:len(t.path)-1]
			}
			t.of[t.path[len(t.path)-1].node] = tie{}
		}
	}
}

// sourceOf returns the i-th node that the value of v comes from, or 0 after the last.
func (s *Solver) sourceOf(v formula.Var, i int) formula.Var {
	switch inputs := s.graph.Inputs(v); {
	case i < len(inputs):
		return inputs[i].Var()
	case len(inputs) > 0:
	case s.ties.isTied(v) && i == 0:
		return s.ties.of[v].signal.Var()
	case s.candidateOf[v] != nil && i < len(s.prefix.Set(v)):
		return s.prefix.Set(v)[i]
	}
	return logic.False.Var()
}
