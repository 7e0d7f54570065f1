package inout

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
)

// Output is where a command's result goes.
type Output struct{ Path string }

// Register adds -o.
func (out *Output) Register(cmd *cobra.Command) {
	cmd.Flags().StringVarP(&out.Path, "output", "o", files.Standard, "write the result to `FILE`, once it is whole")
	cmd.PreRunE = func(*cobra.Command, []string) error {
		if out.Path == "" {
			return errors.New("-o needs the name of a file")
		}
		return nil
	}
}

// Write does nothing if there is no path.
func (out Output) Write(ctx context.Context, format files.Format, produce func(io.Writer) error) error {
	if out.Path == "" {
		return nil
	}
	out.WarnOfEnding(format)
	return files.Write(ctx, out.Path, produce)
}

// WarnOfEnding tells if the file is named as another format.
func (out Output) WarnOfEnding(format files.Format) {
	if err := format.Mismatch(out.Path); err != nil {
		progress.Warn("%v", err)
	}
}

// WriteFormula writes f in its own format.
func (out Output) WriteFormula(ctx context.Context, f formula.Formula) error {
	format := files.QCIR
	if _, isCNF := f.(*formula.CNF); isCNF {
		format = files.QDIMACS
	}
	return out.Write(ctx, format, func(w io.Writer) error { return emit.Write(w, f) })
}

// Certificate is where a strategy goes.
type Certificate struct {
	Output
	numbered bool
}

// RegisterForm adds --numbered.
func (c *Certificate) RegisterForm(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&c.numbered, "numbered", false, "write the certificate without symbols, with AIGER's variable n for variable n")
}

// Check finds out before a long search that the certificate cannot have its form.
func (c *Certificate) Check(f formula.Formula) error {
	switch _, isCircuit := f.(*formula.Circuit); {
	case !c.numbered:
	case c.Path == "":
		return errors.New("--numbered goes with --certificate")
	case emit.AIGERFormatOf(c.Path) == emit.AIGERBinary:
		return fmt.Errorf("binary AIGER fixes its own numbers: with --numbered, %s needs another ending", c.Path)
	case isCircuit && len(labels.Notes(f.Head())) > 0:
		return errors.New(`--numbered needs variables that are numbers: "qpipe convert --cleansed --no-record" writes such a formula`)
	}
	return nil
}

// WriteStrategy picks the spelling of AIGER.
func (c *Certificate) WriteStrategy(ctx context.Context, s *formula.Strategy) error {
	form, format := emit.AIGERFormatOf(c.Path), files.AIGERText
	if form == emit.AIGERBinary {
		format = files.AIGERBinary
	} else if c.numbered {
		form = emit.AIGERNumbered
	}
	return c.Write(ctx, format, func(w io.Writer) error { return emit.AIGER(w, s, form) })
}
