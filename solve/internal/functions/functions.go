// Package functions decides a formula by searching for the functions of the player who
// moves first, as package skolem does for a DQBF.
//
// Unlike the other engines, it ties variables to signals. Where the opponent must copy a
// signal to stay in the game, one counterexample stands for all values of that signal.
package functions

import (
	"context"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/engine"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/skolem"
)

type solver struct {
	*engine.Routine
	formula formula.Formula
	options skolem.Options
	search  *skolem.Solver
	// found holds the first player's functions, once they win.
	found logic.Functions
}

// New is an [engine.Constructor].
func New(_ context.Context, f formula.Formula, config engine.Config) (engine.Engine, error) {
	prefix := f.Head().Prefix
	options := skolem.Options{Forcing: true, Player: prefix.Outermost().Quantifier, Refutation: config.Strategy && len(prefix) <= 2}
	s := &solver{formula: f, options: options}
	s.Routine = engine.NewRoutine(config, s.solve, s.extract)
	return s, nil
}

// solve works until a player has lost, or the meter is spent.
func (s *solver) solve() engine.Outcome {
	switch s.seek(s.options) {
	case formula.Unknown:
		return engine.Outcome{}
	case formula.False:
		return engine.Outcome{Verdict: s.options.Player.Opponent().Win()}
	}
	s.found = s.search.Functions()
	outcome := engine.Outcome{Verdict: s.options.Player.Win()}
	for _, v := range s.formula.Head().Prefix.Outermost().Vars {
		outcome.Winning = append(outcome.Winning, v.Pos().NotIf(s.found.Of[v] != logic.True))
	}
	return outcome
}

// seek tells whether a player has winning functions.
func (s *solver) seek(options skolem.Options) formula.Verdict {
	s.search = skolem.New(&formula.DQBF{Relaxation: s.formula}, options, s.Meter)
	return s.search.Solve()
}

// extract returns the winner's functions, once solve has a verdict. With more than two
// blocks, those of the second player take a search of their own.
func (s *solver) extract(verdict formula.Verdict) (logic.Functions, error) {
	switch winner := logic.Winner(verdict); {
	case winner == s.options.Player:
		return s.found, nil
	case s.options.Refutation:
		if fs, fits := s.search.Refutation(engine.MaxStrategyGates); fits {
			return fs, nil
		}
	case s.seek(skolem.Options{Forcing: true, Player: winner}) == formula.True:
		return s.search.Functions(), nil
	}
	return logic.Functions{}, engine.ErrTooLarge
}

func (s *solver) Stats() engine.Stats {
	var counts skolem.Stats
	if s.search != nil {
		counts = s.search.Stats()
	}
	return engine.Stats{Steps: s.Meter.Steps, Refinements: counts.Clauses, Expansions: counts.Instances, Bytes: counts.Bytes}
}
