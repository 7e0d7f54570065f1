// Package expansion is the engine that plays by [cegar.Expansion].
package expansion

import (
	"context"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/cegar"
	"github.com/qpipe/qpipe/internal/engine"
	"github.com/qpipe/qpipe/internal/logic"
)

type solver struct {
	cegar.Base
	wantsStrategy bool
	// search is nil until the game is loaded.
	search *cegar.Expansion
}

// New is an [engine.Constructor].
func New(_ context.Context, f formula.Formula, config engine.Config) (engine.Engine, error) {
	s := &solver{wantsStrategy: config.Strategy}
	s.Base = cegar.NewBase(f, config, engine.NewRoutine(config, s.solve, s.extract))
	return s, nil
}

func (s *solver) solve() engine.Outcome {
	if !s.Load() {
		return engine.Outcome{}
	}
	if s.search == nil {
		s.search = cegar.NewExpansion(s.Game, s.wantsStrategy)
		if s.Meter.Spent() {
			return engine.Outcome{}
		}
		s.search.Join(s.Worker)
	}
	// A restriction takes the search out of its team.
	s.search.Worker = s.Worker
	first, inputs := s.search.First()
	return s.Play(first, inputs, s.search.Play)
}

func (s *solver) extract(verdict formula.Verdict) (logic.Functions, error) {
	return s.search.Strategy(verdict)
}

func (s *solver) Stats() engine.Stats {
	stats := s.Base.Stats()
	if s.search != nil {
		stats.Refinements, stats.Expansions, stats.Bytes = s.search.Refinements, s.search.Copies, stats.Bytes+s.search.Bytes()
	}
	return stats
}
