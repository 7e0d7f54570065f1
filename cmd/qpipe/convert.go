package main

import (
	"cmp"
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/cmd/qpipe/internal/flagtype"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/internal/record"
)

func newConvertCommand() *cobra.Command {
	var in input
	var out stageOutput
	var noRecord bool
	var to format
	cmd := &cobra.Command{
		Use:   "convert [FILE]",
		Short: "Rewrite a formula as strict QDIMACS or QCIR",
		Long: `Rewrite a formula as strict QDIMACS 1.1 or QCIR-G14.

A circuit becomes clauses by prenexing and the Tseitin encoding. Its names
travel in comments, and come back on conversion to QCIR. With --prenex, QCIR
output is in prenex form too. With --cleansed it is also in numbers, and
"qpipe restore" maps a solver's answer back to the names.`,
		Example: "  qpipe convert --to qdimacs game.qcir",
	}
	in.register(cmd, func(ctx context.Context) error {
		if out.cleansed && to == qdimacs {
			return errors.New("--cleansed is a form of QCIR")
		}
		if out.cleansed {
			to, in.prenex.Strategy = qcir, cmp.Or(in.prenex.Strategy, circuit.ExistsUpForallUp)
		}
		if err := files.Check(nil, out.path); err != nil {
			return err
		}
		f, err := in.read(ctx)
		if err != nil {
			return err
		}
		if noRecord {
			f.Head().Notes = nil
		}
		converted, err := convert(ctx, f, to, in.prenex)
		// Only a record leads back from the numbers to the names.
		if err == nil && out.cleansed && !noRecord && len(converted.Head().Notes) == 0 {
			converted, err = record.Extend(converted, converted, &record.Stage{Outermost: converted.Head().Prefix.Outermost(), MaxVar: converted.Head().MaxVar, Scripts: record.NewScripts(true)})
		}
		if err != nil {
			return err
		}
		return out.writeAfter(ctx, f, converted)
	})
	cmd.Flags().BoolVar(&noRecord, "no-record", false, "leave out the comments that lead back to the input")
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
	return record.Carry(f, converted)
}

// format is a file format for formulas.
type format string

const (
	qdimacs format = "qdimacs"
	qcir    format = "qcir"
)
