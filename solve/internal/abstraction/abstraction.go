// Package abstraction decides formulas with one SAT solver per quantifier block.
//
// The blocks move in turn, each within what it has learned. When one has no
// move, its solver names a core: facts about earlier moves that suffice to
// lose. The same player's previous block then learns to avoid what is left of
// the core after the opponent's reply.
//
// On clauses, the facts say which clauses are satisfied so far, and this is the
// clausal abstraction of Rabe and Tentrup, and of Janota and Marques-Silva. On
// circuits they are values of gates, as in Janota's "Circuit-Based Search Space
// Pruning in QBF".
package abstraction

import (
	"context"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/tune"
	"github.com/qpipe/qpipe/internal/cegar"
	"github.com/qpipe/qpipe/internal/engine"
	"github.com/qpipe/qpipe/internal/logic"
)

// solver is a game in progress.
type solver struct {
	cegar.Base
	solvers                 []*cegar.BlockSolver
	equalities              *cegar.Equalities
	further                 furtherReplies
	cofactor                logic.Substitution
	refinements, expansions int64
	// expanded is how many nodes expansion has added to the graph.
	expanded formula.Var
	// history is nil unless a strategy is wanted.
	history *history
}

// New is an [engine.Constructor].
func New(_ context.Context, f formula.Formula, config engine.Config) (engine.Engine, error) {
	s := new(solver)
	s.Base = cegar.NewBase(f, config, engine.NewRoutine(config, s.solve, s.extract))
	if config.Strategy {
		s.history = newHistory(f.Head().Prefix)
	}
	return s, nil
}

func (s *solver) Stats() engine.Stats {
	stats := s.Base.Stats()
	stats.Refinements, stats.Expansions = s.refinements, s.expansions
	for _, block := range s.solvers {
		stats.Bytes += block.Bytes()
	}
	if s.equalities != nil {
		stats.Bytes += s.equalities.Bytes()
	}
	if s.history != nil {
		stats.Bytes += s.history.bytes()
	}
	return stats
}

// solve plays until a player has lost, or the meter is spent.
func (s *solver) solve() engine.Outcome {
	if !s.Load() {
		return engine.Outcome{}
	}
	if s.solvers == nil {
		s.startSolvers()
		if s.Meter.Spent() {
			return engine.Outcome{}
		}
		s.Worker.Start(s.Game.Graph, s.expandingLevel(), s.solvers...)
	}
	return s.Play(s.solvers[0], s.Game.Blocks[0], s.play)
}

// play starts at level 0, with all that the solvers have learned.
func (s *solver) play() engine.Outcome {
	last := cegar.Level(len(s.solvers) - 1)
	for level := cegar.Level(0); ; {
		if level <= last && s.Worker.HasImports() {
			level = s.importRefinements(level)
		}
		// After the last move, the core is that its player has reached the goal.
		core := s.Game.GoalOf(last)
		if level <= last {
			var verdict formula.Verdict
			switch level, verdict = s.move(level); verdict {
			case formula.Unknown:
				if s.Meter.Spent() {
					return engine.Outcome{}
				}
				continue
			case formula.True:
				level++
				continue
			}
			core = s.solvers[level].Core()
		}
		if level < 2 {
			return s.Game.LostBy(level)
		}
		level = s.refine(level, core)
	}
}

// refine teaches the player that has lost at a level to avoid what the last reply leaves
// of the core. It returns the level that moves next.
func (s *solver) refine(level cegar.Level, core formula.Lit) cegar.Level {
	r := s.project(core, level-1)
	if tune.Invariants {
		tune.Assert(s.Game.LevelOf(r.Goal) < r.Level && !s.Game.Evaluate(r.Goal), "a refinement rules out the moves before the reply")
	}
	s.record(r)
	// A copy for one value of a word is of little use beside a refinement for all.
	if int(level) == len(s.solvers)-1 && len(r.Terms) == 0 && !s.Meter.Spent() {
		s.expand(level)
	}
	s.refinements++
	refuted := s.levelFor(r.Goal, level)
	s.require(refuted, r.Goal)
	if r.Level == 1 && len(r.Terms) > 0 {
		s.seekFurtherReply(r.Terms)
		return r.Level
	}
	return refuted
}

// require gives a solver a goal without which its player loses.
func (s *solver) require(level cegar.Level, goal formula.Lit) {
	if s.history != nil && level == s.expandingLevel() {
		s.history.goals = append(s.history.goals, goal)
	}
	s.solvers[level].Require(goal)
}

func (s *solver) expandingLevel() cegar.Level { return cegar.Level(len(s.solvers) - 3) }

// levelFor returns the first level of a player at which a goal has its value.
func (s *solver) levelFor(goal formula.Lit, player cegar.Level) cegar.Level {
	level := s.Game.LevelOf(goal)
	return level + (level+player)%2
}

// startSolvers gives the last level its whole goal, and each other level as much
// of its goal as it can already see.
func (s *solver) startSolvers() {
	g, size := s.Game, s.Game.Len()
	s.equalities = g.FindEqualities()
	for level := range cegar.Level(len(g.Blocks)) {
		s.solvers = append(s.solvers, g.NewBlockSolver(level))
	}
	last := cegar.Level(len(s.solvers) - 1)
	s.solvers[last].Require(g.GoalOf(last))
	for level := range last {
		if int(last)*int(size) <= *maxOptimism {
			s.require(level, s.optimistic(level, size))
		} else if goal := g.GoalOf(level); level < 2 && !goal.Negated() {
			for _, conjunct := range g.Inputs(goal.Var()) {
				if at := s.levelFor(conjunct, level); at < last {
					s.require(at, conjunct)
				}
			}
		}
	}
}

// optimistic returns a level's goal with every later literal taken as true. The
// goal is among the first size nodes.
func (s *solver) optimistic(level cegar.Level, size formula.Var) formula.Lit {
	g := s.Game
	may := make([]formula.Lit, 2*size)
	var positive, negative []formula.Lit
	for v := range size {
		switch inputs := g.Inputs(v); {
		case g.LevelOf(v.Pos()) <= level:
			may[v.Pos()], may[v.Neg()] = v.Pos(), v.Neg()
		case len(inputs) == 0:
			may[v.Pos()], may[v.Neg()] = logic.True, logic.True
		default:
			positive, negative = positive[:0], negative[:0]
			for _, l := range inputs {
				positive, negative = append(positive, may[l]), append(negative, may[l.Not()])
			}
			may[v.Pos()], may[v.Neg()] = g.And(positive...), g.Or(negative...)
		}
	}
	return may[g.GoalOf(level)]
}

// expand is Tentrup's expansion refinement. The last level has just lost to the
// opponent's move, so the same player's previous level must be able to beat
// that move, with its own copy of the last level's variables.
func (s *solver) expand(last cegar.Level) {
	g, before := s.Game, s.Game.Len()
	if last > *maxExpandedLevel || s.expanded > *maxExpandedNodes {
		return
	}
	g.Cofactor(&s.cofactor, g.Graph, last-1)
	copies := make([]formula.Var, len(g.Blocks[last]))
	for i, v := range g.Blocks[last] {
		copies[i] = g.NewInput(last - 2)
		s.cofactor.Map(v, copies[i].Pos())
	}
	goal := s.cofactor.Of(g.GoalOf(last))
	s.addExpansion(goal, g.Move(g.Blocks[last-1]), copies)
	s.record(cegar.Refinement{Goal: goal, Level: last - 1, Reply: s.played(last-1, true), Copies: copies, IsBranch: true})
	s.expanded += g.Len() - before
}

func (s *solver) addExpansion(goal formula.Lit, reply []bool, copies []formula.Var) {
	s.solvers[s.expandingLevel()].Require(goal)
	if s.history != nil {
		tree := &s.history.tree
		tree.End(tree.Grow(cegar.Root, reply, copies), goal)
	}
	s.expansions++
}
