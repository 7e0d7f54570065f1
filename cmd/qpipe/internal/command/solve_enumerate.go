package command

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"os"
	"sync"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/cli"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/process"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/pipeline"
)

// stream is a search that prints as it goes.
type stream interface {
	fill(context.Context, formula.Formula, pipeline.Options) (pipeline.Result, error)
	finish(cli.Answer) error
}

// stream searches until limited ends, and then still has its last line to write.
func (a *attempt) stream(writing, limited context.Context, open func(*bufio.Writer) stream) (formula.Verdict, error) {
	if !a.Count && a.Out.Path == files.Standard && cli.IsTerminal(os.Stdout) {
		a.line.Erase() // it would get between the moves
	}
	a.Out.WarnOfEnding(a.format())
	var verdict formula.Verdict
	err := files.Stream(writing, a.Out.Path, func(w *bufio.Writer) error {
		list := open(w)
		found, err := a.search(limited, func(options pipeline.Options) (pipeline.Result, error) { return list.fill(limited, a.formula, options) })
		if err != nil {
			return err
		}
		verdict = found.Verdict
		return list.finish(found)
	})
	return verdict, err
}

func (a *attempt) enumerate(writing, limited context.Context) (formula.Verdict, error) {
	if f, isCNF := a.formula.(*formula.CNF); isCNF && a.Shown == nil {
		warnOfUnused(f)
	}
	return a.stream(writing, limited, func(w *bufio.Writer) stream {
		return &moveList{attempt: a, w: w, tally: pipeline.Tally{Moves: new(big.Int)}}
	})
}

// warnOfUnused is for plain clauses, where a model counter would count all that the header declares.
func warnOfUnused(f *formula.CNF) {
	unused := f.DeclaredVars - int64(f.Prefix.Count(formula.Exists))
	if unused > 0 && f.Prefix.Count(formula.Forall) == 0 && f.Shown == nil && len(f.Notes) == 0 {
		cli.Warn(`%d of the header's variables occur nowhere, and are left out: "c p show" or a quantifier block brings them in`, unused)
	}
}

// moveList prints the moves of one enumeration.
type moveList struct {
	*attempt
	w     *bufio.Writer
	tally pipeline.Tally

	// A search that is slow to stop is left behind, and must then add no more.
	mu       sync.Mutex
	isClosed bool
	length   int64
	err      error
}

// fill runs the search. Its verdict is unknown if the list is short of what was asked.
func (l *moveList) fill(ctx context.Context, _ formula.Formula, options pipeline.Options) (pipeline.Result, error) {
	tally, err := process.Await(ctx, func() (pipeline.Tally, error) {
		f, err := l.showing(ctx, l.Shown)
		if err != nil {
			return pipeline.Tally{}, err
		}
		if l.Count && l.Limit == 0 {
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

func (l *moveList) isFull() bool { return l.Limit > 0 && l.length == l.Limit }

func (l *moveList) add(move pipeline.Result) (wantsMore bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.isClosed {
		return false
	}
	l.length++
	switch {
	case l.Count:
	case l.AsJSON:
		l.err = cmp.Or(cli.PrintMoveJSON(l.w, move.Move, nil), l.w.Flush())
	default:
		l.err = cmp.Or(cli.PrintMove(l.w, move.Move), l.w.Flush())
	}
	return l.err == nil && !l.isFull()
}

var errNoRoute = errors.New("no route is left")

// finish writes the last line. A count that was cut short gets none.
func (l *moveList) finish(a cli.Answer) (err error) {
	switch {
	case a.Verdict == formula.Unknown:
		cli.Warn("%v; there are at least %v winning assignments", cmp.Or(a.Stopped, errNoRoute), l.tally.Moves)
	case l.Count && !l.tally.IsComplete:
		cli.Warn("the count has stopped at --limit; there may be more")
	}
	switch {
	case l.AsJSON:
		err = a.PrintJSON(l.w, &l.tally)
	case !l.Count:
		err = a.Print(l.w)
	case a.Verdict != formula.Unknown:
		_, err = fmt.Fprintln(l.w, l.tally.Moves)
	}
	return err
}
