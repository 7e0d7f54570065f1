package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"os"
	"sync"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/answer"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/limits"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/progress"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/await"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/pipeline"
)

// enumeration holds the flags that ask solve for all winning first moves.
type enumeration struct {
	list, count bool
	limit       int64
	isSet       func(flag string) bool
}

func (e *enumeration) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	e.isSet = flags.Changed
	flags.BoolVar(&e.list, "enumerate", false, "print each winning assignment of the outermost block, as it is found")
	flags.BoolVar(&e.count, "count", false, "print only the number of winning assignments")
	flags.Int64Var(&e.limit, "limit", 0, "stop after `N` winning assignments")
}

func (e *enumeration) isWanted() bool { return e.list || e.count || e.isSet("limit") }

func (e *enumeration) checkFlags() error {
	if e.isSet("limit") && e.limit < 1 {
		return errors.New("--limit must be at least 1")
	}
	for _, flag := range [...]string{"certificate", "proof", "verify"} {
		if e.isWanted() && e.isSet(flag) {
			return fmt.Errorf("--%s does not mix with --enumerate, --count or --limit", flag)
		}
	}
	return nil
}

// enumerate lists or counts until limited ends, and then still has its last line to write.
func (s *solver) enumerate(writing, limited context.Context, a *attempt) error {
	line := progress.NewLine()
	if !s.enumeration.count && s.out.path == "-" && progress.IsTerminal(os.Stdout) {
		line.Erase() // it would get between the moves
	}
	warnOfEnding(s.out.path, s.format())
	return files.Stream(writing, s.out.path, func(w *bufio.Writer) error {
		list := &moveList{enumeration: s.enumeration, w: w, asJSON: s.asJSON, tally: pipeline.Tally{Moves: new(big.Int)}}
		err := s.search(limited, a, line, func(options pipeline.Options) (pipeline.Result, error) {
			return list.fill(limited, a.formula, options)
		})
		if err != nil {
			return err
		}
		return list.finish(*a)
	})
}

// moveList prints the moves of one enumeration.
type moveList struct {
	enumeration
	w      *bufio.Writer
	asJSON bool
	tally  pipeline.Tally

	// A search that is slow to stop is left behind, and must then add no more.
	mu       sync.Mutex
	isClosed bool
	length   int64
	err      error
}

// fill runs the search. Its verdict is unknown if the list is short of what was asked.
func (l *moveList) fill(ctx context.Context, f formula.Formula, options pipeline.Options) (pipeline.Result, error) {
	tally, err := await.Value(ctx, func() (pipeline.Tally, error) {
		if l.count && l.limit == 0 {
			return pipeline.Count(ctx, f, options)
		}
		return pipeline.Enumerate(ctx, f, options, l.add)
	})
	l.mu.Lock()
	defer l.mu.Unlock()
	l.isClosed, l.tally = true, tally
	l.tally.Moves = cmp.Or(tally.Moves, big.NewInt(l.length))
	result := pipeline.Result{Winner: tally.Winner, Routes: tally.Routes}
	if tally.IsComplete || l.isFull() {
		result.Verdict = tally.Verdict
	}
	return result, cmp.Or(l.err, err)
}

func (l *moveList) isFull() bool { return l.limit > 0 && l.length == l.limit }

func (l *moveList) add(move pipeline.Result) (wantsMore bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.isClosed {
		return false
	}
	l.length++
	switch {
	case l.count:
	case l.asJSON:
		l.err = cmp.Or(answer.PrintMoveJSON(l.w, move.Move), l.w.Flush())
	default:
		l.err = cmp.Or(answer.PrintMove(l.w, "V", move.Move), l.w.Flush())
	}
	return l.err == nil && !l.isFull()
}

// finish writes the last line. A count that was cut short gets none.
func (l *moveList) finish(a attempt) (err error) {
	switch {
	case a.Verdict == formula.Unknown:
		progress.Warn("%v; there are at least %v winning assignments", cmp.Or(a.Stopped, limits.ErrMemory), l.tally.Moves)
	case l.count && !l.tally.IsComplete:
		progress.Warn("the count has stopped at --limit; there may be more")
	}
	switch {
	case l.asJSON:
		err = a.PrintJSON(l.w, &l.tally)
	case !l.count:
		err = a.Print(l.w)
	case a.Verdict != formula.Unknown:
		_, err = fmt.Fprintln(l.w, l.tally.Moves)
	}
	return err
}
