package parse

import (
	"fmt"
	"slices"
	"strings"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/naming"
)

// port is a variable of a netlist: an input, or a latch that keeps an unknown value.
type port struct {
	v formula.Var
	// node is its place among the inputs and latches, from 1.
	node uint32
	// names are its symbols in the file, if any, and name is what the formula calls it.
	names []string
	name  string
	// level is -1 until a symbol or a pattern gives one.
	level int64
}

// mostUnlisted limits the inputs that a binary file declares but never mentions. They take
// memory, however short the file is.
const mostUnlisted = 1 << 20

// listPorts gives each port a variable, in the order of the file.
func (r *netlistReader) listPorts() error {
	listed := len(r.inputs) + len(r.inputNames) + 2*len(r.gates) + len(r.outputs)
	if int64(r.inputCount) > int64(listed)+mostUnlisted {
		return r.errorAt(1, "the header has %d inputs, of which more than the limit of %d are neither named nor read", r.inputCount, mostUnlisted)
	}
	add := func(node uint32, symbol string, hasAliases bool) {
		p := port{v: formula.Var(len(r.ports) + 1), node: node, level: -1}
		if hasAliases {
			p.names = strings.FieldsFunc(symbol, isSpace)
		} else if symbol != "" {
			symbol, p.level = naming.CutLevel(symbol)
			p.names = []string{symbol}
		}
		r.ports = append(r.ports, p)
	}
	for i := range r.inputCount {
		add(i+1, r.inputNames[i], false)
	}
	for i, l := range r.latches {
		if l.reset == l.current {
			// Yosys lists each wire that a latch drives.
			add(r.inputCount+uint32(i)+1, r.latchNames[uint32(i)], r.isFromYosys)
		}
	}
	if err := r.checkUnnamed(); err != nil {
		return err
	}
	r.preferWantedNames()
	return r.namePorts()
}

// checkUnnamed refuses a symbol table that lacks some names, unless the comment after it shows it to be whole.
func (r *netlistReader) checkUnnamed() error {
	named := 0
	for _, p := range r.ports {
		named += min(len(p.names), 1)
	}
	if named == 0 || named == len(r.ports) || r.hasComment {
		return nil
	}
	return r.tolerate(r.errorf("only %d of the %d inputs have a name, and no comment ends the file", named, len(r.ports)))
}

// preferWantedNames puts first, of a port's names, the one by which the prefix knows it.
func (r *netlistReader) preferWantedNames() {
	if !slices.ContainsFunc(r.ports, func(p port) bool { return len(p.names) > 1 }) {
		return
	}
	var all naming.Index
	var aliases []*string
	var owners []*port
	for i := range r.ports {
		for j, name := range r.ports[i].names {
			aliases, owners = append(aliases, &r.ports[i].names[j]), append(owners, &r.ports[i])
			all.Add(formula.Var(len(aliases)), name)
		}
	}
	preferred := map[*port]*string{}
	for _, pattern := range r.wanted.bindingPatterns() {
		for _, v := range all.MatchAll(pattern) {
			if pattern != naming.Rest && preferred[owners[v-1]] == nil {
				preferred[owners[v-1]] = aliases[v-1]
			}
		}
	}
	for p, alias := range preferred {
		p.names[0], *alias = *alias, p.names[0]
	}
}

// namePorts gives each port a legal name. One that is invented or changed clashes with none in the file.
func (r *netlistReader) namePorts() error {
	isPort, taken := map[string]bool{}, formula.Namespace{}
	for _, p := range r.ports {
		for _, name := range p.names {
			if isPort[name] {
				return r.errorf("two inputs are named %s", name)
			}
			isPort[name] = true
			taken.Take(name)
		}
	}
	for i := range r.ports {
		p := &r.ports[i]
		switch {
		case len(p.names) > 0:
			p.name = naming.LegalName(strings.Join(strings.FieldsFunc(p.names[0], isSpace), "_"))
		case p.node <= r.inputCount:
			p.name = fmt.Sprint("i", p.node-1)
		default:
			p.name = fmt.Sprint("l", p.node-1-r.inputCount)
		}
		if len(p.names) == 0 || p.name != p.names[0] {
			p.name = taken.Invent(p.name)
		}
		r.index.Add(r.symbols.intern([]byte(p.name), r.line), append(p.names, p.name)...)
	}
	return nil
}
