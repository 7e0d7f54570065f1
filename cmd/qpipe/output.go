package main

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/cmd/qpipe/internal/progress"
	"github.com/qpipe/qpipe/emit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/labels"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/internal/logic/scoping"
	"github.com/qpipe/qpipe/internal/logic/strict"
	"github.com/qpipe/qpipe/internal/record"
)

// output is where a command's result goes.
type output struct{ path string }

func (out *output) register(cmd *cobra.Command) {
	cmd.Flags().StringVarP(&out.path, "output", "o", files.Standard, "write the result to `FILE`, once it is whole")
}

func (out *output) write(ctx context.Context, format files.Format, produce func(io.Writer) error) error {
	warnOfEnding(out.path, format)
	return files.Write(ctx, out.path, produce)
}

func warnOfEnding(path string, format files.Format) {
	if err := format.Mismatch(path); err != nil {
		progress.Warn("%v", err)
	}
}

func (out *output) writeFormula(ctx context.Context, f formula.Formula) error {
	format := files.QCIR
	if _, isCNF := f.(*formula.CNF); isCNF {
		format = files.QDIMACS
	}
	return out.write(ctx, format, func(w io.Writer) error { return emit.Write(w, f) })
}

// stageOutput is where a formula goes that may carry a record.
type stageOutput struct {
	output
	cleansed bool
}

func (out *stageOutput) register(cmd *cobra.Command) {
	out.output.register(cmd)
	cmd.Flags().BoolVar(&out.cleansed, "cleansed", false, "write QCIR as every solver reads it: in numbers, with only and and or")
}

// writeAfter writes f, which has been made from source.
func (out *stageOutput) writeAfter(ctx context.Context, source, f formula.Formula) error {
	c, isCircuit := f.(*formula.Circuit)
	isCleansed := out.cleansed && isCircuit
	if isCleansed {
		plain, err := record.Carry(c, strict.Cleansed(c))
		if err != nil {
			return err
		}
		c.Notes = plain.Head().Notes
	}
	if notes := &f.Head().Notes; f != source && len(*notes) > 0 {
		*notes = append(*notes, scoping.Notes(source)...)
	}
	if !isCleansed {
		return out.writeFormula(ctx, f)
	}
	return out.write(ctx, files.QCIR, func(w io.Writer) error { return emit.CleansedQCIR(w, c) })
}

// certificate is where a strategy goes.
type certificate struct {
	output
	numbered bool
}

func (c *certificate) registerForm(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&c.numbered, "numbered", false, "write the certificate without symbols, with AIGER's variable n for variable n")
}

// check finds out before a long search that the certificate cannot have its form.
func (c *certificate) check(f formula.Formula) error {
	switch _, isCircuit := f.(*formula.Circuit); {
	case !c.numbered:
	case c.path == "":
		return errors.New("--numbered goes with --certificate")
	case emit.AIGERFormatOf(c.path) == emit.AIGERBinary:
		return fmt.Errorf("binary AIGER fixes its own numbers: with --numbered, %s needs another ending", c.path)
	case isCircuit && len(labels.Of(f)) > 0:
		return errors.New(`--numbered needs variables that are numbers: "qpipe convert --cleansed --no-record" writes such a formula`)
	}
	return nil
}

func (c *certificate) writeStrategy(ctx context.Context, s *formula.Strategy) error {
	form, format := emit.AIGERFormatOf(c.path), files.AIGERText
	if form == emit.AIGERBinary {
		format = files.AIGERBinary
	} else if c.numbered {
		form = emit.AIGERNumbered
	}
	return c.write(ctx, format, func(w io.Writer) error { return emit.AIGER(w, s, form) })
}
