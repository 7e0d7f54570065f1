package main

import (
	"context"
	"errors"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/progress"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/await"
	"github.com/qpipe/qpipe/internal/record"
	"github.com/qpipe/qpipe/pipeline"
)

// evidence is what solve can deliver beside the verdict.
type evidence struct {
	certificate, proof string
	verify             bool
	cmd                *cobra.Command
}

func (e *evidence) register(cmd *cobra.Command) {
	e.cmd = cmd
	flags := cmd.Flags()
	flags.StringVar(&e.certificate, "certificate", "", "write the winner's strategy to `FILE` as AIGER: binary for .aig, else text")
	flags.StringVar(&e.proof, "proof", "", "search the formula as given, and write the trace to `FILE` as QRP")
	flags.BoolVar(&e.verify, "verify", false, "check the winner's strategy before the verdict is printed")
}

// errDiscard keeps a file that was begun from replacing its target.
var errDiscard = errors.New("the file is not wanted")

// solve decides f, and writes the files that were asked for. Without a verdict
// it writes none.
func (e *evidence) solve(ctx context.Context, f formula.Formula, options pipeline.Options) (result pipeline.Result, err error) {
	if err := e.checkPaths(ctx); err != nil {
		return result, err
	}
	options.Solve.Strategy, options.Verify = e.certificate != "", e.verify
	if e.proof == "" {
		result, err = await.Value(ctx, func() (pipeline.Result, error) { return pipeline.Solve(ctx, f, options) })
	} else {
		result, err = e.trace(ctx, f, options)
	}
	if e.cmd.Flag("verbose").Value.String() == "true" {
		for _, what := range result.LeftOut {
			progress.Report("left out, as it cannot be certified: %s", what)
		}
	}
	if err != nil || result.Verdict == formula.Unknown || e.certificate == "" {
		return result, err
	}
	return result, writeCertificate(context.WithoutCancel(ctx), e.certificate, result.Strategy)
}

func (e *evidence) trace(ctx context.Context, f formula.Formula, options pipeline.Options) (result pipeline.Result, err error) {
	if history, _ := record.Read(f); history != nil {
		progress.Warn("the proof is for the simplified formula; for one of the original, give solve that file")
	}
	out := output{e.proof}
	err = out.write(context.WithoutCancel(ctx), func(w io.Writer) error {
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

// checkPaths finds out before a long search that a file cannot be written, or
// would replace another file of the same command.
func (e *evidence) checkPaths(ctx context.Context) error {
	taken := append([]string{e.cmd.Flag("output").Value.String()}, e.cmd.Flags().Args()...)
	for _, path := range [...]string{e.certificate, e.proof} {
		switch info, err := os.Stat(path); {
		case path == "", err == nil && !info.Mode().IsRegular() && !info.IsDir():
			continue
		case path == "-":
			return errors.New("standard output is for the verdict: give the certificate or the proof a file")
		}
		if err := checkNoneOf(taken, path); err != nil {
			return err
		}
		taken = append(taken, path)
		out := output{path}
		if err := out.write(ctx, func(io.Writer) error { return errDiscard }); !errors.Is(err, errDiscard) {
			return err
		}
	}
	return nil
}
