package main

import (
	"context"
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/progress"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/await"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/internal/record"
	"github.com/qpipe/qpipe/pipeline"
)

// evidence is what solve can deliver beside the verdict.
type evidence struct {
	certificate certificate
	proof       output
	verify      bool
	cmd         *cobra.Command
}

func (e *evidence) register(cmd *cobra.Command) {
	e.cmd = cmd
	e.certificate.registerForm(cmd)
	flags := cmd.Flags()
	flags.StringVar(&e.certificate.path, "certificate", "", "write the winner's strategy to `FILE` as AIGER: binary for .aig, else text")
	flags.StringVar(&e.proof.path, "proof", "", "search the formula as given, and write the trace to `FILE` as QRP")
	flags.BoolVar(&e.verify, "verify", false, "check the winner's strategy before the verdict is printed")
}

// errDiscard keeps a file that was begun from replacing its target.
var errDiscard = errors.New("the file is not wanted")

// solve decides f, and writes the files that were asked for. Without a verdict
// it writes none.
func (e *evidence) solve(writing, ctx context.Context, f formula.Formula, options pipeline.Options) (result pipeline.Result, err error) {
	if err := e.certificate.check(f); err != nil {
		return result, err
	}
	options.Solve.Strategy, options.Verify = options.Solve.Strategy || e.certificate.path != "", e.verify
	if e.proof.path == "" {
		result, err = await.Value(ctx, func() (pipeline.Result, error) { return pipeline.Solve(ctx, f, options) })
	} else {
		result, err = e.trace(writing, ctx, f, options)
	}
	if e.cmd.Flag("verbose").Value.String() == "true" {
		for _, what := range result.LeftOut {
			progress.Report("left out, as it cannot be certified: %s", what)
		}
	}
	if err != nil || result.Verdict == formula.Unknown || e.certificate.path == "" {
		return result, err
	}
	return result, e.certificate.writeStrategy(writing, result.Strategy)
}

func (e *evidence) trace(writing, ctx context.Context, f formula.Formula, options pipeline.Options) (result pipeline.Result, err error) {
	if history, _ := record.Read(f); history != nil {
		progress.Warn("the proof is for the simplified formula; for one of the original, give solve that file")
	}
	err = e.proof.write(writing, files.QRP, func(w io.Writer) error {
		options.Solve.Proof = w
		result, err = await.Value(ctx, func() (pipeline.Result, error) { return pipeline.Solve(ctx, f, options) })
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
