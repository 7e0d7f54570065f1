package main

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/cli"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/command"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/internal/instance"
)

func newGenCommand() *cobra.Command {
	var out cli.Output
	var r instance.Request
	var cleansed bool
	format := command.QDIMACS
	cmd := &cobra.Command{
		Use:   "gen FAMILY N",
		Short: "Generate a formula",
		Long: `Generate a formula of size N.

  cr               the completion principle CR_N (false)
  qparity          QParity_N (false)
  phi              the family that dynamic QBCE decides at once (true)
  equality         EQ_N: resolution paths make it easy, the standard scheme does not (false)
  twin-equality    the tautology-free scheme makes it easy, resolution paths do not (false)
  henkin-equality  twin-equality as a DQBF (false)
  bridged-parity   the pure scheme makes it easy, resolution paths do not (false)
  random           clauses, or with --format qcir a circuit, over N variables`,
		Example:   "  qpipe gen cr 20 | qpipe solve\n  qpipe gen random 50 --seed 7 --format qcir",
		ValidArgs: instance.Families(),
		Args:      cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			n, err := strconv.Atoi(args[1])
			if err != nil || n < 1 {
				return fmt.Errorf("the size must be a positive number, not %q", args[1])
			}
			if cleansed && format != command.QCIR {
				return errors.New("--cleansed goes with --format qcir")
			}
			if err := files.Check(nil, out.Path); err != nil {
				return err
			}
			d, err := r.Build(args[0], n, format == command.QCIR)
			if err != nil {
				return err
			}
			if cnf, isCNF := d.Relaxation.(*formula.CNF); isCNF && format == command.QCIR {
				d.Relaxation = circuit.FromCNF(cnf)
			}
			return out.WriteFormula(cmd.Context(), d, cleansed)
		},
	}
	out.Register(cmd)
	cli.AddChoice(cmd, &format, "format", "format to write", command.QDIMACS, command.QCIR)
	flags := cmd.Flags()
	flags.BoolVar(&cleansed, "cleansed", false, "write QCIR as every solver reads it: in numbers, with only and and or")
	flags.Uint64Var(&r.Seed, "seed", 1, "random: the same seed gives the same formula")
	flags.IntVar(&r.Blocks, "blocks", 3, "random: quantifier blocks")
	flags.IntVar(&r.Size, "size", 0, "random: clauses or gates (default 4N)")
	flags.IntVar(&r.Width, "width", 4, "random: literals in a clause, or the most in a gate")
	return cmd
}
