package cluster

import (
	"context"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/pipeline"
)

// JoinOptions control [Directory.Join]. The zero value is ready to use.
type JoinOptions struct {
	// VerdictOnly leaves out the move.
	VerdictOnly bool
	// Strategy, if set, has the parts' strategies folded into one.
	Strategy *StrategyOptions
}

// StrategyOptions are for the parts that have stored no strategy, and are solved again.
type StrategyOptions struct {
	Solve pipeline.Options
	// SolvesAgain, if set, is called with the name of each such part before it is solved.
	SolvesAgain func(name string)
}

// Answer is what the results so far say about the whole formula.
type Answer struct {
	Verdict formula.Verdict
	// Move is as in [pipeline.Result].
	Move []string
	// Strategy is as in [pipeline.Result], if it was asked for.
	Strategy *formula.Strategy
	// Variables and Size count the formula's variables, and its clauses or gates.
	Variables int64
	Size      int
	// Pending lists the jobs that may still matter. It is empty once there is a verdict.
	Pending []Job
}

// Job is a part that has yet to be solved.
type Job struct {
	// Part is the number of the part, or of the one that it has been split from.
	Part int
	Lack Lack
	// Line is the shell command that runs it.
	Line string
}

// Lack tells why a part has no verdict.
type Lack string

// A job that has not run, still runs or was killed leaves its result Missing.
// One that met a limit or a signal GaveUp.
const (
	Missing Lack = "missing"
	GaveUp  Lack = "given up"
	Damaged Lack = "damaged"
)

// Wait returns once the results decide the formula, the job of each needed part
// has given up, or ctx has ended. Its errors are those of [Directory.Join].
func (d *Directory) Wait(ctx context.Context) error { return d.Watch(ctx, nil) }

// Watch is Wait, and shows the tree as it changes, unless show is nil.
func (d *Directory) Watch(ctx context.Context, show func(root *Node)) error {
	for s := d.newMonitor(); ; {
		if err := s.updateStrictly(); err != nil {
			return err
		}
		if show != nil {
			show(s.whole.node())
		}
		if !slices.ContainsFunc(s.whole.subtree(), (*task).mayArrive) || !s.pause(ctx) {
			return nil
		}
	}
}

// mayArrive reports whether a result for t can still come: a job is working on it, or has yet to start.
func (t *task) mayArrive() bool {
	isDue := t.isOpen()
	for above := t; above.parent != nil; above = above.parent {
		isDue = isDue && above.stored.lack != GaveUp
	}
	return isDue || t.isNeeded && t.claim.isLive()
}

// Join folds the results that are there. It changes nothing in the directory.
// A result of another formula or of a later version is an error.
func (d *Directory) Join(ctx context.Context, options JoinOptions) (_ Answer, err error) {
	s := d.newMonitor()
	if err := s.updateStrictly(); err != nil {
		return Answer{}, err
	}
	m := d.manifest
	answer := Answer{Verdict: s.whole.verdict(), Variables: m.Variables, Size: m.Size}
	for _, t := range s.whole.subtree() {
		if t.isOpen() {
			answer.Pending = append(answer.Pending, Job{t.number, t.stored.lack, d.jobLine(t.name)})
		}
	}
	if answer.Verdict == formula.Unknown {
		return answer, nil
	}
	if options.Strategy != nil {
		answer.Strategy, err = (&strategyBuilder{d, answer.Verdict, options.Strategy}).strategy(ctx, s.whole)
	}
	switch {
	case options.VerdictOnly || err != nil:
	case !m.IsPiped:
		answer.Move = m.winningMove(s.whole)
	case s.whole.stored.verdict != formula.Unknown:
		answer.Move = s.whole.stored.move
	default:
		answer.Move, err = d.restore(ctx, answer.Verdict, m.winningMove(s.whole))
	}
	return answer, err
}

// WholeLine returns the shell command of the job on the whole formula. No answer needs
// that job, but with it none takes longer than without splitting. A directory of
// version 1 has none.
func (d *Directory) WholeLine() string {
	if d.manifest.Whole == "" {
		return ""
	}
	return d.jobLine(Whole)
}

// restore maps a move back to the first formula of the pipe.
func (d *Directory) restore(ctx context.Context, v formula.Verdict, move []string) ([]string, error) {
	f, err := d.Formula(ctx)
	if err != nil {
		return nil, err
	}
	played := setOf(move)
	var lits []formula.Lit
	if outermost := f.Head().Prefix.Outermost(); v == outermost.Quantifier.Win() {
		for _, variable := range outermost.Vars {
			lits = append(lits, variable.Pos().NotIf(!played[f.LitName(variable.Pos())]))
		}
	}
	return pipeline.Restore(ctx, f, v, lits)
}
