package parse

import (
	"slices"
	"strconv"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic/scoping"
)

// assemble checks what only the whole file can tell, and builds the circuit.
func (r *qcirReader) assemble() (formula.Formula, error) {
	if r.outputLine == 0 {
		return nil, r.errorf("there is no output statement")
	}
	if err := r.checkSigns(); err != nil {
		return nil, err
	}
	if output := r.symbols.of(r.output.Var()); output.gate == noGate && !output.isVariable {
		return nil, r.errorAt(r.outputLine, "the output %s is undefined", r.symbols.name(r.output.Var()))
	}
	gates, err := r.orderGates(r.defined.items())
	if err != nil {
		return nil, err
	}
	c := &formula.Circuit{Gates: gates, Output: r.output}
	c.MaxVar, c.Names = r.symbols.maxVar(), r.symbols.names()
	r.prefix = r.bindDependent(r.prefix)
	c.Prefix = bindFree(r.free, r.prefix) // scoping.Escaped needs the declared prefix
	free := slices.Concat(r.free, r.undeclared(c))
	c.Prefix = bindFree(free, r.prefix)
	if len(free) > 0 {
		c.Free = free
	}
	return c, nil
}

// checkSigns refuses a name such as ~y, which would silently be a new variable.
func (r *qcirReader) checkSigns() error {
	for v, name := range r.symbols.labels {
		symbol := r.symbols.of(formula.Var(v))
		if symbol.gate != noGate || symbol.isVariable {
			continue
		}
		if sign := lookalikeMinus(name); sign != "" {
			return r.errorAt(int(symbol.line), lookalikeAdvice, strconv.Quote(name), sign)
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

// orderGates puts each gate after its inputs, and otherwise keeps file order.
func (r *qcirReader) orderGates(gates []formula.Gate) ([]formula.Gate, error) {
	if r.areOrdered(gates) {
		return gates, nil
	}
	gateOf := func(l formula.Lit) gateID { return r.symbols.of(l.Var()).gate }
	order, cycle := sortGates(len(gates), func(gate gateID) []formula.Lit { return gates[gate].Inputs }, gateOf)
	if cycle != nil {
		text := spellCycle(cycle, func(gate gateID) string { return r.symbols.name(gates[gate].Var) })
		return nil, r.errorAt(int(r.symbols.of(gates[cycle[0]].Var).line), "the gates form a cycle: %s", text)
	}
	ordered := make([]formula.Gate, len(order))
	for i, gate := range order {
		ordered[i] = gates[gate]
	}
	return ordered, nil
}

// areOrdered reports whether each gate follows its inputs. It keeps a bit per name,
// since the table of symbols would not fit the processor's cache.
func (r *qcirReader) areOrdered(gates []formula.Gate) bool {
	wasRead := make([]uint64, r.symbols.maxVar()/64+1)
	for _, gate := range gates {
		for _, l := range gate.Inputs {
			wasRead[l.Var()/64] |= 1 << (l.Var() % 64)
		}
		if wasRead[gate.Var/64]>>(gate.Var%64)&1 == 1 {
			return false
		}
	}
	return true
}
