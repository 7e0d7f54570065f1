package positions

import (
	"math"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/engine"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/solve/internal/diagrams"
)

// clauseSolver has the two calls of the routine, for clauses.
type clauseSolver struct {
	*solver
	formula *formula.CNF
	board   *clauseBoard
	// isRefuted tells that the prover has lost before the first move.
	isRefuted bool
}

// variableLimit bounds the recursion of the search.
const variableLimit engine.Limit = "the search of positions takes at most 262,144 variables"

func (s *clauseSolver) solve() engine.Outcome {
	team := s.config.Team
	if team != nil {
		team.IsReady.Store(true)
	}
	if s.formula.MaxVar > diagrams.MaxVars {
		s.GiveUp(variableLimit)
		return engine.Outcome{}
	}
	s.board = newClauseBoard(s.Meter, s.formula)
	s.solver.board = s.board
	s.isRefuted = s.Meter.Spent() || !s.board.start()
	if s.Meter.Spent() {
		return engine.Outcome{}
	}
	s.search = newSearch(s.Routine, s.board, s.exchange(), team != nil)
	winner, first := formula.Forall, s.formula.Prefix.Outermost()
	if !s.isRefuted && s.search.solveRoot(team != nil) {
		winner = formula.Exists
	}
	outcome := engine.Outcome{Verdict: winner.Win()}
	if !s.config.VerdictOnly && winner == first.Quantifier && !s.Meter.Spent() {
		fs := s.functions(winner, formula.Depth(0).Next(winner))
		for _, v := range first.Vars {
			outcome.Winning = append(outcome.Winning, v.Pos().NotIf(fs.Of[v] != logic.True))
		}
	}
	if s.Meter.Spent() {
		return engine.Outcome{}
	}
	return outcome
}

// functions returns the winner's strategy for the blocks up to a depth.
func (s *clauseSolver) functions(winner formula.Quantifier, last formula.Depth) logic.Functions {
	fs, played := logic.NewFunctions(winner, s.formula.MaxVar), logic.Identity(s.formula.MaxVar)
	fs.Graph.Meter = s.Meter
	if s.isRefuted {
		fs.Of = s.board.losersValues(played, winner)
	} else {
		fs.Of = s.search.extract(fs.Graph, played, winner, last)
	}
	apply(fs.Graph, fs.Of, s.board.effects(winner, last), logic.True)
	return fs
}

func (s *clauseSolver) extract(verdict formula.Verdict) (logic.Functions, error) {
	fs := s.functions(logic.Winner(verdict), math.MaxUint32)
	if s.Meter.Spent() {
		return fs, engine.ErrTooLarge
	}
	return fs, nil
}
