package numbered

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"sync"
	"time"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/pipeline"
)

// SetTimeout limits each search, unless seconds is 0.
func (s *Solver) SetTimeout(seconds float64) error {
	const century = 3e9
	if !(seconds >= 0) {
		return fmt.Errorf("%v seconds are no time limit", seconds)
	}
	s.timeout = time.Duration(min(seconds, century) * float64(time.Second))
	if seconds > 0 {
		s.timeout = max(s.timeout, 1)
	}
	return nil
}

// SetThreads says how many searches run at once.
func (s *Solver) SetThreads(threads int) error {
	const most = 4096
	if threads < 1 || threads > most {
		return fmt.Errorf("there cannot be %d threads: choose from 1 to %d", threads, most)
	}
	s.threads = threads
	return nil
}

func (s *Solver) options() pipeline.Options { return pipeline.Options{Threads: s.threads} }

// Interrupt ends the search that is running. It may be called at any time.
func (s *Solver) Interrupt() {
	if stop := s.stop.Load(); stop != nil {
		(*stop)()
	}
}

// limited returns the context of one search. Once end has returned, Terminate is left alone.
func (s *Solver) limited() (ctx context.Context, end func()) {
	var stop context.CancelFunc
	if s.timeout > 0 {
		ctx, stop = context.WithTimeout(context.Background(), s.timeout)
	} else {
		ctx, stop = context.WithCancel(context.Background())
	}
	s.stop.Store(&stop)
	if s.Terminate == nil {
		return ctx, stop
	}
	var polling sync.WaitGroup
	polling.Go(func() {
		for ticks := time.Tick(10 * time.Millisecond); ctx.Err() == nil && !s.Terminate(); {
			select {
			case <-ticks:
			case <-ctx.Done():
			}
		}
		stop()
	})
	return ctx, func() {
		stop()
		polling.Wait()
	}
}

// searchAnew runs a search within the limits, on a copy of the formula.
func searchAnew[T any](s *Solver, search func(context.Context, formula.Formula, pipeline.Options) (T, error)) (none T, _ error) {
	if err := s.prepare(); err != nil {
		return none, err
	}
	ctx, end := s.limited()
	defer end()
	return onCopy(ctx, s, search)
}

// prepare comes before each search.
func (s *Solver) prepare() error {
	s.closeList()
	s.answer = answer{}
	if len(s.clause) > 0 {
		return errOpenClause
	}
	if len(s.assumptions) > 0 {
		s.assumptions = nil
		return errors.New("only solve takes assumptions: push, and add unit clauses")
	}
	return nil
}

// Count returns the number of winning first moves, unless the verdict is unknown.
func (s *Solver) Count() (formula.Verdict, *big.Int, error) {
	tally, err := searchAnew(s, pipeline.Count)
	if !tally.IsComplete {
		return formula.Unknown, nil, err
	}
	return tally.Verdict, tally.Moves, err
}
