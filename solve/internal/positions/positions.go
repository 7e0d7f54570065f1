// Package positions plays the game from the outside, after bucket elimination has removed
// the variables that are cheap to remove. As decision diagrams are canonical, plays that
// lead to the same position of a game leave the same conjuncts, and are solved once.
package positions

import (
	"context"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/engine"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/solve/internal/diagrams"
)

type solver struct {
	*engine.Routine
	formula formula.Formula
	config  engine.Config
	matrix  *diagrams.Matrix
	// search is nil until elimination is over.
	search *search
}

// New is an [engine.Constructor].
func New(_ context.Context, f formula.Formula, config engine.Config) (engine.Engine, error) {
	s := &solver{formula: f, config: config}
	s.Routine = engine.NewRoutine(config, s.solve, s.extract)
	return s, nil
}

func (s *solver) solve() engine.Outcome {
	team, x := s.config.Team, new(exchange)
	if team != nil {
		x = engine.ExchangeOf[exchange](team)
	}
	if root := x.root.Load(); root != nil {
		s.search = root.clone(s.Routine)
		s.matrix = s.search.matrix
	} else {
		s.matrix = diagrams.NewMatrix(s.Routine, s.formula, s.config, true)
		s.matrix.Eliminate()
		if s.Meter.Spent() {
			return engine.Outcome{}
		}
		s.search = newSearch(s.Routine, s.matrix, x, team != nil)
		// A strategy extends the graphs that a clone would share.
		if team != nil && s.config.Worker == 0 && !s.config.Strategy {
			x.root.Store(s.search.clone(&engine.Routine{Meter: new(effort.Meter)}))
			team.IsReady.Store(true)
		}
	}
	return s.matrix.Conclude(s.search.solveRoot(team != nil), s.search.extract)
}

func (s *solver) extract(verdict formula.Verdict) (logic.Functions, error) {
	return s.matrix.Strategy(verdict, s.search.extract)
}

func (s *solver) Stats() engine.Stats {
	stats := s.matrix.Stats(s.Meter)
	if own := s.search; own != nil {
		stats.Decisions, stats.Decided = own.positions, own.decided
		stats.Bytes += int64(16*cap(own.hashes.by) + 8*cap(own.trail))
		// What the workers share counts for the first.
		if s.config.Worker == 0 {
			stats.Bytes += own.table.bytes() + 4*int64(len(own.history))
		}
	}
	return stats
}
