package graph

import (
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/netlist"
	"github.com/qpipe/qpipe/internal/sat"
)

// Seat chooses the inputs of one level so that its goals hold.
//
// It encodes only the gates of its own level, and each only in the direction
// that a goal needs. What earlier levels have decided reaches it as
// assumptions on the frontier: the last gates and inputs before its level.
type Seat struct {
	graph   *Graph
	level   Level
	solver  *sat.Solver
	encoded map[formula.Var]encoding
	// nodes maps back from the solver's variables.
	nodes  []formula.Var
	inputs []formula.Var // of the solver
	// frontier holds the solver's literals that help a goal when true.
	frontier []formula.Lit

	pending, clause, own, outer, assumptions []formula.Lit
}

type encoding struct {
	v     formula.Var
	sides netlist.Polarity
}

// NewSeat returns a seat without goals.
func (g *Graph) NewSeat(level Level) *Seat {
	for int(level) >= len(g.tracked) {
		g.tracked = append(g.tracked, nil)
	}
	return &Seat{graph: g, level: level, solver: sat.New(g.Meter), encoded: map[formula.Var]encoding{}, nodes: make([]formula.Var, 1)}
}

// Bytes estimates the memory in use.
func (s *Seat) Bytes() int64 { return s.solver.Bytes() + 40*int64(len(s.nodes)) }

// Require adds a goal of the seat's level or an earlier one.
func (s *Seat) Require(goal formula.Lit) {
	for s.demand(goal); len(s.pending) > 0; {
		s.defineNext()
	}
}

// demand adds the clauses of a goal, and leaves their gates pending.
func (s *Seat) demand(goal formula.Lit) {
	seen := map[formula.Lit]bool{}
	for goals := []formula.Lit{goal}; len(goals) > 0; goals = goals[1:] {
		switch l := goals[0]; {
		case l == netlist.True || seen[l]:
		case l == netlist.False:
			s.solver.Add()
		case !s.isOwnGate(l):
			s.solver.Add(s.use(l))
		case l.Negated():
			s.addDisjunction(l.Var())
		default:
			seen[l], goals = true, append(goals, s.conjuncts(l.Var())...)
		}
	}
}

// defineNext adds the clauses of the last pending gate.
func (s *Seat) defineNext() {
	l := s.pending[len(s.pending)-1]
	s.pending = s.pending[:len(s.pending)-1]
	guard := s.use(l).Not()
	if l.Negated() {
		s.addDisjunction(l.Var(), guard)
		return
	}
	for _, conjunct := range s.conjuncts(l.Var()) {
		s.solver.Add(guard, s.use(conjunct))
	}
}

func (s *Seat) isOwnGate(l formula.Lit) bool {
	return s.graph.LevelOf(l) == s.level && len(s.graph.Inputs(l.Var())) > 0
}

func (s *Seat) addDisjunction(gate formula.Var, guards ...formula.Lit) {
	s.clause = append(s.clause[:0], guards...)
	for _, conjunct := range s.conjuncts(gate) {
		s.clause = append(s.clause, s.use(conjunct.Not()))
	}
	s.solver.Add(s.clause...)
}

// conjuncts returns a gate's inputs, with those of earlier levels joined into
// one. A reason that names the joint gate covers more plays than its parts.
func (s *Seat) conjuncts(gate formula.Var) []formula.Lit {
	s.own, s.outer = s.own[:0], s.outer[:0]
	for _, l := range s.graph.Inputs(gate) {
		if s.graph.LevelOf(l) < s.level {
			s.outer = append(s.outer, l)
		} else {
			s.own = append(s.own, l)
		}
	}
	if len(s.outer) > 0 {
		s.own = append(s.own, s.graph.And(s.outer...))
	}
	return s.own
}

// use returns a literal of the solver that implies l, once pending is worked off.
func (s *Seat) use(l formula.Lit) formula.Lit {
	s.graph.Meter.Spend(15)
	e := s.encoded[l.Var()]
	isNew, side := e.v == 0, netlist.Positive.FlipIf(l.Negated())
	if isNew {
		e.v, s.nodes = s.solver.NewVar(), append(s.nodes, l.Var())
	}
	own := e.v.Pos().NotIf(l.Negated())
	if e.sides&side != 0 {
		return own
	}
	s.encoded[l.Var()] = encoding{e.v, e.sides | side}
	switch {
	case s.graph.LevelOf(l) < s.level:
		s.graph.track(l.Var())
		s.frontier = append(s.frontier, own)
	case s.isOwnGate(l):
		s.pending = append(s.pending, l)
	case isNew:
		s.inputs = append(s.inputs, e.v)
	}
	return own
}

func (s *Seat) nodeOf(own formula.Lit) formula.Lit {
	return s.nodes[own.Var()].Pos().NotIf(own.Negated())
}

// Move looks for inputs that meet the goals after the earlier levels' moves,
// and plays them if there are any.
func (s *Seat) Move() formula.Verdict {
	s.assumptions = s.assumptions[:0]
	for _, own := range s.frontier {
		if !s.graph.Holds(s.nodeOf(own)) {
			s.assumptions = append(s.assumptions, own.Not())
		}
	}
	s.graph.Meter.Spend(2 * (len(s.frontier) + len(s.inputs)))
	verdict := s.solver.Solve(s.assumptions...)
	if verdict == formula.True {
		for _, v := range s.inputs {
			s.graph.values[s.nodes[v]] = s.solver.Holds(v.Pos())
		}
		s.graph.settle(s.level)
	}
	return verdict
}

// Obstacle returns, after a failed Move, a gate of earlier levels that is true
// in the current play, and under which no move exists.
func (s *Seat) Obstacle() formula.Lit {
	s.own = s.own[:0]
	for _, own := range s.solver.Failed() {
		s.own = append(s.own, s.nodeOf(own))
	}
	return s.graph.And(s.own...)
}
