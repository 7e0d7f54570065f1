package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/pipeline"
	"github.com/qpipe/qpipe/solve"
)

type solver struct {
	in           input
	out          output
	limits       limits
	evidence     evidence
	enumeration  enumeration
	options      pipeline.Options
	dialect      dialect
	qdo, verbose bool
	asJSON       bool
}

func newSolveCommand() *cobra.Command {
	s := solver{dialect: native}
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

With --dialect, it takes another solver's everyday flags and answers as that one
does. So does a link to qpipe under that solver's name.`,
		Example: "  qpipe in.qdimacs | qpipe solve\n  qpipe solve --qdo --timeout 60 game.qcir\n  qpipe solve --dialect qute --partial-certificate game.qcir",
	}
	s.in.register(cmd, s.run)
	s.out.register(cmd)
	s.limits.register(cmd)
	s.evidence.register(cmd)
	s.enumeration.register(cmd)
	addChoice(cmd, &s.options.Solve.Engine, "engine", "use only this engine", solve.Engines()...)
	addChoice(cmd, &s.options.Solve.Dependencies, "dependencies", "relation that qcdcl respects", solve.DependencyModes()...)
	addChoice(cmd, &s.options.Solve.QBCE, "qbce", "when qcdcl looks for blocked clauses", solve.QBCEModes()...)
	flags := cmd.Flags()
	flags.BoolVar(&s.options.NoPreprocess, "no-preprocess", false, "solve the formula as given")
	flags.IntVar(&s.options.Threads, "threads", runtime.GOMAXPROCS(0), "routes to run at once")
	flags.BoolVar(&s.qdo, "qdo", false, "print a winning value for each outermost variable, if their player wins")
	flags.BoolVarP(&s.verbose, "verbose", "v", false, "print statistics to standard error")
	flags.BoolVar(&s.asJSON, "json", false, "print verdict, assignment, route and statistics as a line of JSON")
	s.registerDialect(cmd)
	return cmd
}

func (s *solver) run(ctx context.Context) error {
	s.options.Solve.Prenex, s.options.Solve.VerdictOnly = s.in.prenex, !s.qdo && !s.asJSON
	// The rest is for the formula's forms, and for what the estimates miss.
	s.options.Memory = int64(s.limits.memory) / 2
	if err := s.checkFlags(); err != nil {
		return err
	}
	a := answer{wantsMove: s.qdo, start: time.Now()}
	limited, release := s.limits.impose(ctx)
	defer release()

	var err error
	if a.formula, err = s.in.read(limited); err != nil && !errors.Is(err, limited.Err()) {
		return err
	}
	if s.enumeration.isWanted() {
		err = s.enumerate(ctx, limited, &a)
	} else {
		err = s.decide(limited, &a)
	}
	if err != nil {
		return err
	}
	return s.dialect.exitCode(a.Verdict)
}

func (s *solver) checkFlags() error {
	switch {
	case s.options.Threads < 1:
		return errors.New("--threads must be at least 1")
	case s.dialect.name != native.name && (s.asJSON || s.enumeration.isWanted()):
		return errors.New("a dialect does not mix with --json, --enumerate, --count or --limit")
	}
	return errors.Join(s.enumeration.checkFlags(), s.options.Solve.Validate())
}

// answer is all that there is to say of one run.
type answer struct {
	// formula is nil if a limit struck while it was being read.
	formula formula.Formula
	pipeline.Result
	wantsMove bool
	// stopped is the limit or the signal that struck, if any.
	stopped error
	start   time.Time
	elapsed time.Duration
}

func (s *solver) decide(ctx context.Context, a *answer) error {
	err := s.search(ctx, a, newProgressLine(), func(options pipeline.Options) (pipeline.Result, error) {
		return s.evidence.solve(ctx, a.formula, options)
	})
	if err != nil {
		return err
	}
	return s.out.write(context.WithoutCancel(ctx), func(w io.Writer) error {
		if s.asJSON {
			return printJSON(w, a.document())
		}
		return s.dialect.print(w, *a)
	})
}

// search completes a by work. That ctx has ended is no error.
func (s *solver) search(ctx context.Context, a *answer, line *progressLine, work func(pipeline.Options) (pipeline.Result, error)) (err error) {
	options := s.options
	options.Warn = func(err error) { fmt.Fprintf(os.Stderr, "qpipe: warning: %v; it is ignored\n", err) }
	options.Progress = func(r pipeline.Report) { line.show(r.Route + ": " + countsOf(r.Stats)) }
	if a.formula != nil {
		a.Result, err = work(options)
	}
	if line.erase(); err != nil && !errors.Is(err, ctx.Err()) {
		return err
	}
	a.stopped, a.elapsed = context.Cause(ctx), time.Since(a.start)
	if s.verbose {
		reportResult(a.Result, a.stopped, a.elapsed)
	}
	return nil
}

// printAnswer writes the answer. f is nil if a limit struck while it was being read.
func printAnswer(w io.Writer, f formula.Formula, result pipeline.Result) error {
	var vars int64
	var size int
	if f != nil {
		prefix := f.Head().Prefix
		vars = max(f.Head().DeclaredVars, int64(prefix.Count(formula.Exists)+prefix.Count(formula.Forall)))
		size = f.Size()
	}
	value := [...]int{formula.Unknown: -1, formula.True: 1, formula.False: 0}[result.Verdict]
	_, err := fmt.Fprintf(w, "s cnf %d %d %d\n", value, vars, size)
	for _, l := range result.Move {
		if err == nil {
			_, err = fmt.Fprintf(w, "V %s 0\n", l)
		}
	}
	return err
}

func countsOf(stats solve.Stats) string {
	counts := []string{fmt.Sprint(stats.Steps, " steps")}
	for _, count := range []struct {
		n    int64
		unit string
	}{
		{stats.Decisions, "decisions"}, {stats.Propagations, "propagations"}, {stats.Restarts, "restarts"},
		{stats.Clauses, "clauses"}, {stats.Terms, "terms"}, {stats.Dependencies, "dependencies"},
		{stats.Refinements, "refinements"}, {stats.Expansions, "expansions"},
	} {
		if count.n > 0 {
			counts = append(counts, fmt.Sprint(count.n, " ", count.unit))
		}
	}
	return strings.Join(counts, ", ")
}

func reportResult(result pipeline.Result, stopped error, elapsed time.Duration) {
	reportPasses(result.Passes)
	for _, r := range result.Routes {
		if report("ran %s: %s", r.Route, countsOf(r.Stats)); r.OutOfMemory {
			report("dropped %s: %v", r.Route, errMemory)
		}
	}
	if result.Verdict != formula.Unknown {
		report("route: %s", result.Winner.Route)
		report("chosen because: %s", result.Winner.Why)
	} else if stopped != nil {
		report("stopped: %v", stopped)
	}
	report("seconds: %.3f", elapsed.Seconds())
}
