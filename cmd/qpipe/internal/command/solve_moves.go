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
	"github.com/qpipe/qpipe/internal/logic/scoping"
	"github.com/qpipe/qpipe/internal/portfolio"
	"github.com/qpipe/qpipe/pipeline"
)

// moveList prints the moves of an enumeration or an optimization as they are found.
type moveList struct {
	*attempt
	w     *bufio.Writer
	tally pipeline.Tally

	// A search that is slow to stop is left running, and must then add no more moves.
	mu       sync.Mutex
	isClosed bool
	length   int64
	latest   pipeline.Best
	err      error
}

// listMoves searches until limited ends, and then writes the last line.
func (a *attempt) listMoves(writing, limited context.Context) (verdict formula.Verdict, _ error) {
	l := &moveList{attempt: a, tally: pipeline.Tally{Moves: new(big.Int)}}
	fill, finish := l.optimize, l.finishOptimization
	if a.isEnumeration() {
		fill, finish = l.enumerate, l.finishEnumeration
		a.warnOfUnused()
	}
	if !a.Count && a.Out.Path == files.Standard && cli.IsTerminal(os.Stdout) {
		a.line.Erase() // it would get between the moves
	}
	a.Out.WarnOfEnding(a.format())
	err := files.Stream(writing, a.Out.Path, func(w *bufio.Writer) error {
		l.w = w
		found, err := a.search(limited, func(options pipeline.Options) (pipeline.Result, error) { return fill(limited, options) })
		if err != nil {
			return err
		}
		verdict = found.Verdict
		return finish(found)
	})
	return verdict, err
}

// add prints a move, which has a value only in an optimization.
func (l *moveList) add(move pipeline.Best) (wantsMore bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.isClosed {
		return false
	}
	l.length, l.latest = l.length+1, move
	switch {
	case l.Count:
	case l.AsJSON:
		l.err = cmp.Or(cli.PrintMoveJSON(l.w, move.Move, move.Value), l.w.Flush())
	default:
		if move.Value != nil {
			fmt.Fprintln(l.w, "o", move.Value)
		}
		l.err = cmp.Or(cli.PrintMove(l.w, move.Move), l.w.Flush())
	}
	return l.err == nil && !l.isFull()
}

func (l *moveList) isFull() bool { return l.Limit > 0 && l.length == l.Limit }

// close ends the list. Its fields can then be read without the lock.
func (l *moveList) close() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.isClosed = true
}

// warnOfUnused warns where a model counter would count differently: on plain clauses, it
// counts over all the variables that the header declares.
func (a *attempt) warnOfUnused() {
	f, isCNF := a.formula.(*formula.CNF)
	if !isCNF || a.Shown != nil || f.Shown != nil || len(f.Notes) > 0 || f.Prefix.Count(formula.Forall) > 0 {
		return
	}
	if unused := f.DeclaredVars - int64(f.Prefix.Count(formula.Exists)); unused > 0 {
		cli.Warn(`%d of the header's variables occur nowhere, and are left out: "c p show" or a quantifier block brings them in`, unused)
	}
}

// enumerate leaves the verdict unknown if the list is shorter than was asked for.
func (l *moveList) enumerate(ctx context.Context, options pipeline.Options) (pipeline.Result, error) {
	tally, err := process.Await(ctx, func() (pipeline.Tally, error) {
		f, err := l.showing(ctx, l.Shown, options)
		if err != nil {
			return pipeline.Tally{}, err
		}
		if l.Count && l.Limit == 0 {
			return pipeline.Count(ctx, f, options)
		}
		return pipeline.Enumerate(ctx, f, options, func(move pipeline.Result) bool { return l.add(pipeline.Best{Result: move}) })
	})
	l.close()
	tally.Moves = cmp.Or(tally.Moves, big.NewInt(l.length))
	l.tally = tally
	result := pipeline.Result{Winner: tally.Winner, Routes: tally.Routes}
	if tally.IsComplete || l.isFull() {
		result.Verdict = tally.Verdict
	}
	return result, cmp.Or(l.err, err)
}

// finishEnumeration writes the last line. A count that was cut short gets none.
func (l *moveList) finishEnumeration(a cli.Answer) (err error) {
	switch {
	case a.Verdict == formula.Unknown:
		cli.Warn("%v; there are at least %v winning assignments", cmp.Or(a.Stopped, errors.New("no route is left")), l.tally.Moves)
	case l.Count && !l.tally.IsComplete:
		cli.Warn("the count has stopped at --limit; there may be more")
	}
	a.Tally = &l.tally
	switch {
	case l.AsJSON:
		err = a.PrintJSON(l.w)
	case !l.Count:
		err = a.Print(l.w)
	case a.Verdict != formula.Unknown:
		_, err = fmt.Fprintln(l.w, l.tally.Moves)
	}
	return err
}

// optimize returns a verdict as soon as it has one move, even if a limit then ends it.
func (l *moveList) optimize(ctx context.Context, options pipeline.Options) (pipeline.Result, error) {
	best, err := process.Await(ctx, func() (none pipeline.Best, _ error) {
		named, _, err := portfolio.FirstFormula(ctx, l.formula, portfolio.Options{Solve: options.Solve})
		if err != nil {
			return none, err
		}
		terms, err := l.Objective.resolve(named, scoping.Move(l.formula, named.Head().Prefix.Outermost().Vars), l.terms)
		if err != nil {
			return none, err
		}
		return pipeline.Optimize(ctx, l.formula, pipeline.Objective{Terms: terms, Maximize: len(l.Objective.Maximize) > 0}, options, l.add)
	})
	l.close()
	if err == nil {
		l.latest = best
	}
	return l.latest.Result, cmp.Or(l.err, err)
}

func (l *moveList) finishOptimization(a cli.Answer) error {
	a.Best = &l.latest
	switch {
	case l.AsJSON:
		return a.PrintJSON(l.w)
	case a.Best.IsOptimal():
		fmt.Fprintln(l.w, "c optimal", a.Best.Value)
	case a.Best.Value != nil:
		fmt.Fprintf(l.w, "c unproven %v, bound %v\n", a.Best.Value, a.Best.Bound)
	}
	if !l.WantsMove {
		a.Move = nil
	}
	return a.Print(l.w)
}
