package emit

import (
	"io"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic/scoping"
	"github.com/qpipe/qpipe/internal/logic/strict"
)

// QCIR writes c in its own names. Each gate follows its inputs, so that a
// reader of a cut stream misses the output gate and cannot take it for whole.
// Solvers need a quantifier, and a gate as output: c gets them if it has none.
func QCIR(w io.Writer, c *formula.Circuit) error {
	return DQBF(w, &formula.DQBF{Relaxation: c})
}

const qcirHeader = "#QCIR-G14\n"

// CleansedQCIR writes a prenex circuit as the plainest readers take it: in numbers,
// which the header bounds, and with only and and or. The names go into comments.
func CleansedQCIR(w io.Writer, c *formula.Circuit) error {
	return CleansedDQBF(w, &formula.DQBF{Relaxation: c})
}

func qcir(w io.Writer, header string, c *formula.Circuit, dependencies []formula.Dependency) error {
	p := newPrinter(w, &c.Names)
	p.text(header)
	p.comments("# ", c.Notes)
	p.comments("# ", scoping.Own.Notes(c))
	for _, block := range strict.Unlisted(&c.Header, dependencies) {
		p.text(block.Quantifier.String())
		p.text("(")
		p.varList(block.Vars)
		p.text(")\n")
	}
	for _, dependency := range dependencies {
		p.text("depend(")
		p.varList(listOf(dependency))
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
