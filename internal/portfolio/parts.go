package portfolio

import (
	"context"
	"slices"
	"sync"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/schedule"
	"github.com/qpipe/qpipe/preprocess"
)

// part is an independent part of the formula, with its answer.
type part struct {
	formula   formula.Formula
	originals logic.Images
	result    Result
}

// assembly puts the answers of the parts together.
type assembly struct {
	Result
	whole formula.Formula
	split *logic.Components

	mu sync.Mutex
	// So many parts are begun, and so many won by the player who needs all.
	begun, won int
	functions  logic.Functions
	isDecided  bool
	err        error
}

// independentParts returns the original formula and its parts, if it has several.
// Behind a pipe, it reads the record only if the given formula f has them too.
func independentParts(ctx context.Context, f formula.Formula, all *forms, options Options) (formula.Formula, *logic.Components) {
	first := all.of[original]
	if options.NoPreprocess || all.of[source] != first || first.Formula != nil && all.isPiped {
		return nil, nil
	}
	split := logic.SplitComponents(f, *leastPart)
	if split == nil || !all.isPiped {
		return f, split
	}
	if first.Make(ctx) != nil {
		return nil, nil
	}
	return first.Formula, logic.SplitComponents(first.Formula, *leastPart)
}

// solveApart decides f by its parts. A few take turns. The others wait, and take no memory.
func solveApart(ctx context.Context, f formula.Formula, split *logic.Components, options Options) (Result, error) {
	a := assembly{whole: f, split: split, functions: logic.NewFunctions(split.Player, f.Head().MaxVar)}
	forParts := options
	forParts.Verify, forParts.Refute = false, false
	lanes := schedule.New(ctx, options.Limits())
	for range min(max(*openParts, options.Threads), split.Len()) {
		lanes.Add(1, 0, func(ctx context.Context, _ *schedule.Task) {
			var p part
			for number := a.next(); number < split.Len() && ctx.Err() == nil; number = a.next() {
				var err error
				p.formula, p.originals = split.Part(number)
				forms := newForms(p.formula, nil, forParts)
				p.result, err = forms.race(ctx, forParts, p.result.Winner)
				forms.close()
				if a.enter(p, err) {
					lanes.Stop()
				}
			}
		})
	}
	lanes.Finish()
	if !a.isDecided {
		return Result{Routes: a.Routes}, a.err
	}
	return a.finish(ctx, options)
}

func (a *assembly) next() int {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.begun++
	return a.begun - 1
}

// enter takes the answer of a part, and reports whether that ends the work on the others.
func (a *assembly) enter(p part, err error) (isOver bool) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.count(p.result)
	switch verdict := p.result.Verdict; {
	case a.isDecided || a.err != nil:
	case err != nil:
		a.err = err
	case verdict == a.split.Player.Win():
		a.add(p)
		a.won++
		a.isDecided = a.won == a.split.Len()
	case verdict != formula.Unknown:
		a.Assignment, a.functions = nil, logic.NewFunctions(a.split.Player.Opponent(), a.whole.Head().MaxVar)
		a.add(p)
		a.isDecided = true
	}
	return a.isDecided || a.err != nil
}

// count adds the work on a part to that of the same routes and passes.
func (a *assembly) count(r Result) {
	for _, report := range r.Routes {
		if at := slices.IndexFunc(a.Routes, func(other Report) bool { return other.Route == report.Route }); at >= 0 {
			a.Routes[at].Stats = sum(a.Routes[at].Stats, report.Stats)
		} else {
			a.Routes = append(a.Routes, report)
		}
	}
	for _, count := range r.Passes {
		if at := slices.IndexFunc(a.Passes, func(other preprocess.Count) bool { return other.Pass == count.Pass }); at >= 0 {
			a.Passes[at].Changes += count.Changes
		} else {
			a.Passes = append(a.Passes, count)
		}
	}
	a.LeftOut = appendNew(a.LeftOut, r.LeftOut...)
}

// add takes over the winner's move or strategy in a part.
func (a *assembly) add(p part) {
	a.Winner = p.result.Winner
	if p.result.Strategy == nil {
		a.Assignment = p.originals.Append(a.Assignment, p.result.Assignment)
		return
	}
	own := logic.Adapt(p.result.Strategy, p.formula, 0)
	copier := logic.Substitute(own.Graph, a.functions.Graph, func(v formula.Var) formula.Lit { return p.originals[v] })
	for v, function := range own.Of {
		if function != logic.False {
			a.functions.Of[p.originals[v].Var()] = copier.Of(function)
		}
	}
}

func (a *assembly) finish(ctx context.Context, options Options) (Result, error) {
	result, outermost := a.Result, a.whole.Head().Prefix.Outermost()
	result.Verdict, result.Assignment = a.functions.Winner.Win(), nil
	if options.Solve.Strategy {
		result.Strategy = a.functions.Export(a.whole)
		return withStrategy(ctx, result, a.whole, options)
	}
	if !options.Solve.VerdictOnly && a.functions.Winner == outermost.Quantifier {
		result.Assignment = outermost.Complete(a.Assignment)
		result.Move = Spell(a.whole, result.Assignment)
	}
	return result, nil
}
