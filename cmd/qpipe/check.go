package main

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/await"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/parse"
)

// checker is the state of "qpipe check".
type checker struct {
	in       input
	rup, cnf string
}

func newCheckCommand() *cobra.Command {
	var c checker
	cmd := &cobra.Command{
		Use:   "check FORMULA CERTIFICATE",
		Short: "Check that a certificate is a winning strategy",
		Long: `Check that a certificate is a winning strategy.

CERTIFICATE is an AIGER file, as from "qpipe solve --certificate". The exit code
is 0 if it wins. Otherwise it is 1, and the cause is named. Moves that beat the
strategy are printed as V lines.

A SAT search decides, unless --rup gives the proof that "qpipe certify --rup"
wrote for this certificate.`,
		Example: "  qpipe solve --certificate game.aag game.qdimacs\n  qpipe check game.qdimacs game.aag",
		Args:    formulaAnd("certificate"),
		RunE: func(cmd *cobra.Command, args []string) error {
			return c.run(cmd.Context(), args[0], args[1])
		},
	}
	c.in.addFlags(cmd)
	cmd.Flags().StringVar(&c.rup, "rup", "", "replay the RUP proof in `FILE`, and do not search")
	cmd.Flags().StringVar(&c.cnf, "cnf", "", "first write the validation formula to `FILE` as DIMACS")
	return cmd
}

func (c *checker) run(ctx context.Context, formulaPath, certificatePath string) error {
	if err := files.Check([]string{formulaPath, certificatePath, c.rup}, c.cnf); err != nil {
		return err
	}
	if c.cnf == "-" {
		return errors.New("standard output is for the result: give --cnf a file")
	}
	f, s, err := c.in.readCertified(ctx, formulaPath, certificatePath)
	if err != nil {
		return err
	}
	err = c.check(ctx, f, s)
	if flaw := new(certify.Error); errors.As(err, &flaw) {
		// A closed pipe must not turn the refusal into a quiet end, so its error is dropped.
		_ = files.Write(ctx, files.Standard, func(w io.Writer) error {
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

func (c *checker) check(ctx context.Context, f formula.Formula, s *formula.Strategy) (err error) {
	options := certify.Options{Prenex: c.in.prenex}
	if c.cnf != "" {
		err := (&output{c.cnf}).write(ctx, files.DIMACS, func(w io.Writer) error { return certify.WriteValidation(ctx, w, f, s, options) })
		if errors.Is(err, files.ErrReaderGone) {
			return errors.New("standard output was closed before the check")
		}
		if err != nil {
			return err
		}
	}
	if c.rup == "" {
		_, err = await.Value(ctx, func() (struct{}, error) { return struct{}{}, certify.Check(ctx, f, s, options) })
		return err
	}
	_, err = readBeside(ctx, &c.in, c.rup, func(ctx context.Context, r io.Reader, reading parse.Options) (struct{}, error) {
		options.Parse = reading
		return struct{}{}, certify.CheckRUP(ctx, f, s, r, options)
	})
	return err
}
