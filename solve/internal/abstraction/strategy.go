package abstraction

import (
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/cegar"
	"github.com/qpipe/qpipe/internal/logic"
)

// history keeps what a strategy needs. Each refinement of one player is an entry in
// the other's decision list: where the refinement fails, the move that caused it wins.
type history struct {
	lists      []*cegar.DecisionList
	conditions [][]formula.Lit
	// tree holds the expansions. They belong to the third solver from the end, and
	// goals lists all else that it was asked for.
	tree  cegar.Tree
	goals []formula.Lit
}

func newHistory(prefix formula.Prefix) *history {
	h := &history{conditions: make([][]formula.Lit, len(prefix))}
	for _, block := range prefix {
		h.lists = append(h.lists, cegar.NewDecisionList(len(block.Vars)))
	}
	return h
}

func (h *history) bytes() int64 {
	bytes := h.tree.Bytes()
	for _, list := range h.lists {
		bytes += list.Bytes()
	}
	return bytes
}

// remember adds a refinement to the decision list of the level that caused it.
func (s *solver) remember(r cegar.Refinement) {
	h := s.history
	if h == nil {
		return
	}
	h.conditions[r.Level] = append(h.conditions[r.Level], r.Goal.Not())
	h.lists[r.Level].Open()
	first := s.Game.Blocks[r.Level][0]
	for _, l := range r.Reply {
		h.lists[r.Level].Set(int(l.Var()-first), logic.Constant(!l.Negated()))
	}
	for _, t := range r.Terms {
		h.lists[r.Level].Set(int(t.Input-first), t.Signal)
	}
}

// extract returns the winner's functions, once solve has a verdict.
func (s *solver) extract(verdict formula.Verdict) (logic.Functions, error) {
	extraction, h := s.Game.NewExtraction(verdict, s.Game.Graph), s.history
	for level, block := range s.Game.Blocks {
		extraction.Bind(cegar.Level(level), block)
	}
	if extraction.Wins(0) {
		extraction.Open()
	}
	for level := cegar.Level(1); int(level) < len(h.lists); level++ {
		if !extraction.Wins(level) {
			continue
		}
		if err := extraction.Adopt(level, h.lists[level], h.conditions[level]); err != nil {
			return logic.Functions{}, err
		}
	}
	// Expansions go to level 0 or 1, so only that solver's last refutation counts.
	if expanding := s.expandingLevel(); s.expansions > 0 && !extraction.Wins(expanding) {
		if err := extraction.AddTree(cegar.Refutation{Tree: &h.tree, Level: expanding, InGraph: expanding, Goals: h.goals}); err != nil {
			return logic.Functions{}, err
		}
	}
	return extraction.Finish()
}
