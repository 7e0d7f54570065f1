package command

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/cli"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/dialect"
	"github.com/qpipe/qpipe/dqbf"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/process"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/internal/record"
	"github.com/qpipe/qpipe/pipeline"
)

// Solve is what the flags of solve ask for.
type Solve struct {
	In                     cli.Input
	Out, Proof, LRAT, CNF  cli.Output
	Shown, Inputs          cli.Shown
	Certificate, Functions cli.Certificate
	Objective              Objective
	Limits                 cli.Limits
	Options                pipeline.Options
	Dialect                *dialect.Dialect

	WantsMove, Verbose, AsJSON, Enumerate, Count bool
	Limit                                        int64
}

// attempt is the state of one run of solve.
type attempt struct {
	*Solve
	// formula is nil if a limit struck while it was being read.
	formula formula.Formula
	// given also has the dependency sets, if formula is only the relaxation of a DQBF.
	given *formula.DQBF
	// terms holds the objective as it is typed.
	terms []string
	line  *cli.ProgressLine
	start time.Time
}

// Run returns the exit code as a [cli.Exit].
func (r *Solve) Run(ctx context.Context) (err error) {
	r.Options.Refute = r.LRAT.Path+r.CNF.Path != ""
	r.Functions.Form = r.Certificate.Form
	if err := r.check(); err != nil {
		return err
	}
	a := attempt{Solve: r, line: cli.NewProgressLine(), start: time.Now()}
	limited, release := r.Limits.Impose(ctx)
	defer release()
	writing, release := cli.Linger(ctx)
	defer release()
	if a.terms, err = r.readTerms(ctx); err != nil {
		return err
	}
	if err := a.read(limited); err != nil && !errors.Is(err, limited.Err()) {
		return err
	}
	work := a.decide
	if r.isEnumeration() || r.Objective.isSet() {
		work = a.listMoves
	}
	verdict, err := work(writing, limited)
	return cmp.Or[error](err, r.Dialect.Exit(verdict))
}

func (r *Solve) isEnumeration() bool { return r.Enumerate || r.Count || r.Limit > 0 }

func (r *Solve) check() error {
	evidence := slices.Index([]bool{r.Certificate.Path != "", r.Proof.Path != "", r.Options.Verify, r.LRAT.Path != "", r.CNF.Path != ""}, true)
	wantsFunctions := r.Functions.Path != ""
	switch {
	case r.Options.Threads < 1:
		return errors.New("--threads must be at least 1")
	case !r.Dialect.IsNative() && (r.AsJSON || r.isEnumeration()):
		return errors.New("a dialect does not mix with --json, --enumerate, --count or --limit")
	case r.isEnumeration() && evidence >= 0:
		return fmt.Errorf("--%s does not mix with --enumerate, --count or --limit", [...]string{"certificate", "proof", "verify", "lrat", "cnf"}[evidence])
	case r.Objective.isSet() && (r.isEnumeration() || evidence >= 0 || wantsFunctions || !r.Dialect.IsNative()):
		return errors.New("--minimize and --maximize do not mix with enumeration, --certificate, --proof, --verify, --lrat, --functions or a dialect")
	case wantsFunctions && (r.isEnumeration() || r.Proof.Path != ""):
		return errors.New("--functions does not mix with --proof, --enumerate, --count or --limit")
	case wantsFunctions && r.Options.Refute && r.Certificate.Path != "":
		return errors.New("--lrat and --cnf are for one file: give either --functions or --certificate")
	case r.Inputs != nil && !wantsFunctions:
		return errors.New("--inputs goes with --functions")
	case r.Shown != nil && !r.isEnumeration():
		return errors.New("--show goes with --enumerate, --count or --limit")
	case r.LRAT.Path == files.Standard || r.CNF.Path == files.Standard:
		return errors.New("standard output is for the verdict: give --lrat and --cnf a file")
	case r.Functions.Path == files.Standard:
		return errors.New("standard output is for the verdict: give the functions a file")
	case r.Certificate.Path == files.Standard || r.Proof.Path == files.Standard:
		return errors.New("standard output is for the verdict: give the certificate or the proof a file")
	}
	return cmp.Or(r.Options.Solve.Validate(), r.checkForm(nil))
}

// checkForm checks --certificate-format and --numbered against each file that they apply to.
func (r *Solve) checkForm(f formula.Formula) error {
	if r.Functions.Path == "" {
		return r.Certificate.Check(f)
	}
	if r.Certificate.Path == "" {
		return r.Functions.Check(f)
	}
	return cmp.Or(r.Certificate.Check(f), r.Functions.Check(f))
}

func (r *Solve) format() files.Format {
	switch {
	case r.AsJSON:
		return files.JSON
	case r.Dialect.NeedsStrategy:
		return files.AIGERText
	}
	return files.Text
}

// search calls work with the options that the flags give, and makes an answer of its result.
// If ctx ends, the verdict is unknown and there is no error.
func (a *attempt) search(ctx context.Context, work func(pipeline.Options) (pipeline.Result, error)) (_ cli.Answer, err error) {
	options := a.Options
	options.Solve.Prenex, options.Solve.VerdictOnly = a.In.Prenex, !a.WantsMove && !a.AsJSON && !a.Dialect.NeedsMove
	options.Solve.Strategy = a.Certificate.Path != "" || a.Dialect.NeedsStrategy
	options.Memory = a.Limits.SearchMemory()
	options.Warn = func(err error) { cli.Warn("%v; it is ignored", err) }
	options.Progress = func(r pipeline.Report) { a.line.Show(cli.RouteStatus(r)) }
	var result pipeline.Result
	if a.formula != nil {
		result, err = work(options)
	}
	a.line.Erase()
	found := cli.AnswerFor(a.formula, result)
	if err != nil && !errors.Is(err, ctx.Err()) {
		return found, err
	}
	found.WantsMove, found.Stopped, found.Elapsed = a.WantsMove, context.Cause(ctx), time.Since(a.start)
	found.WarnOfDropouts()
	if a.Verbose {
		found.Report()
	}
	return found, nil
}

// decide searches until limited ends. Without a verdict it writes only the answer.
func (a *attempt) decide(writing, limited context.Context) (formula.Verdict, error) {
	if err := a.checkForm(a.formula); err != nil {
		return formula.Unknown, err
	}
	found, err := a.search(limited, func(options pipeline.Options) (pipeline.Result, error) {
		if a.Proof.Path != "" {
			return a.trace(writing, limited, options)
		}
		if a.Functions.Path != "" {
			return a.synthesize(writing, limited, options)
		}
		return a.solve(limited, options)
	})
	if err == nil && found.Verdict != formula.Unknown {
		err = a.writeStrategy(writing, found.Result)
	}
	if err == nil && found.Refutation != nil {
		err = cli.WriteRefutation(writing, found.Refutation, a.LRAT, a.CNF)
	}
	if err != nil {
		return formula.Unknown, err
	}
	if a.Dialect.IsNative() {
		return found.Verdict, found.Write(writing, a.Out, a.AsJSON)
	}
	return found.Verdict, a.Out.Write(writing, a.format(), func(w io.Writer) error { return a.Dialect.Print(w, found) })
}

func (a *attempt) solve(ctx context.Context, options pipeline.Options) (pipeline.Result, error) {
	return process.Await(ctx, func() (pipeline.Result, error) {
		if options.Refute && record.IsDQBF(a.given) {
			return a.refuteDQBF(ctx, options)
		}
		return dqbf.Solve(ctx, a.given, options)
	})
}

// errDiscard keeps a file that was begun from replacing its target.
var errDiscard = errors.New("the file is not wanted")

func (a *attempt) trace(writing, limited context.Context, options pipeline.Options) (result pipeline.Result, _ error) {
	if history, _ := record.Read(a.formula); history != nil {
		cli.Warn("the proof is for the simplified formula; for one of the original, give solve that file")
	}
	err := a.Proof.Write(writing, files.QRP, func(w io.Writer) (err error) {
		options.Solve.Proof = w
		result, err = a.solve(limited, options)
		if err == nil && result.Verdict == formula.Unknown {
			return errDiscard
		}
		return err
	})
	if errors.Is(err, errDiscard) {
		return result, nil
	}
	return result, err
}
