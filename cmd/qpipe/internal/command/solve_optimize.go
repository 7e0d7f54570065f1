package command

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"sync"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/cli"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/process"
	"github.com/qpipe/qpipe/internal/logic/scoping"
	"github.com/qpipe/qpipe/internal/record"
	"github.com/qpipe/qpipe/parse"
	"github.com/qpipe/qpipe/pipeline"
)

func (a *attempt) optimize(writing, limited context.Context) (formula.Verdict, error) {
	return a.stream(writing, limited, func(w *bufio.Writer) stream { return &improvements{attempt: a, w: w} })
}

// improvements prints the moves of one optimization.
type improvements struct {
	*attempt
	w *bufio.Writer

	// A search that is slow to stop is left behind, and must then add no more.
	mu       sync.Mutex
	isClosed bool
	best     pipeline.Best
	err      error
}

// fill runs the search. With a move, the verdict is known, whatever limit strikes.
func (l *improvements) fill(ctx context.Context, f formula.Formula, options pipeline.Options) (pipeline.Result, error) {
	best, err := process.Await(ctx, func() (pipeline.Best, error) { return l.run(ctx, f, options) })
	l.mu.Lock()
	defer l.mu.Unlock()
	l.isClosed = true
	if err == nil {
		l.best = best
	}
	return l.best.Result, cmp.Or(l.err, err)
}

func (l *improvements) run(ctx context.Context, f formula.Formula, options pipeline.Options) (none pipeline.Best, _ error) {
	named, err := answered(ctx, f, options.Solve.Prenex)
	if err != nil {
		return none, err
	}
	objective := l.objective
	if objective.Terms, err = l.Objective.resolve(named, scoping.Move(f, named.Head().Prefix.Outermost().Vars), objective.Terms); err != nil {
		return none, err
	}
	return pipeline.Optimize(ctx, f, objective, options, l.add)
}

// answered returns the formula whose variables a move has: the first of f's pipe, in prenex form.
func answered(ctx context.Context, f formula.Formula, options circuit.PrenexOptions) (formula.Formula, error) {
	history, err := record.Read(f)
	if history != nil && history.HasSource {
		f, err = history.Source(ctx, func(ctx context.Context, r io.Reader) (formula.Formula, error) {
			return parse.Read(ctx, r, parse.Options{})
		})
	}
	if err != nil {
		return nil, err
	}
	return circuit.EnsurePrenex(ctx, f, options)
}

func (l *improvements) add(best pipeline.Best) (wantsMore bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.isClosed {
		return false
	}
	l.best = best
	if l.AsJSON {
		l.err = cmp.Or(cli.PrintMoveJSON(l.w, best.Move, best.Value), l.w.Flush())
	} else {
		fmt.Fprintln(l.w, "o", best.Value)
		l.err = cmp.Or(cli.PrintMove(l.w, best.Move), l.w.Flush())
	}
	return l.err == nil
}

func (l *improvements) finish(a cli.Answer) error {
	if l.AsJSON {
		return a.PrintBestJSON(l.w, l.best)
	}
	if l.best.IsOptimal() {
		fmt.Fprintln(l.w, "c optimal", l.best.Value)
	} else if l.best.Value != nil {
		fmt.Fprintf(l.w, "c unproven %v, bound %v\n", l.best.Value, l.best.Bound)
	}
	if !l.WantsMove {
		a.Move = nil
	}
	return a.Print(l.w)
}
