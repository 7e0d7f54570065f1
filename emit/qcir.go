package emit

import (
	"io"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic/strict"
)

// QCIR writes c in its own names. Each gate follows its inputs, so that a
// reader of a cut stream misses the output gate and cannot take it for whole.
// Solvers need a quantifier, and a gate as output: c gets them if it has none.
func QCIR(w io.Writer, c *formula.Circuit) error {
	if err := c.Validate(); err != nil {
		return err
	}
	c = strict.Circuit(c)
	p := newPrinter(w, &c.Names)
	p.text("#QCIR-G14\n")
	p.comments("# ", c.Notes)
	for _, block := range c.Prefix {
		p.text(block.Quantifier.String())
		p.text("(")
		p.varList(block.Vars)
		p.text(")\n")
	}
	p.text("output(")
	p.label(c.Output)
	p.text(")\n")
	for _, gate := range c.Gates {
		p.gate(gate)
	}
	return p.flush()
}

func (p *printer) gate(gate formula.Gate) {
	p.label(gate.Var.Pos())
	p.text(" = ")
	p.text(gate.Op.String())
	p.text("(")
	if gate.Op.Quantifies() {
		p.varList(gate.Bound)
		p.text("; ")
	}
	for i, l := range gate.Inputs {
		if i > 0 {
			p.text(", ")
		}
		p.label(l)
	}
	p.text(")\n")
}

func (p *printer) varList(vars []formula.Var) {
	for i, v := range vars {
		if i > 0 {
			p.text(", ")
		}
		p.label(v.Pos())
	}
}
