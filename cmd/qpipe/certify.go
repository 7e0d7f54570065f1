package main

import (
	"context"
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/progress"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/parse"
)

// certifier is the state of "qpipe certify".
type certifier struct {
	in       input
	out      certificate
	cnf, rup output
	verbose  bool
}

func newCertifyCommand() *cobra.Command {
	var c certifier
	cmd := &cobra.Command{
		Use:   "certify FORMULA PROOF",
		Short: "Check a Q-resolution proof, and extract its strategy",
		Long: `Check a Q-resolution proof, and extract its strategy.

PROOF is a QRP trace, from "qpipe solve --proof" or from DepQBF. Each step that
the verdict rests on is checked. The result is the winner's strategy as AIGER:
binary if -o names an .aig file, else text.

With --cnf and --rup, the strategy can be validated without any search, by
"qpipe check --rup" or by a tool such as drat-trim.`,
		Example: `  qpipe solve --proof game.qrp game.qdimacs
  qpipe certify game.qdimacs game.qrp -o game.aag --rup game.rup
  qpipe check game.qdimacs game.aag --rup game.rup`,
		Args: formulaAnd("proof"),
		RunE: func(cmd *cobra.Command, args []string) error {
			return c.run(cmd.Context(), args[0], args[1])
		},
	}
	c.in.addFlags(cmd)
	c.out.register(cmd)
	c.out.registerForm(cmd)
	flags := cmd.Flags()
	flags.StringVar(&c.cnf.path, "cnf", "", "write the validation formula to `FILE` as DIMACS")
	flags.StringVar(&c.rup.path, "rup", "", "write a RUP proof that it is unsatisfiable to `FILE`")
	flags.BoolVarP(&c.verbose, "verbose", "v", false, "print statistics to standard error")
	return cmd
}

func (c *certifier) run(ctx context.Context, formulaPath, proofPath string) error {
	if err := files.Check([]string{formulaPath, proofPath}, c.out.path, c.cnf.path, c.rup.path); err != nil {
		return err
	}
	c.in.path = formulaPath
	f, err := c.in.read(ctx)
	if err == nil {
		err = c.out.check(f)
	}
	if err != nil {
		return err
	}
	proof, err := readBeside(ctx, &c.in, proofPath, func(ctx context.Context, r io.Reader, reading parse.Options) (*certify.Proof, error) {
		return certify.CheckProof(ctx, f, r, certify.Options{Prenex: c.in.prenex, Parse: reading})
	})
	if err != nil {
		return err
	}
	if c.verbose {
		reportProof(proof)
	}
	return c.write(ctx, proof)
}

func reportProof(p *certify.Proof) {
	system := "Q-resolution"
	if p.LongDistance {
		system = "long-distance " + system
	}
	if p.UsesScheme {
		system += " with the resolution-path scheme"
	}
	progress.Report("the formula is %v, by %s", p.Strategy.Verdict, system)
	progress.Report("steps: %d, of which %d are needed and checked", p.Steps, p.Needed)
	progress.Report("strategy: %d inputs, %d functions, %d gates", len(p.Strategy.Inputs), len(p.Strategy.Outputs), len(p.Strategy.Gates))
}

func (c *certifier) write(ctx context.Context, proof *certify.Proof) error {
	if c.rup.path != "" {
		if proof.UsesScheme {
			return errors.New(`the proof is right, but no RUP proof is known for its steps that need a dependency scheme: leave out --rup, and let "qpipe check" search`)
		}
		if err := c.rup.write(ctx, files.RUP, func(w io.Writer) error { return proof.WriteRUP(ctx, w) }); err != nil {
			return err
		}
	}
	if c.cnf.path != "" {
		if err := c.cnf.write(ctx, files.DIMACS, func(w io.Writer) error { return proof.WriteCNF(ctx, w) }); err != nil {
			return err
		}
	}
	return c.out.writeStrategy(ctx, proof.Strategy)
}
