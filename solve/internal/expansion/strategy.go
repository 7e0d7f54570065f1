package expansion

import (
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/solve/internal/cegar"
)

// Strategy returns the winner's functions, once Solve has a verdict. They come
// from the turn that was lost last: the first player's own, or else the one that
// sought a reply to the winning first move.
func (s *Solver) Strategy(verdict formula.Verdict) (logic.Functions, error) {
	if s.lost == nil {
		extraction := s.game.NewExtraction(verdict, s.game.Graph)
		extraction.Open()
		return extraction.Finish()
	}
	extraction, loser := s.game.NewExtraction(verdict, s.lost.graph), cegar.Level(0)
	if extraction.Wins(0) {
		extraction.Open()
		loser = 1
	}
	extraction.Bind(loser, s.lost.first)
	if err := extraction.AddTree(cegar.Refutation{Tree: s.lost.tree, Level: loser}); err != nil {
		return logic.Functions{}, err
	}
	return extraction.Finish()
}
