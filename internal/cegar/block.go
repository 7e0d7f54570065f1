package cegar

import (
	"math/rand/v2"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/tune"
	"github.com/qpipe/qpipe/internal/logic"
)

// BlockSolver chooses the inputs of one level so that its goals hold.
//
// It encodes only the gates of its own level. What earlier levels have decided
// reaches it as assumptions on the frontier: the last gates and inputs before
// its level.
type BlockSolver struct {
	*logic.Encoder
	ownGates
	inputs []formula.Var // of the solver
	// frontier holds the solver's literals that help a goal when true.
	frontier, assumptions []formula.Lit
	// random, if set, has yet to vary the first move.
	random *rand.Rand
	goals  []formula.Lit
	// failed holds the assumptions that the last call has lost by.
	failed []formula.Lit
	// isRestricted tells that clauses from outside bind the move.
	isRestricted bool
	// takesTurns makes a long call return now and then, with an unknown verdict.
	takesTurns bool
	sampler
	circuitProver
}

// NewBlockSolver returns a solver without goals.
func (g *Graph) NewBlockSolver(level Level) *BlockSolver {
	s := &BlockSolver{ownGates: ownGates{graph: g, level: level}, circuitProver: circuitProver{patience: *firstPatience}}
	s.Encoder = logic.NewEncoder(&s.ownGates, g.Meter).Interruptible()
	return s
}

// Require adds a goal.
func (s *BlockSolver) Require(goal formula.Lit) {
	s.goals = append(s.goals, goal)
	s.Encoder.Require(goal)
}

// ownGates is the view of one level.
type ownGates struct {
	graph      *Graph
	level      Level
	own, outer []formula.Lit
}

func (o *ownGates) IsGate(v formula.Var) bool {
	return o.graph.LevelOf(v.Pos()) == o.level && o.graph.IsGate(v)
}

func (*ownGates) Op(formula.Var) formula.Op { return formula.And }

// Inputs joins those of earlier levels into one. A core that names the joint gate
// covers more plays than its parts.
func (o *ownGates) Inputs(gate formula.Var) []formula.Lit {
	o.own, o.outer = o.own[:0], o.outer[:0]
	for _, l := range o.graph.Inputs(gate) {
		if o.graph.LevelOf(l) < o.level {
			o.outer = append(o.outer, l)
		} else {
			o.own = append(o.own, l)
		}
	}
	if len(o.outer) > 0 {
		o.own = append(o.own, o.graph.And(o.outer...))
	}
	return o.own
}

// assume returns the assumptions that tell the solver of the earlier levels' moves.
func (s *BlockSolver) assume() []formula.Lit {
	for _, own := range s.Free {
		if node := s.NodeOf(own); s.graph.LevelOf(node) < s.level {
			s.graph.track(node.Var())
			s.frontier = append(s.frontier, own)
		} else if len(s.inputs) == 0 || own.Var() > s.inputs[len(s.inputs)-1] {
			s.inputs = append(s.inputs, own.Var())
		}
	}
	s.Free, s.assumptions = s.Free[:0], s.assumptions[:0]
	for _, own := range s.frontier {
		if !s.graph.Holds(s.NodeOf(own)) {
			s.assumptions = append(s.assumptions, own.Not())
		}
	}
	s.graph.Meter.Spend(2 * (len(s.frontier) + len(s.inputs)))
	return s.assumptions
}

// Move looks for inputs that meet the goals after the earlier levels' moves,
// and plays them if there are any. The verdict is unknown if the meter is spent,
// or if other workers have published something to import.
func (s *BlockSolver) Move() formula.Verdict {
	s.Resume()
	assumptions := s.assume()
	if s.random != nil && len(s.inputs) > 0 {
		s.randomize()
	}
	verdict := formula.True
	if !s.sample() {
		start := s.graph.Meter.Steps
		verdict = s.search(assumptions)
		s.searchSteps = s.graph.Meter.Steps - start
	}
	if verdict == formula.True {
		s.graph.settle(s.level)
		if tune.Invariants {
			tune.Assert(s.graph.Evaluate(s.goals...), "a move meets all goals of its solver")
		}
	}
	return verdict
}

// adopt takes over the SAT solver's model, or its failed assumptions.
func (s *BlockSolver) adopt(verdict formula.Verdict) formula.Verdict {
	s.failed = s.Solver.Failed()
	if verdict == formula.True {
		for _, v := range s.inputs {
			s.graph.values[s.NodeOf(v.Pos()).Var()] = s.Solver.Holds(v.Pos())
		}
	}
	return verdict
}

// Core returns, after a failed Move, a gate of earlier levels that is true in
// the current play, and under which no move exists.
func (s *BlockSolver) Core() formula.Lit {
	s.own = s.own[:0]
	for _, own := range s.failed {
		s.own = append(s.own, s.NodeOf(own))
	}
	return s.graph.And(s.own...)
}
