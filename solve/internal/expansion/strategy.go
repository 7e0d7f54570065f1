package expansion

import (
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/aig"
	"github.com/qpipe/qpipe/solve/internal/graph"
)

// Strategy returns the winner's functions, once Solve has a verdict. They come
// from the turn that was lost last: the first player's own, or else the one that
// sought a reply to the winning first move.
func (s *Solver) Strategy(verdict formula.Verdict) (aig.Functions, error) {
	if s.lost == nil {
		plan := s.game.NewPlan(verdict, s.game.Graph)
		plan.Open()
		return plan.Finish()
	}
	plan, loser := s.game.NewPlan(verdict, s.lost.graph), graph.Level(0)
	if plan.Wins(0) {
		plan.Open()
		loser = 1
	}
	plan.Bind(loser, s.lost.first)
	if err := plan.Climb(graph.Defeat{Tree: s.lost.tree, Level: loser}); err != nil {
		return aig.Functions{}, err
	}
	return plan.Finish()
}
