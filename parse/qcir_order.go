package parse

import (
	"slices"
	"strconv"
	"strings"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic/scoping"
)

// assemble checks what only the whole file can tell, and builds the circuit.
func (r *qcirReader) assemble() (*formula.Circuit, error) {
	if r.outputLine == 0 {
		return nil, r.errorf("there is no output statement")
	}
	if err := r.checkSigns(); err != nil {
		return nil, err
	}
	if output := r.symbols.of(r.output.Var()); output.gate == noGate && !output.isVariable {
		return nil, r.errorAt(r.outputLine, "the output %s is undefined", r.symbols.name(r.output.Var()))
	}
	r.gates = r.defined.items()
	gates, err := r.orderGates()
	if err != nil {
		return nil, err
	}
	c := &formula.Circuit{Gates: gates, Output: r.output}
	c.MaxVar, c.Names = r.symbols.maxVar(), r.symbols.names()
	c.Prefix = bindFree(r.free, r.prefix) // so far
	c.Prefix = bindFree(append(r.free, r.undeclared(c)...), r.prefix)
	return c, nil
}

// checkSigns refuses a name such as ~y, which would silently be a new variable.
func (r *qcirReader) checkSigns() error {
	for v, name := range r.symbols.labels {
		symbol := r.symbols.of(formula.Var(v))
		if symbol.gate != noGate || symbol.isVariable {
			continue
		}
		if sign := falseMinus(name); sign != "" {
			return r.errorAt(int(symbol.line), falseMinusAdvice, strconv.Quote(name), sign)
		}
	}
	return nil
}

// undeclared returns the names that are read where they are neither quantified nor defined.
func (r *qcirReader) undeclared(c *formula.Circuit) []formula.Var {
	const maxWarnings = 5
	var vars []formula.Var
	for v := formula.Var(1); v <= r.symbols.maxVar(); v++ {
		if symbol := r.symbols.of(v); symbol.gate == noGate && !symbol.isVariable {
			vars = append(vars, v)
		}
	}
	vars = append(vars, scoping.Escaped(c)...)
	slices.Sort(vars)
	for i, v := range vars {
		line := int(r.symbols.of(v).line)
		if i == maxWarnings {
			r.warn(r.errorAt(line, "%d more names are neither quantified nor defined", len(vars)-i))
			break
		}
		flaw := "is neither quantified nor defined"
		if r.symbols.of(v).isVariable {
			flaw = "is also read outside the gates that bind it"
		}
		r.warn(r.errorAt(line, "%s %s, so it is a free variable", r.symbols.name(v), flaw))
	}
	return vars
}

// visit is a gate on the path of the depth-first search, and its next input.
type visit struct {
	gate  gateID
	input int
}

// orderGates puts each gate after its inputs, and otherwise keeps file order.
func (r *qcirReader) orderGates() ([]formula.Gate, error) {
	if r.gatesAreOrdered() {
		return r.gates, nil
	}
	ordered := make([]formula.Gate, 0, len(r.gates))
	entered, left := make([]bool, len(r.gates)), make([]bool, len(r.gates))
	var path []visit
	for root := range gateID(len(r.gates)) {
		if !entered[root] {
			entered[root] = true
			path = append(path, visit{gate: root})
		}
		for len(path) > 0 {
			top := &path[len(path)-1]
			gate := r.gates[top.gate]
			if top.input == len(gate.Inputs) {
				left[top.gate] = true
				ordered = append(ordered, gate)
				path = path[:len(path)-1]
				continue
			}
			input := r.symbols.of(gate.Inputs[top.input].Var()).gate
			top.input++
			switch {
			case input == noGate || left[input]:
			case entered[input]:
				return nil, r.cycleError(path, input)
			default:
				entered[input] = true
				path = append(path, visit{gate: input})
			}
		}
	}
	return ordered, nil
}

// gatesAreOrdered keeps a bit per name, as a table of symbols would not stay in
// the processor's cache.
func (r *qcirReader) gatesAreOrdered() bool {
	wasRead := make([]uint64, r.symbols.maxVar()/64+1)
	for _, gate := range r.gates {
		for _, l := range gate.Inputs {
			wasRead[l.Var()/64] |= 1 << (l.Var() % 64)
		}
		if wasRead[gate.Var/64]>>(gate.Var%64)&1 == 1 {
			return false
		}
	}
	return true
}

func (r *qcirReader) cycleError(path []visit, start gateID) error {
	const maxShown = 8
	for path[0].gate != start {
		path = path[1:]
	}
	var names []string
	for _, step := range path[:min(len(path), maxShown)] {
		names = append(names, r.symbols.name(r.gates[step.gate].Var))
	}
	if len(path) > maxShown {
		names = append(names, "...")
	}
	line := int(r.symbols.of(r.gates[start].Var).line)
	return r.errorAt(line, "the gates form a cycle: %s -> %s", strings.Join(names, " -> "), names[0])
}
