// Package positions plays the game from the outside, and solves each position once. A
// position is what the moves so far leave of the matrix, on one of two boards. A circuit
// becomes decision diagrams, from which bucket elimination has removed the variables that
// are cheap to remove. As diagrams are canonical, plays that lead to the same position of
// a game leave the same conjuncts. Clauses stay clauses, and are simplified after each move.
package positions

import (
	"context"
	"math"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/engine"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/solve/internal/diagrams"
)

type solver struct {
	*engine.Routine
	config engine.Config
	// Each of these is nil until it is made. Clauses have no matrix.
	matrix *diagrams.Matrix
	board  board
	search *search
}

// eliminated is a board without moves, and the matrix that it is left of.
type eliminated struct {
	matrix *diagrams.Matrix
	board  *diagramBoard
}

func (e *eliminated) clone(routine *engine.Routine) *eliminated {
	matrix := e.matrix.Clone(routine)
	return &eliminated{matrix, e.board.clone(routine.Meter, matrix.Manager)}
}

// New is an [engine.Constructor].
func New(_ context.Context, f formula.Formula, config engine.Config) (engine.Engine, error) {
	s := &solver{config: config}
	// With few variables, diagrams give far smaller strategies.
	if clauses, isCNF := f.(*formula.CNF); isCNF && (!config.Strategy || clauses.MaxVar > *fewVariables) {
		c := &clauseSolver{solver: s, formula: clauses}
		s.Routine = engine.NewRoutine(config, c.solve, c.extract)
	} else {
		s.Routine = engine.NewRoutine(config, func() engine.Outcome { return s.solve(f) }, s.extract)
	}
	return s, nil
}

func (s *solver) exchange() *exchange {
	if s.config.Team == nil {
		return new(exchange)
	}
	return engine.ExchangeOf[exchange](s.config.Team)
}

func (s *solver) solve(f formula.Formula) engine.Outcome {
	team, x := s.config.Team, s.exchange()
	root := x.root.Load()
	if root != nil {
		root = root.clone(s.Routine)
	} else {
		s.matrix = diagrams.NewMatrix(s.Routine, f, s.config, true)
		s.matrix.Eliminate()
		if s.Meter.Spent() {
			return engine.Outcome{}
		}
		root = &eliminated{s.matrix, newDiagramBoard(s.Meter, s.matrix)}
		// A strategy extends the graphs that a clone would share.
		if team != nil && s.config.Worker == 0 && !s.config.Strategy {
			x.root.Store(root.clone(&engine.Routine{Meter: new(effort.Meter)}))
			team.IsReady.Store(true)
		}
	}
	s.matrix, s.board, s.search = root.matrix, root.board, newSearch(s.Routine, root.board, x, team != nil)
	return s.matrix.Conclude(!s.matrix.IsRefuted && s.search.solveRoot(team != nil), s.search.extract)
}

func (s *solver) extract(verdict formula.Verdict) (logic.Functions, error) {
	return s.matrix.Strategy(verdict, s.search.extract)
}

func (s *solver) Stats() engine.Stats {
	stats := s.matrix.Stats(s.Meter)
	if s.board != nil {
		stats.Bytes += s.board.bytes()
	}
	// The gates of a game have small diagrams in the order of its play.
	if s.matrix != nil && s.matrix.Cuts > *fewCuts {
		stats.Doubt = 1 - math.Pow(float64(*fewCuts)/float64(s.matrix.Cuts), 2)
	}
	if own := s.search; own != nil {
		stats.Decisions, stats.Decided = own.positions, own.decided
		// A search without learning gains only by its table, so positions must come again.
		stats.Doubt = max(1-float64(*positionsPerHit*own.hits+*firstPositions)/float64(own.positions+*firstPositions), 0)
		if s.matrix == nil {
			stats.Doubt = max(stats.Doubt, doubtOfDepth(own.decided, stats.Steps))
		}
		// What the workers share counts for the first.
		if s.config.Worker == 0 {
			stats.Bytes += own.table.bytes() + 4*int64(len(own.history))
		}
	}
	return stats
}

// doubtOfDepth rises while the search stays far down in its tree. Clauses have no size limit
// that would keep it from trees that it can never finish, as diagrams have.
func doubtOfDepth(decided float64, steps int64) float64 {
	depth := min(-math.Log2(decided), 3**hopefulDepth)
	hope := math.Pow(min(*hopefulDepth/max(depth, 1), 1), 4)
	return (1 - hope) * float64(steps) / float64(steps+*firstSteps)
}
