package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/emit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/naming"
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

// WarnOfEnding warns if the ending of the file's name stands for another format.
func (out Output) WarnOfEnding(format files.Format) {
	if err := format.Mismatch(out.Path); err != nil {
		Warn("%v", err)
	}
}

// WriteText writes plain text that is at hand.
func (out Output) WriteText(ctx context.Context, text string) error {
	return out.Write(ctx, files.Text, func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	})
}

// WriteFormula writes d in its own format. Only a circuit has a cleansed form.
func (out Output) WriteFormula(ctx context.Context, d *formula.DQBF, cleansed bool) error {
	format, write := FormatOf(d), emit.DQBF
	if cleansed && format == files.QCIR {
		write = emit.CleansedDQBF
	}
	return out.Write(ctx, format, func(w io.Writer) error { return write(w, d) })
}

// FormatOf returns the format in which d is written.
func FormatOf(d *formula.DQBF) files.Format {
	if _, isCircuit := d.Relaxation.(*formula.Circuit); isCircuit {
		return files.QCIR
	}
	if len(d.Dependencies) > 0 {
		return files.DQDIMACS
	}
	return files.QDIMACS
}

// WriteRefutation writes a proof, and the formula that it refutes.
func WriteRefutation(ctx context.Context, r *certify.Refutation, proof, cnf Output) error {
	if err := proof.Write(ctx, files.LRAT, func(w io.Writer) error { return r.WriteLRAT(ctx, w) }); err != nil {
		return err
	}
	return cnf.Write(ctx, files.DIMACS, r.WriteCNF)
}

// Certificate is where a strategy, or the functions of a relation, go.
type Certificate struct {
	Output
	Form Form
}

// Form is what the flags say about each strategy that a command writes.
type Form struct {
	format   circuitFormat
	numbered bool
}

// circuitFormat is the language of a strategy. The empty one is AIGER.
type circuitFormat string

const (
	asAIGER   circuitFormat = "aiger"
	asPedant  circuitFormat = "pedant"
	asVerilog circuitFormat = "verilog"
	asBLIF    circuitFormat = "blif"
)

// RegisterForm adds --certificate-format and --numbered.
func (c *Certificate) RegisterForm(cmd *cobra.Command) {
	const usage = "language of a strategy or of functions; check reads aiger, the default, and pedant, which is AIGER for Pedant's validator"
	AddChoice(cmd, &c.Form.format, "certificate-format", usage, asAIGER, asPedant, asVerilog, asBLIF)
	cmd.Flags().BoolVar(&c.Form.numbered, "numbered", false, "write a strategy or functions without symbols, with AIGER's variable n for variable n")
}

// Check refuses, before any long search, a form that the certificate of f cannot have.
// The formula may be nil.
func (c *Certificate) Check(f formula.Formula) error {
	numbered, format := c.Form.numbered, cmp.Or(c.Form.format, asAIGER)
	flag := "--certificate-format " + string(format)
	if numbered {
		flag = "--numbered"
	}
	switch _, isCircuit := f.(*formula.Circuit); {
	case !numbered && format == asAIGER:
	case numbered && format != asAIGER:
		return fmt.Errorf("--numbered is a form of its own, and does not mix with --certificate-format %s", format)
	case c.Path == "":
		return fmt.Errorf("%s goes with --certificate", flag)
	case numbered && emit.AIGERFormatOf(c.Path) == emit.AIGERBinary:
		return fmt.Errorf("binary AIGER fixes its own numbers: with --numbered, %s needs another ending", c.Path)
	case (numbered || format == asPedant) && isCircuit && len(naming.LabelNotes(f.Head())) > 0:
		return fmt.Errorf(`%s needs variables that are numbers: "qpipe convert --cleansed --no-record" writes such a formula`, flag)
	}
	return nil
}

// WriteStrategy writes s in the format that the flags and the file's ending ask for.
func (c *Certificate) WriteStrategy(ctx context.Context, s *formula.Strategy) error {
	write := emit.AIGER
	switch c.Form.format {
	case asVerilog:
		return c.Write(ctx, files.Verilog, func(w io.Writer) error { return emit.Verilog(w, s) })
	case asBLIF:
		return c.Write(ctx, files.BLIF, func(w io.Writer) error { return emit.BLIF(w, s) })
	case asPedant:
		write = emit.PedantAIGER
	}
	spelling, format := emit.AIGERFormatOf(c.Path), files.AIGERText
	if spelling == emit.AIGERBinary {
		format = files.AIGERBinary
	} else if c.Form.numbered {
		spelling = emit.AIGERNumbered
	}
	return c.Write(ctx, format, func(w io.Writer) error { return write(w, s, spelling) })
}
