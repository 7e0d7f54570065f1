package emit

import (
	"io"
	"slices"
	"strings"

	"github.com/qpipe/qpipe/formula"
)

// Verilog writes a strategy as the module "strategy", with the ports of [AIGER].
func Verilog(w io.Writer, s *formula.Strategy) error {
	n, err := newNetlist(s, func(c byte) bool { return c < 0x7f })
	if err != nil {
		return err
	}
	for _, names := range [...][]string{n.inputs, n.outputs} {
		for i, name := range names {
			names[i] = identifier(name)
		}
	}
	p := newPrinter(w, nil)
	signal := func(before string, of formula.Signal) {
		p.text(before)
		if of.Node() == 0 {
			p.text([...]string{formula.Low: "1'b0", formula.High: "1'b1"}[of])
			return
		}
		if of.Negated() {
			p.text("~")
		}
		n.node(p, of.Node())
	}
	p.text("module " + moduleName + " (\n  " + strings.Join(slices.Concat(n.inputs, n.outputs), ",\n  ") + "\n);\n")
	for _, name := range n.inputs {
		p.text("  input " + name + ";\n")
	}
	for _, name := range n.outputs {
		p.text("  output " + name + ";\n")
	}
	for i := range s.Gates {
		p.text("  wire ")
		n.node(p, len(n.inputs)+1+i)
		p.text(";\n")
	}
	for i, gate := range s.Gates {
		p.text("  assign ")
		n.node(p, len(n.inputs)+1+i)
		signal(" = ", gate[0])
		signal(" & ", gate[1])
		p.text(";\n")
	}
	for i, name := range n.outputs {
		signal("  assign "+name+" = ", n.drivers[i])
		p.text(";\n")
	}
	p.text("endmodule\n")
	return p.flush()
}

// identifier escapes a name unless it is simple and cannot be a keyword. Every keyword starts
// with two small letters or with s_. To Verilog, the escaped name and the plain one are the same.
func identifier(name string) string {
	isSmall := func(at int) bool { return at < len(name) && 'a' <= name[at] && name[at] <= 'z' }
	isOdd := func(r rune) bool { return r != '_' && !isNumber(string(r)) && (r|0x20 < 'a' || r|0x20 > 'z') }
	if name != "result" && (isSmall(0) && isSmall(1) || strings.HasPrefix(name, "s_") || isNumber(name[:1]) || strings.ContainsFunc(name, isOdd)) {
		return `\` + name + " "
	}
	return name
}
