package main

import (
	"cmp"
	"context"
	"errors"
	"io"
	"runtime"
	"time"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/answer"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/dialect"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/flagtype"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/limits"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/progress"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/pipeline"
	"github.com/qpipe/qpipe/solve"
)

type solver struct {
	in           input
	out          output
	limits       limits.Limits
	evidence     evidence
	enumeration  enumeration
	options      pipeline.Options
	dialect      *dialect.Dialect
	qdo, verbose bool
	asJSON       bool
}

func newSolveCommand(d *dialect.Dialect) *cobra.Command {
	s := solver{dialect: d, in: input{overcount: d.Overcount}}
	cmd := &cobra.Command{
		Use:   "solve [FILE]",
		Short: "Decide whether a formula is true",
		Long: `Decide whether a formula is true.

Prints "s cnf R VARIABLES CLAUSES" and exits with:
  R =  1, exit 10   true
  R =  0, exit 20   false
  R = -1, exit 0    unknown: a limit was reached, or a signal arrived

With --enumerate, a line "V LITERAL... 0" for each winning assignment comes first.
R is then -1 if a limit or a signal has cut the list short.

With --dialect, it takes another tool's everyday flags and answers as that one
does. So does a link to qpipe under that tool's name.`,
		Example: "  qpipe in.qdimacs | qpipe solve\n  qpipe solve --qdo --timeout 60 game.qcir\n  qpipe solve --dialect qute --partial-certificate game.qcir",
	}
	s.in.register(cmd, s.run)
	s.out.register(cmd)
	s.limits.Register(cmd)
	s.evidence.register(cmd)
	s.enumeration.register(cmd)
	flagtype.AddChoice(cmd, &s.options.Solve.Engine, "engine", "use only this engine", solve.Engines()...)
	flagtype.AddChoice(cmd, &s.options.Solve.Dependencies, "dependencies", "relation that qcdcl respects", solve.DependencyModes()...)
	flagtype.AddChoice(cmd, &s.options.Solve.QBCE, "qbce", "when qcdcl looks for blocked clauses", solve.QBCEModes()...)
	flags := cmd.Flags()
	flags.BoolVar(&s.options.NoPreprocess, "no-preprocess", false, "solve the formula as given")
	flags.IntVar(&s.options.Threads, "threads", runtime.GOMAXPROCS(0), "routes to run at once")
	flags.BoolVar(&s.qdo, "qdo", false, "print a winning value for each outermost variable, if their player wins")
	flags.BoolVarP(&s.verbose, "verbose", "v", false, "print statistics to standard error")
	flags.BoolVar(&s.asJSON, "json", false, "print verdict, assignment, route and statistics as a line of JSON")
	d.Dress(cmd, currentVersion())
	return cmd
}

func (s *solver) run(ctx context.Context) error {
	s.options.Solve.Prenex, s.options.Solve.VerdictOnly = s.in.prenex, !s.qdo && !s.asJSON && !s.dialect.NeedsMove
	s.options.Solve.Strategy = s.dialect.NeedsStrategy
	// The rest is for the formula's forms, and for what the estimates miss.
	s.options.Memory = int64(s.limits.Memory) / 2
	if err := s.checkFlags(); err != nil {
		return err
	}
	a := attempt{start: time.Now()}
	limited, release := s.limits.Impose(ctx)
	defer release()
	writing, release := limits.Linger(ctx)
	defer release()

	var err error
	if a.formula, err = s.in.read(limited); err != nil && !errors.Is(err, limited.Err()) {
		return err
	}
	if s.enumeration.isWanted() {
		err = s.enumerate(writing, limited, &a)
	} else {
		err = s.decide(writing, limited, &a)
	}
	if err != nil {
		return err
	}
	return s.dialect.Exit(a.Verdict)
}

func (s *solver) checkFlags() error {
	switch {
	case s.options.Threads < 1:
		return errors.New("--threads must be at least 1")
	case !s.dialect.IsNative() && (s.asJSON || s.enumeration.isWanted()):
		return errors.New("a dialect does not mix with --json, --enumerate, --count or --limit")
	case s.evidence.certificate.path == files.Standard || s.evidence.proof.path == files.Standard:
		return errors.New("standard output is for the verdict: give the certificate or the proof a file")
	}
	return cmp.Or(s.enumeration.checkFlags(), s.options.Solve.Validate(),
		files.Check([]string{s.in.path}, s.out.path, s.evidence.certificate.path, s.evidence.proof.path))
}

type attempt struct {
	answer.Answer
	formula formula.Formula
	start   time.Time
}

func (s *solver) decide(writing, ctx context.Context, a *attempt) error {
	err := s.search(ctx, a, progress.NewLine(), func(options pipeline.Options) (pipeline.Result, error) {
		return s.evidence.solve(writing, ctx, a.formula, options)
	})
	if err != nil {
		return err
	}
	return s.out.write(writing, s.format(), func(w io.Writer) error {
		if s.asJSON {
			return a.PrintJSON(w, nil)
		}
		return s.dialect.Print(w, a.Answer)
	})
}

func (s *solver) format() files.Format {
	switch {
	case s.asJSON:
		return files.JSON
	case s.dialect.NeedsStrategy:
		return files.AIGERText
	}
	return files.Text
}

// search completes a by work. That ctx has ended is no error.
func (s *solver) search(ctx context.Context, a *attempt, line *progress.Line, work func(pipeline.Options) (pipeline.Result, error)) (err error) {
	options := s.options
	options.Warn = func(err error) { progress.Warn("%v; it is ignored", err) }
	options.Progress = func(r pipeline.Report) { line.Show(r.Route + ": " + answer.Counts(r.Stats)) }
	if a.formula != nil {
		a.Result, err = work(options)
	}
	if line.Erase(); err != nil && !errors.Is(err, ctx.Err()) {
		return err
	}
	a.Answer = answer.For(a.formula, a.Result)
	a.WantsMove = s.qdo
	a.Stopped, a.Elapsed = context.Cause(ctx), time.Since(a.start)
	if s.verbose {
		a.Report()
	}
	return nil
}
