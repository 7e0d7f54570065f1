package command

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/cli"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/process"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/parse"
)

// Check is what the flags of check ask for.
type Check struct {
	In             cli.Input
	Inputs         cli.Shown
	Out, CNF, LRAT cli.Output
	// RUP and Replay name a proof to read.
	RUP, Replay string
	Threads     int
}

// Run returns nil only if it has checked that the certificate wins.
func (c *Check) Run(ctx context.Context, certificate string) error {
	switch {
	case c.CNF.Path == files.Standard:
		return errors.New("standard output is for the result: give --cnf a file")
	case c.LRAT.Path == files.Standard:
		return errors.New("standard output is for the result: give --lrat a file")
	case c.RUP != "" && c.Replay != "", c.LRAT.Path != "" && c.RUP+c.Replay != "":
		return errors.New("--lrat writes a proof, and --replay and --rup each read one: give only one of them")
	case c.Threads < 1:
		return errors.New("--threads must be at least 1")
	}
	if err := c.In.CheckFiles([]string{certificate, c.RUP, c.Replay}, c.Out.Path, c.CNF.Path, c.LRAT.Path); err != nil {
		return err
	}
	f, s, success, err := c.readClaim(ctx, certificate)
	if err != nil {
		return err
	}
	err = c.check(ctx, f, s)
	if flaw, isFlaw := errors.AsType[*certify.Error](err); isFlaw {
		// The error of a closed pipe is dropped, as it would end the program with exit code 0.
		_ = c.Out.Write(ctx, files.Text, func(w io.Writer) error { return cli.PrintValues(w, flaw.Counterexample) })
	}
	if err != nil {
		return err
	}
	return c.Out.WriteText(ctx, success+"\n")
}

func (c *Check) check(ctx context.Context, f formula.Formula, s *formula.Strategy) error {
	options := certify.Options{Prenex: c.In.Prenex}
	err := c.CNF.Write(ctx, files.DIMACS, func(w io.Writer) error { return certify.WriteValidation(ctx, w, f, s, options) })
	switch {
	case errors.Is(err, files.ErrReaderGone):
		return errors.New("standard output was closed before the check")
	case err != nil:
		return err
	case c.RUP != "":
		return c.replay(ctx, c.RUP, f, s, certify.CheckRUP)
	case c.Replay != "":
		return c.replay(ctx, c.Replay, f, s, certify.CheckLRAT)
	}
	line := cli.NewProgressLine()
	defer line.Erase()
	options.Threads, options.Progress = c.Threads, showProgress(line)
	if c.LRAT.Path == "" {
		return process.AwaitDone(ctx, func() error { return certify.Check(ctx, f, s, options) })
	}
	refutation, err := process.Await(ctx, func() (*certify.Refutation, error) { return certify.Refute(ctx, f, s, options) })
	if err != nil {
		return err
	}
	line.Erase()
	return cli.WriteRefutation(ctx, refutation, c.LRAT, cli.Output{})
}

func showProgress(line *cli.ProgressLine) func(certify.Progress) {
	return func(p certify.Progress) {
		line.Show(fmt.Sprintf("checking: %d of %d parts, %d conflicts", p.Done, p.Parts, p.Conflicts))
	}
}

type replayer func(context.Context, formula.Formula, *formula.Strategy, io.Reader, certify.Options) error

func (c *Check) replay(ctx context.Context, path string, f formula.Formula, s *formula.Strategy, check replayer) error {
	_, err := cli.ReadBeside(ctx, &c.In, path, func(ctx context.Context, r io.Reader, reading parse.Options) (struct{}, error) {
		return struct{}{}, check(ctx, f, s, r, certify.Options{Prenex: c.In.Prenex, Parse: reading})
	})
	return err
}
