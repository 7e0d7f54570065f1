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
}

// Answer is what the results so far say about the whole formula.
type Answer struct {
	Verdict formula.Verdict
	// Move is as in [pipeline.Result].
	Move []string
	// Variables and Size count the formula's variables, and its clauses or gates.
	Variables int64
	Size      int
	// Pending lists the jobs that may still matter. It is empty once there is a verdict.
	Pending []Job
}

// Job is a part that has yet to be solved.
type Job struct {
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
func (d *Directory) Wait(ctx context.Context) error {
	s := d.newSurvey()
	mayArrive := func(part int) bool { return s.results[part-1].lack != GaveUp }
	for {
		if err := s.updateStrictly(); err != nil || !slices.ContainsFunc(s.needed, mayArrive) || !s.pause(ctx) {
			return err
		}
	}
}

// Join folds the results that are there. It changes nothing in the directory.
// A result of another formula or of a later version is an error.
func (d *Directory) Join(ctx context.Context, options JoinOptions) (Answer, error) {
	s := d.newSurvey()
	if err := s.updateStrictly(); err != nil {
		return Answer{}, err
	}
	m := d.manifest
	answer := Answer{Verdict: s.values[0], Variables: m.Variables, Size: m.Size}
	for _, part := range s.needed {
		answer.Pending = append(answer.Pending, Job{part, s.results[part-1].lack, d.jobLine(part)})
	}
	if options.VerdictOnly || answer.Verdict == formula.Unknown {
		return answer, nil
	}
	var err error
	answer.Move = m.winningMove(s.values, s.results)
	if m.IsPiped {
		answer.Move, err = d.restore(ctx, answer.Verdict, answer.Move)
	}
	return answer, err
}

// restore maps a move back to the first formula of the pipe.
func (d *Directory) restore(ctx context.Context, v formula.Verdict, move []string) ([]string, error) {
	f, err := d.readFormula(ctx, pipedFile, d.manifest.Formula)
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
