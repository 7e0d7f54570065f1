package main

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/flagtype"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/internal/instance/generate"
)

// maxGenerated bounds the literals of a generated formula, at about 4 GB of text.
const maxGenerated = 500_000_000

type generator struct {
	out    output
	format format
	seed   uint64
	shape  generate.Shape
}

func newGenCommand() *cobra.Command {
	g := generator{format: qdimacs}
	cmd := &cobra.Command{
		Use:   "gen FAMILY N",
		Short: "Generate a formula",
		Long: `Generate a formula of size N.

  cr        the completion principle CR_N (false)
  qparity   QParity_N (false)
  phi       the family that dynamic QBCE decides at once (true)
  random    clauses, or with --format qcir a circuit, over N variables`,
		Example:   "  qpipe gen cr 20 | qpipe solve\n  qpipe gen random 50 --seed 7 --format qcir",
		ValidArgs: []string{"cr", "qparity", "phi", "random"},
		Args:      cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			n, err := strconv.Atoi(args[1])
			if err != nil || n < 1 {
				return fmt.Errorf("the size must be a positive number, not %q", args[1])
			}
			if err := files.Check(nil, g.out.path); err != nil {
				return err
			}
			f, err := g.build(args[0], n)
			if err != nil {
				return err
			}
			if cnf, isCNF := f.(*formula.CNF); isCNF && g.format == qcir {
				f = circuit.FromCNF(cnf)
			}
			return g.out.writeFormula(cmd.Context(), f)
		},
	}
	g.out.register(cmd)
	flagtype.AddChoice(cmd, &g.format, "format", "format to write", qdimacs, qcir)
	flags := cmd.Flags()
	flags.Uint64Var(&g.seed, "seed", 1, "random: the same seed gives the same formula")
	flags.IntVar(&g.shape.Blocks, "blocks", 3, "random: quantifier blocks")
	flags.IntVar(&g.shape.Size, "size", 0, "random: clauses or gates (default 4N)")
	flags.IntVar(&g.shape.Width, "width", 4, "random: literals in a clause, or the most in a gate")
	return cmd
}

func (g *generator) build(family string, n int) (formula.Formula, error) {
	var literals float64
	var build func() formula.Formula
	switch family {
	case "cr":
		literals, build = 6*float64(n)*float64(n), func() formula.Formula { return generate.CR(n) }
	case "qparity":
		literals, build = 12*float64(n), func() formula.Formula { return generate.QParity(n) }
	case "phi":
		literals, build = 16*float64(n), func() formula.Formula { return generate.Phi(n) }
	case "random":
		if g.shape.Blocks < 1 || g.shape.Width < 1 || g.shape.Size < 0 {
			return nil, errors.New("--blocks, --size and --width must be positive")
		}
		g.shape.Vars, g.shape.Size = n, cmp.Or(g.shape.Size, 4*n)
		literals, build = max(float64(n), float64(g.shape.Size)*float64(g.shape.Width)), g.random
	default:
		return nil, fmt.Errorf("unknown family %q: choose from cr, qparity, phi, random", family)
	}
	if literals > maxGenerated {
		return nil, fmt.Errorf("%s %d would have more than %d literals", family, n, maxGenerated)
	}
	return build(), nil
}

func (g *generator) random() formula.Formula {
	if g.format == qcir {
		return generate.RandomCircuit(generate.Source(g.seed), g.shape)
	}
	return generate.RandomCNF(generate.Source(g.seed), g.shape)
}
