package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/flagtype"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/record"
)

func newConvertCommand() *cobra.Command {
	var in input
	var out output
	var to format
	cmd := &cobra.Command{
		Use:   "convert [FILE]",
		Short: "Rewrite a formula as strict QDIMACS or QCIR",
		Long: `Rewrite a formula as strict QDIMACS 1.1 or QCIR-G14.

A circuit becomes clauses by prenexing and the Tseitin encoding. Its names
travel in comments, and come back on conversion to QCIR. With --prenex, QCIR
output is in prenex form too.`,
		Example: "  qpipe convert --to qdimacs game.qcir",
	}
	in.register(cmd, func(ctx context.Context) error {
		f, err := in.read(ctx)
		if err == nil {
			f, err = convert(ctx, f, to, in.prenex)
		}
		if err != nil {
			return err
		}
		return out.writeFormula(ctx, f)
	})
	out.register(cmd)
	flagtype.AddChoice(cmd, &to, "to", "format to write (default: the input's)", qdimacs, qcir)
	return cmd
}

func convert(ctx context.Context, f formula.Formula, to format, prenex circuit.PrenexOptions) (converted formula.Formula, err error) {
	cnf, isCNF := f.(*formula.CNF)
	switch {
	case isCNF && to == qcir:
		converted = circuit.FromCNF(cnf)
	case !isCNF && to == qdimacs:
		converted, err = circuit.ToCNF(ctx, f.(*formula.Circuit), prenex)
	case !isCNF && prenex.Strategy != "":
		converted, err = circuit.Prenex(ctx, f.(*formula.Circuit), prenex)
	default:
		return f, nil
	}
	if err != nil {
		return nil, err
	}
	return record.Carry(ctx, f, converted)
}

// format is a file format for formulas.
type format string

const (
	qdimacs format = "qdimacs"
	qcir    format = "qcir"
)
