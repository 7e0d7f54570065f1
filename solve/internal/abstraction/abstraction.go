// Package abstraction decides formulas with one SAT solver per quantifier block.
//
// The blocks move in turn, each within what it has learned. When one has no
// move, its solver names an obstacle: facts about earlier moves that suffice to
// lose. The same player's previous block then learns to avoid what is left of
// the obstacle after the opponent's reply.
//
// On clauses, the facts say which clauses are satisfied so far, and this is the
// clausal abstraction of Rabe and Tentrup, and of Janota and Marques-Silva. On
// circuits they are values of gates, as in Janota's "Circuit-Based Search Space
// Pruning in QBF".
package abstraction

import (
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/netlist"
	"github.com/qpipe/qpipe/solve/internal/graph"
)

// Solver is a game in progress.
type Solver struct {
	game     *graph.Game
	seats    []*graph.Seat
	rewriter graph.Rewriter
	stats    graph.Stats
	// expanded is how many nodes expansion has added to the graph.
	expanded int
	// memory is nil unless a strategy is wanted.
	memory *memory
}

// New prepares a game, and on request for [Solver.Strategy].
func New(game *graph.Game, wantsStrategy bool) *Solver {
	s := &Solver{game: game}
	if wantsStrategy {
		s.memory = newMemory(game)
	}
	return s
}

// Stats returns the counts so far.
func (s *Solver) Stats() graph.Stats {
	stats := s.stats
	stats.Bytes = s.game.Bytes()
	for _, seat := range s.seats {
		stats.Bytes += seat.Bytes()
	}
	if s.memory != nil {
		stats.Bytes += s.memory.bytes()
	}
	return stats
}

// Solve plays until a player has lost, or the game's meter is spent.
func (s *Solver) Solve() graph.Outcome {
	s.takeSeats()
	last := graph.Level(len(s.seats) - 1)
	for level := graph.Level(0); ; {
		// After the last move, the obstacle is that its player has reached the goal.
		obstacle := s.game.GoalOf(last)
		if level <= last {
			switch s.seats[level].Move() {
			case formula.Unknown:
				return graph.Outcome{}
			case formula.True:
				level++
				continue
			}
			obstacle = s.seats[level].Obstacle()
		}
		if level < 2 {
			return s.game.LostBy(level)
		}
		s.rewriter.Start(s.game.Graph, s.game.Graph, level-1)
		lesson := s.rewriter.Rewrite(obstacle).Not()
		if s.memory != nil {
			s.remember(level-1, lesson)
		}
		if level == last {
			s.expand(level)
		}
		s.stats.Refinements++
		level = s.seatFor(lesson, level)
		s.require(level, lesson)
	}
}

// require gives a seat a goal without which its player loses.
func (s *Solver) require(level graph.Level, goal formula.Lit) {
	if s.memory != nil && level == s.expandingLevel() {
		s.memory.goals = append(s.memory.goals, goal)
	}
	s.seats[level].Require(goal)
}

func (s *Solver) expandingLevel() graph.Level { return graph.Level(len(s.seats) - 3) }

// seatFor returns the first level of a player at which a goal has its value.
func (s *Solver) seatFor(goal formula.Lit, player graph.Level) graph.Level {
	level := s.game.LevelOf(goal)
	return level + (level+player)%2
}

// maxOptimism bounds the nodes that takeSeats visits for all levels together.
const maxOptimism = 2_000_000

// takeSeats gives the last level its whole goal, and each other level as much
// of its goal as it can already see.
func (s *Solver) takeSeats() {
	g, size := s.game, s.game.Size()
	for level := range graph.Level(len(g.Blocks)) {
		s.seats = append(s.seats, g.NewSeat(level))
	}
	last := graph.Level(len(s.seats) - 1)
	s.seats[last].Require(g.GoalOf(last))
	for level := range last {
		if int(last)*size <= maxOptimism {
			s.require(level, s.optimistic(level, size))
		} else if goal := g.GoalOf(level); level < 2 && !goal.Negated() {
			for _, conjunct := range g.Inputs(goal.Var()) {
				if at := s.seatFor(conjunct, level); at < last {
					s.require(at, conjunct)
				}
			}
		}
	}
}

// optimistic returns a level's goal with every later literal taken as true. The
// goal is among the first size nodes.
func (s *Solver) optimistic(level graph.Level, size int) formula.Lit {
	g := s.game
	may := make([]formula.Lit, 2*size)
	var positive, negative []formula.Lit
	for v := range formula.Var(size) {
		switch inputs := g.Inputs(v); {
		case g.LevelOf(v.Pos()) <= level:
			may[v.Pos()], may[v.Neg()] = v.Pos(), v.Neg()
		case len(inputs) == 0:
			may[v.Pos()], may[v.Neg()] = netlist.True, netlist.True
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

// Expansion stops at this many nodes. In a deeper prefix than this, its copies
// reach too few levels to pay.
const (
	maxExpandedNodes = 300_000
	maxExpandedLevel = 3
)

// expand is Tentrup's expansion refinement. The last level has just lost to the
// opponent's move, so the same player's previous level must be able to beat
// that move, with its own copy of the last level's variables.
func (s *Solver) expand(last graph.Level) {
	g, before := s.game, s.game.Size()
	if last > maxExpandedLevel || s.expanded > maxExpandedNodes {
		return
	}
	s.rewriter.Start(g.Graph, g.Graph, last-1)
	copies := make([]formula.Var, len(g.Blocks[last]))
	for i, v := range g.Blocks[last] {
		copies[i] = g.NewInput(last - 2)
		s.rewriter.Map(v, copies[i].Pos())
	}
	goal := s.rewriter.Rewrite(g.GoalOf(last))
	if s.seats[last-2].Require(goal); s.memory != nil {
		tree := &s.memory.tree
		tree.End(tree.Grow(graph.Root, g.Move(g.Blocks[last-1]), copies), goal)
	}
	s.stats.Expansions++
	s.expanded += g.Size() - before
}
