package pipeline

import (
	"context"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/session"
	"github.com/qpipe/qpipe/solve"
)

// Incremental decides clauses and gates again and again while they change. Each
// call has all the routes of [Solve], and beside them engines that keep what they
// have learned as long as that holds.
//
// The zero value is empty and ready to use. It serves one goroutine at a time, must
// not be copied, and must be closed. A call that fails changes nothing.
type Incremental struct {
	// Threads is as in [Options]. It may change between calls.
	Threads int
	state   session.Incremental
}

// NewIncremental starts from a copy of f's prenex form. Its variables keep their
// numbers and names. A record is ignored.
func NewIncremental(ctx context.Context, f formula.Formula) (*Incremental, error) {
	s := new(Incremental)
	if err := s.state.Load(ctx, f); err != nil {
		return nil, err
	}
	return s, nil
}

// Depth returns the depth of a variable, and 0 for a gate or for no variable.
func (s *Incremental) Depth(v formula.Var) formula.Depth { return s.state.Depth(v) }

// AddVar adds a variable, which stays after a Pop. Depths need not be consecutive:
// neighbouring blocks of one player act as one.
func (s *Incremental) AddVar(depth formula.Depth) (formula.Var, error) { return s.state.AddVar(depth) }

// MoveVar gives a variable another depth. All that was learned is lost.
func (s *Incremental) MoveVar(v formula.Var, depth formula.Depth) error {
	return s.state.MoveVar(v, depth)
}

// AddGate returns the variable of a new gate, which lasts until the latest open Push
// is popped. A later gate may then get its number.
func (s *Incremental) AddGate(op formula.Op, inputs ...formula.Lit) (v formula.Var, err error) {
	return s.state.AddGate(op, inputs...)
}

// AddClause adds a clause, which lasts until the latest open Push is popped.
func (s *Incremental) AddClause(clause ...formula.Lit) error { return s.state.AddClause(clause...) }

// Push opens a frame for clauses and gates.
func (s *Incremental) Push() { s.state.Push() }

// Pop removes the clauses and gates that were added since the latest open Push.
func (s *Incremental) Pop() error { return s.state.Pop() }

// Prefix returns a copy of the blocks. It has no gates.
func (s *Incremental) Prefix() (prefix formula.Prefix) { return s.state.Prefix() }

// Outermost returns the first block of [Incremental.Prefix]. The caller must not change it.
func (s *Incremental) Outermost() formula.Block { return s.state.Outermost() }

// Formula returns all that is in force, in memory that the caller must not change. If
// most of it is clauses, it may be a CNF whose gates are innermost variables.
func (s *Incremental) Formula() formula.Formula { return s.state.Formula() }

// Solve decides what is in force, with the assumptions true for this call. They must
// be of the outermost block. Of the statistics, only the steps are counted.
//
// If ctx ends first, the verdict is unknown and the error nil. The same call again
// then goes on where this one has stopped.
func (s *Incremental) Solve(ctx context.Context, assumptions ...formula.Lit) (solve.Outcome, error) {
	return s.state.Solve(ctx, s.Threads, assumptions...)
}

// Close ends the searches that have paused. The formula stays, and can be solved again.
func (s *Incremental) Close() { s.state.Close() }
