package command

import (
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/cli"
	"github.com/qpipe/qpipe/internal/base/process"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/parse"
)

// Certify is what the flags of certify ask for.
type Certify struct {
	In             cli.Input
	Out            cli.Certificate
	CNF, RUP, LRAT cli.Output
	Verbose        bool
}

// Run checks the proof at path, and writes what it yields.
func (c *Certify) Run(ctx context.Context, path string) error {
	if c.RUP.Path != "" && c.LRAT.Path != "" {
		return errors.New("--rup and --lrat define different variables: give only one of them")
	}
	if err := c.In.CheckFiles([]string{path}, c.Out.Path, c.CNF.Path, c.RUP.Path, c.LRAT.Path); err != nil {
		return err
	}
	f, err := c.In.Read(ctx)
	if err := cmp.Or(err, c.Out.Check(f)); err != nil {
		return err
	}
	proof, err := cli.ReadBeside(ctx, &c.In, path, func(ctx context.Context, r io.Reader, reading parse.Options) (*certify.Proof, error) {
		return certify.CheckProof(ctx, f, r, certify.Options{Prenex: c.In.Prenex, Parse: reading})
	})
	if err != nil {
		return err
	}
	if c.Verbose {
		reportProof(proof)
	}
	if c.RUP.Path != "" && proof.UsesScheme {
		return errors.New(`the proof is right, but no RUP proof is known for its steps that need a dependency scheme: leave out --rup, and let --lrat or "qpipe check" search`)
	}
	write := c.writeRUP
	if c.LRAT.Path != "" {
		write = c.writeLRAT
	}
	if err := write(ctx, proof); err != nil {
		return err
	}
	return c.Out.WriteStrategy(ctx, proof.Strategy)
}

func (c *Certify) writeRUP(ctx context.Context, proof *certify.Proof) error {
	if err := c.RUP.Write(ctx, files.RUP, func(w io.Writer) error { return proof.WriteRUP(ctx, w) }); err != nil {
		return err
	}
	return c.CNF.Write(ctx, files.DIMACS, func(w io.Writer) error { return proof.WriteCNF(ctx, w) })
}

func (c *Certify) writeLRAT(ctx context.Context, proof *certify.Proof) error {
	line := cli.NewProgressLine()
	refutation, err := process.Await(ctx, func() (*certify.Refutation, error) {
		return proof.Refute(ctx, certify.Options{Progress: showProgress(line)})
	})
	line.Erase()
	if err != nil {
		return err
	}
	return cli.WriteRefutation(ctx, refutation, c.LRAT, c.CNF)
}

func reportProof(p *certify.Proof) {
	system := "Q-resolution"
	if p.LongDistance {
		system = "long-distance " + system
	}
	if p.UsesScheme {
		system += " with the resolution-path scheme"
	}
	cli.Report("the formula is %v, by %s", p.Strategy.Verdict, system)
	cli.Report("steps: %d, of which %d are needed and checked", p.Steps, p.Needed)
	cli.Report("strategy: %d inputs, %d functions, %d gates", len(p.Strategy.Inputs), len(p.Strategy.Outputs), len(p.Strategy.Gates))
}
