package abstraction

import (
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/aig"
	"github.com/qpipe/qpipe/solve/internal/graph"
)

// memory keeps what a strategy needs. Each lesson of one player is an entry in
// the other's playbook: where the lesson fails, the move that taught it wins.
type memory struct {
	books      []*graph.Playbook
	conditions [][]formula.Lit
	// tree holds the expansions. They belong to the third seat from the end, and
	// goals lists all else that it was asked for.
	tree  graph.Tree
	goals []formula.Lit
}

func newMemory(game *graph.Game) *memory {
	m := &memory{conditions: make([][]formula.Lit, len(game.Blocks))}
	for _, block := range game.Blocks {
		m.books = append(m.books, graph.NewPlaybook(len(block)))
	}
	return m
}

func (m *memory) bytes() int64 {
	bytes := m.tree.Bytes()
	for _, book := range m.books {
		bytes += book.Bytes()
	}
	return bytes
}

// remember notes the move of a level that the rewriter has just made a lesson of.
func (s *Solver) remember(level graph.Level, lesson formula.Lit) {
	m, block := s.memory, s.game.Blocks[level]
	m.conditions[level] = append(m.conditions[level], lesson.Not())
	m.books[level].Open()
	for position, v := range block {
		if s.rewriter.HasRead(v) {
			m.books[level].Set(position, s.game.Holds(v.Pos()))
		}
	}
}

// Strategy returns the winner's functions, once Solve has a verdict.
func (s *Solver) Strategy(verdict formula.Verdict) (aig.Functions, error) {
	plan, m := s.game.NewPlan(verdict, s.game.Graph), s.memory
	for level, block := range s.game.Blocks {
		plan.Bind(graph.Level(level), block)
	}
	if plan.Wins(0) {
		plan.Open()
	}
	for level := graph.Level(1); int(level) < len(m.books); level++ {
		if !plan.Wins(level) {
			continue
		}
		if err := plan.Adopt(level, m.books[level], m.conditions[level]); err != nil {
			return aig.Functions{}, err
		}
	}
	// Expansions go to level 0 or 1, so only that seat's last defeat counts.
	if expanding := s.expandingLevel(); s.stats.Expansions > 0 && !plan.Wins(expanding) {
		if err := plan.Climb(graph.Defeat{Tree: &m.tree, Level: expanding, Seat: expanding, Goals: m.goals}); err != nil {
			return aig.Functions{}, err
		}
	}
	return plan.Finish()
}
