package abstraction

import (
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/solve/internal/cegar"
)

// history keeps what a strategy needs. Each refinement of one player is an entry in
// the other's decision list: where the refinement fails, the move that taught it wins.
type history struct {
	lists      []*cegar.DecisionList
	conditions [][]formula.Lit
	// tree holds the expansions. They belong to the third solver from the end, and
	// goals lists all else that it was asked for.
	tree  cegar.Tree
	goals []formula.Lit
}

func newHistory(game *cegar.Game) *history {
	m := &history{conditions: make([][]formula.Lit, len(game.Blocks))}
	for _, block := range game.Blocks {
		m.lists = append(m.lists, cegar.NewDecisionList(len(block)))
	}
	return m
}

func (m *history) bytes() int64 {
	bytes := m.tree.Bytes()
	for _, list := range m.lists {
		bytes += list.Bytes()
	}
	return bytes
}

// remember notes the move of a level that the cofactor has just made a refinement of.
func (s *Solver) remember(level cegar.Level, refinement formula.Lit) {
	m, block := s.history, s.game.Blocks[level]
	m.conditions[level] = append(m.conditions[level], refinement.Not())
	m.lists[level].Open()
	for position, v := range block {
		if s.cofactor.HasRead(v) {
			m.lists[level].Set(position, s.game.Holds(v.Pos()))
		}
	}
}

// Strategy returns the winner's functions, once Solve has a verdict.
func (s *Solver) Strategy(verdict formula.Verdict) (logic.Functions, error) {
	extraction, m := s.game.NewExtraction(verdict, s.game.Graph), s.history
	for level, block := range s.game.Blocks {
		extraction.Bind(cegar.Level(level), block)
	}
	if extraction.Wins(0) {
		extraction.Open()
	}
	for level := cegar.Level(1); int(level) < len(m.lists); level++ {
		if !extraction.Wins(level) {
			continue
		}
		if err := extraction.Adopt(level, m.lists[level], m.conditions[level]); err != nil {
			return logic.Functions{}, err
		}
	}
	// Expansions go to level 0 or 1, so only that solver's last refutation counts.
	if expanding := s.expandingLevel(); s.stats.Expansions > 0 && !extraction.Wins(expanding) {
		if err := extraction.AddTree(cegar.Refutation{Tree: &m.tree, Level: expanding, InGraph: expanding, Goals: m.goals}); err != nil {
			return logic.Functions{}, err
		}
	}
	return extraction.Finish()
}
