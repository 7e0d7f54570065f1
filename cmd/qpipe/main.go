// Qpipe simplifies, analyses and solves quantified Boolean formulas.
//
//	qpipe in.qdimacs | qpipe solve
//
// Run "qpipe help" for the commands.
package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime/pprof"
	"slices"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/cli"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/dialect"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/parse"
)

func main() { os.Exit(run()) }

func run() int {
	ctx, stop := cli.UntilSignal()
	defer stop()
	err := profiled(func() error { return execute(ctx) })
	var code cli.Exit
	switch {
	case err == nil, errors.Is(err, files.ErrReaderGone):
		return 0
	case errors.As(err, &code):
		return int(code)
	case ctx.Err() != nil:
		err = context.Cause(ctx)
	}
	fmt.Fprintf(os.Stderr, "qpipe: %v%s\n", err, hintFor(err))
	return 1
}

func execute(ctx context.Context) error {
	d, args, err := dialect.Choose(os.Args[0], os.Args[1:])
	if err != nil {
		return err
	}
	var cmd *cobra.Command
	switch {
	case d.IsNative():
		cmd = newRootCommand(d)
		addTuneFlag(cmd)
	case d.Simplifies():
		cmd = newStandInCommand(d)
	default:
		cmd = newSolveCommand(d)
	}
	cmd.SilenceErrors, cmd.SilenceUsage, cmd.CompletionOptions.DisableDefaultCmd = true, true, !d.IsNative()
	cmd.SetArgs(args)
	cmd, err = cmd.ExecuteContextC(ctx)
	// These commands exit with 1 if the evidence is wrong, so a limit needs another code.
	if stopped, is := errors.AsType[cli.Stopped](err); is && slices.Contains([]string{"check", "certify", "play"}, cmd.Name()) {
		cli.Inform("unknown: %v", stopped)
		return cli.Exit(2)
	}
	return err
}

// hintFor names the flag that gets past an error.
func hintFor(err error) string {
	switch {
	case errors.Is(err, parse.ErrCut):
		return " (--lenient accepts it)"
	case errors.Is(err, parse.ErrTooLarge):
		return " (--max-input raises it)"
	case errors.Is(err, circuit.ErrGrowth):
		return " (--max-growth raises it)"
	case errors.Is(err, parse.ErrNoPrefix):
		return ": give QAIGER symbols, or flags such as --exists 'key*' --forall '*'"
	case errors.Is(err, parse.ErrOnlyConstraints):
		return ": --assert-constraints makes the constraints the goal"
	case errors.Is(err, parse.ErrNoGoal):
		return " by --goal"
	case errors.Is(err, certify.ErrNoRelation):
		return " (--inputs makes inputs of existential variables)"
	}
	return ""
}

// profiled runs work, and writes its CPU profile if QPIPE_PROFILE names a file.
func profiled(work func() error) error {
	path := os.Getenv("QPIPE_PROFILE")
	if path == "" {
		return work()
	}
	var profile bytes.Buffer
	if err := cmp.Or(files.Check(nil, path), pprof.StartCPUProfile(&profile)); err != nil {
		return err
	}
	err := work()
	pprof.StopCPUProfile()
	return cmp.Or(files.WriteAll(context.Background(), path, profile.Bytes()), err)
}
