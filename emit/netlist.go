package emit

import (
	"fmt"
	"slices"
	"strings"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/naming"
)

// netlist is a strategy as a design: each port and each gate has a name of its own.
type netlist struct {
	inputs, outputs []string
	// drivers holds the signal of each output. The last one is the verdict.
	drivers []formula.Signal
	// wire is the start of each gate's name, which a number completes.
	wire string
}

const (
	moduleName = "strategy"
	digits     = "0123456789"
)

// newNetlist keeps the names of the ports, but for the bytes that a format forbids. Those
// become % and two hex digits. A name that is taken then gets underscores.
func newNetlist(s *formula.Strategy, isAllowed func(byte) bool) (*netlist, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	n, names := new(netlist), slices.Clone(s.Inputs)
	for _, output := range naming.WithVerdict(s) {
		names, n.drivers = append(names, output.Name), append(n.drivers, output.Signal)
	}
	used, isKept, changed := formula.Namespace{}, make(map[string]bool, len(names)), []int{}
	for i, name := range names {
		names[i] = escape(name, isAllowed)
		if names[i] != name || name == "" || isKept[name] {
			changed = append(changed, i)
		} else {
			isKept[name] = true
			used.Take(name)
		}
	}
	for _, i := range changed {
		names[i] = used.Invent(names[i])
	}
	stems := formula.Namespace{}
	for name := range used {
		stems.Take(strings.TrimRight(name, digits))
	}
	n.wire = stems.Invent("g")
	n.inputs, n.outputs = names[:len(s.Inputs)], names[len(s.Inputs):]
	return n, nil
}

func isNumber(text string) bool { return strings.Trim(text, digits) == "" }

func escape(name string, isAllowed func(byte) bool) string {
	var text []byte
	for _, c := range []byte(name) {
		if c > ' ' && isAllowed(c) {
			text = append(text, c)
		} else {
			text = fmt.Appendf(text, "%%%02X", c)
		}
	}
	return string(text)
}

// node prints the name of an input or a gate.
func (n *netlist) node(p *printer, node int) {
	if node <= len(n.inputs) {
		p.text(n.inputs[node-1])
		return
	}
	p.text(n.wire)
	p.integer(node - len(n.inputs))
}
