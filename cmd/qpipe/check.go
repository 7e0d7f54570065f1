package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/parse"
)

func init() { extraCommands = append(extraCommands, newCheckCommand) }

// checker is the state of "qpipe check".
type checker struct{ in input }

func newCheckCommand() *cobra.Command {
	var c checker
	cmd := &cobra.Command{
		Use:   "check FORMULA CERTIFICATE",
		Short: "Check that a certificate is a winning strategy",
		Long: `Check that a certificate is a winning strategy.

CERTIFICATE is an AIGER file, as from "qpipe solve --certificate". The exit code
is 0 if it wins. Otherwise it is 1, and the cause is named. Moves that beat the
strategy are printed as V lines.`,
		Example: "  qpipe solve --certificate game.aag game.qdimacs\n  qpipe check game.qdimacs game.aag",
		Args:    formulaAnd("certificate"),
		RunE: func(cmd *cobra.Command, args []string) error {
			return c.run(cmd.Context(), args[0], args[1])
		},
	}
	c.in.addFlags(cmd)
	return cmd
}

// formulaAnd accepts the paths of a formula and of its evidence.
func formulaAnd(evidence string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) != 2:
			return fmt.Errorf("expected a formula and a %s: %s", evidence, cmd.UseLine())
		case args[0] == "-" && args[1] == "-":
			return fmt.Errorf("only one of the formula and the %s can be standard input", evidence)
		}
		return nil
	}
}

// readBeside reads a file that goes with the formula, under the same limits.
func readBeside[T any](ctx context.Context, in *input, path string, read func(context.Context, io.Reader, parse.Options) (T, error)) (T, error) {
	return await(ctx, func() (none T, _ error) {
		options := parse.Options{Name: "<stdin>", MaxBytes: int64(in.maxBytes)}
		if path == "-" {
			return read(ctx, os.Stdin, options)
		}
		file, err := os.Open(path)
		if err != nil {
			return none, err
		}
		defer file.Close()
		options.Name = path
		return read(ctx, file, options)
	})
}

// readCertified reads a formula and its certificate, which then claims a verdict.
func (in *input) readCertified(ctx context.Context, formulaPath, certificatePath string) (formula.Formula, *formula.Strategy, error) {
	in.path = formulaPath
	f, err := in.read(ctx)
	if err != nil {
		return nil, nil, err
	}
	s, err := readBeside(ctx, in, certificatePath, parse.AIGER)
	if err != nil {
		return nil, nil, err
	}
	s.Verdict, err = certify.Claim(ctx, f, s, certify.Options{Prenex: in.prenex})
	return f, s, err
}

func (c *checker) run(ctx context.Context, formulaPath, certificatePath string) error {
	f, s, err := c.in.readCertified(ctx, formulaPath, certificatePath)
	if err != nil {
		return err
	}
	options := certify.Options{Prenex: c.in.prenex}
	_, err = await(ctx, func() (struct{}, error) { return struct{}{}, certify.Check(ctx, f, s, options) })
	if flaw := new(certify.Error); errors.As(err, &flaw) {
		// A closed pipe must not turn the refusal into a quiet end, so its error is dropped.
		_ = (&output{"-"}).write(ctx, func(w io.Writer) error {
			for _, l := range flaw.Counterexample {
				fmt.Fprintf(w, "V %s 0\n", l)
			}
			return nil
		})
	}
	if err != nil {
		return err
	}
	_, err = fmt.Printf("the strategy wins: the formula is %v\n", s.Verdict)
	return err
}
