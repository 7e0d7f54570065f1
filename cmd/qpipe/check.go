package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/parse"
)

func init() { extraCommands = append(extraCommands, newCheckCommand) }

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

// formulaAnd accepts the paths of a formula and of its evidence.
func formulaAnd(evidence string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) != 2 {
			return fmt.Errorf("expected a formula and a %s: %s", evidence, cmd.UseLine())
		}
		return nil
	}
}

// checkDistinct makes sure that no stream is used twice, and that no output would
// replace another file of the command. An empty path stands for no file.
func checkDistinct(inputs []string, outputs ...string) error {
	isTwice := func(paths []string) bool { return slices.Contains(paths[slices.Index(paths, "-")+1:], "-") }
	if isTwice(inputs) {
		return errors.New("only one file can be standard input")
	}
	if isTwice(outputs) {
		return errors.New("only one file can be standard output, where the certificate goes without -o")
	}
	for i, path := range outputs {
		if info, err := os.Stat(path); path == "" || path == "-" || err == nil && !info.Mode().IsRegular() {
			continue
		}
		if slices.ContainsFunc(slices.Concat(inputs, outputs[:i]), func(other string) bool { return isSameFile(path, other) }) {
			return fmt.Errorf("%s cannot be two files of one command", path)
		}
	}
	return nil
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
	if err := checkDistinct([]string{formulaPath, certificatePath, c.rup}, c.cnf); err != nil {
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

func (c *checker) check(ctx context.Context, f formula.Formula, s *formula.Strategy) (err error) {
	options := certify.Options{Prenex: c.in.prenex}
	if c.cnf != "" {
		err := (&output{c.cnf}).write(ctx, func(w io.Writer) error { return certify.WriteValidation(ctx, w, f, s, options) })
		if err != nil {
			return err
		}
	}
	if c.rup == "" {
		_, err = await(ctx, func() (struct{}, error) { return struct{}{}, certify.Check(ctx, f, s, options) })
		return err
	}
	_, err = readBeside(ctx, &c.in, c.rup, func(ctx context.Context, r io.Reader, reading parse.Options) (struct{}, error) {
		options.Parse = reading
		return struct{}{}, certify.CheckRUP(ctx, f, s, r, options)
	})
	return err
}
