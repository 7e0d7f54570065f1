package numbered

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"time"

	"github.com/sourcegraph/conc/panics"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/pipeline"
)

// list is a search for moves, which runs only while the caller waits for the next. It has a
// goroutine, as a coroutine cannot serve a caller that is locked to its thread.
type list struct {
	stop  context.CancelFunc
	wants chan struct{}
	// moves is closed once isComplete and err are set.
	moves      chan pipeline.Result
	isComplete bool
	err        error
	catcher    panics.Catcher
}

func (s *Solver) openList(search func(ctx context.Context, yield func(pipeline.Result) bool) (isComplete bool, _ error)) {
	ctx, stop := context.WithCancel(context.Background())
	l := &list{stop: stop, wants: make(chan struct{}, 1), moves: make(chan pipeline.Result)}
	s.list = l
	isWanted := func() bool {
		select {
		case <-l.wants:
			return true
		case <-ctx.Done():
			return false
		}
	}
	go func() {
		defer close(l.moves)
		if !isWanted() {
			return
		}
		l.catcher.Try(func() {
			l.isComplete, l.err = search(ctx, func(move pipeline.Result) bool {
				select {
				case l.moves <- move:
					return isWanted()
				case <-ctx.Done():
					return false
				}
			})
		})
	}()
}

// closeList need not wait for the search, which has a copy of the formula.
func (s *Solver) closeList() {
	if l := s.list; l != nil {
		s.list = nil
		l.stop()
		l.catcher.Repanic()
	}
}

// Enumerate opens the list of all winning first moves.
func (s *Solver) Enumerate() error {
	if err := s.prepare(); err != nil {
		return err
	}
	copied, options := s.copyFormula(), s.options()
	s.openList(func(ctx context.Context, yield func(pipeline.Result) bool) (bool, error) {
		tally, err := pipeline.Enumerate(ctx, copied(), options, yield)
		return tally.IsComplete, err
	})
	return nil
}

// Optimize opens a list of ever better moves. Without weights, lits are a binary number.
func (s *Solver) Optimize(lits []Lit, weights []int64, maximize bool) error {
	if err := errors.Join(s.prepare(), s.check(lits...)); err != nil {
		return err
	}
	s.settle()
	own, objective := make([]formula.Lit, len(lits)), pipeline.Objective{Maximize: maximize}
	for i, l := range lits {
		v, weight := s.vars[l.variable()], big.NewInt(1)
		if !s.isOutermost(v) {
			return fmt.Errorf("the objective has %s, which is not in the outermost block", s.spell(l))
		}
		if weights == nil {
			weight.Lsh(weight, uint(len(lits)-1-i))
		} else {
			weight.SetInt64(weights[i])
		}
		own[i], objective.Terms = v.Pos().NotIf(l < 0), append(objective.Terms, pipeline.Term{Weight: weight})
	}
	copied, options := s.copyFormula(), s.options()
	s.openList(func(ctx context.Context, yield func(pipeline.Result) bool) (bool, error) {
		f := copied()
		for i, l := range own {
			objective.Terms[i].Lit = f.LitName(l)
		}
		best, err := pipeline.Optimize(ctx, f, objective, options, func(better pipeline.Best) bool { return yield(better.Result) })
		return best.IsOptimal() || best.Value == nil && best.Verdict != formula.Unknown, err
	})
	return nil
}

// NextMove says whether the list has another move. If not, the list is closed, and the
// latest move stays.
func (s *Solver) NextMove() (formula.Verdict, error) {
	l := s.list
	if l == nil {
		return formula.Unknown, errors.New("no list of moves is open: a change or another search closes it")
	}
	ctx, end := s.limited()
	defer end()
	l.wants <- struct{}{}
	for ticks, isOpen := time.Tick(moment), true; isOpen; {
		var move pipeline.Result
		select {
		case move, isOpen = <-l.moves:
			if isOpen {
				s.take(move.Verdict, move.Assignment)
				return formula.True, nil
			}
		case <-ticks:
			WhileWaiting()
		case <-ctx.Done():
			s.closeList()
			return formula.Unknown, nil
		}
	}
	s.closeList()
	if l.isComplete {
		return formula.False, l.err
	}
	return formula.Unknown, l.err
}
