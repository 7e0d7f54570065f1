package parse

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/labels"
	"github.com/qpipe/qpipe/internal/base/lookup"
)

// Netlist turns a combinational AIGER circuit into a formula. It names inputs by
// patterns. In those, * stands for any text and ? for one character, a bus's name also
// stands for its bits, and * alone for all that no other pattern takes.
type Netlist struct {
	// Prefix lists the blocks from the outermost. If it is empty, the symbols must
	// give each input's level, as in QAIGER.
	Prefix []Ports
	// Holes are existential inputs with their own dependency sets.
	Holes []Hole
	// Goal names the output that must be true, or after a minus sign, false. It is not
	// needed if the circuit has assertions, or only one output.
	Goal string
}

// Ports is a quantifier block of a [Netlist].
type Ports struct {
	Quantifier formula.Quantifier
	Patterns   []string
}

// Hole makes the inputs that match Patterns functions of those that match On.
type Hole struct{ Patterns, On []string }

// port is an input of a netlist. Its level is -1 if its symbol has none.
type port struct {
	v     formula.Var
	name  string
	level int64
}

// netlistReader builds a circuit in the variables of its symbols.
type netlistReader struct {
	aigerReader
	wanted  Netlist
	symbols symbols
	ports   []port
	index   lookup.Index
	// varOf leads from an input's position to its variable.
	varOf map[uint32]formula.Var
}

func readNetlist(s *scanner) (formula.Formula, error) {
	r := netlistReader{aigerReader: aigerReader{scanner: s, isFormula: true}, symbols: newSymbols(), varOf: map[uint32]formula.Var{}}
	if s.Netlist != nil {
		r.wanted = *s.Netlist
	}
	if err := r.readAll(); err != nil {
		return nil, err
	}
	graph := &formula.Strategy{Inputs: make([]string, len(r.inputs)), Gates: r.gates}
	for _, signal := range r.outputs {
		graph.Outputs = append(graph.Outputs, formula.Function{Signal: signal})
	}
	if err := r.renumber(graph); err != nil {
		return nil, err
	}
	if err := r.listPorts(graph); err != nil {
		return nil, err
	}
	prefix, err := r.bindPorts()
	if err != nil {
		return nil, err
	}
	return r.build(graph, formula.Header{MaxVar: r.symbols.maxVar(), Prefix: prefix, Names: r.symbols.names()})
}

// usedInputs returns the positions of those that have a name, or else a reader. The
// header of a binary file may claim any number of others.
func (r *netlistReader) usedInputs(graph *formula.Strategy) []uint32 {
	if len(r.inputNames) > 0 {
		return slices.Sorted(maps.Keys(r.inputNames))
	}
	var positions []uint32
	read := func(signals ...formula.Signal) {
		for _, signal := range signals {
			if node := uint32(signal.Node()); 0 < node && node <= r.inputCount {
				positions = append(positions, node-1)
			}
		}
	}
	for _, gate := range graph.Gates {
		read(gate[:]...)
	}
	for _, output := range graph.Outputs {
		read(output.Signal)
	}
	slices.Sort(positions)
	return slices.Compact(positions)
}

func (r *netlistReader) listPorts(graph *formula.Strategy) error {
	if named := len(r.inputNames); named > 0 && named < int(r.inputCount) {
		return r.errorf("only %d of the %d inputs have a name; the file may be cut short", named, r.inputCount)
	}
	for _, position := range r.usedInputs(graph) {
		p := port{name: fmt.Sprint("i", position), level: -1}
		if symbol := r.inputNames[position]; symbol != "" {
			p.name, p.level = labels.CutLevel(symbol)
		}
		p.v = r.symbols.intern([]byte(legalName(p.name)), r.line)
		if int(p.v) <= len(r.ports) {
			return r.errorf("two inputs are named %s", r.symbols.name(p.v))
		}
		r.index.Add(p.v, p.name, r.symbols.name(p.v))
		r.varOf[position], r.ports = p.v, append(r.ports, p)
	}
	return nil
}

// legalName puts an underscore for each character that QCIR does not allow.
func legalName(name string) string {
	return lookup.LegalName(strings.Join(strings.FieldsFunc(name, isSpace), "_"))
}

// build numbers the gates after the inputs, with the constant false as the first.
func (r *netlistReader) build(graph *formula.Strategy, head formula.Header) (formula.Formula, error) {
	c := &formula.Circuit{Header: head, Gates: make([]formula.Gate, 0, len(graph.Gates)+5)}
	add := func(op formula.Op, inputs ...formula.Lit) formula.Lit {
		c.MaxVar++
		c.Gates = append(c.Gates, formula.Gate{Var: c.MaxVar, Op: op, Inputs: inputs})
		return c.MaxVar.Pos()
	}
	never := add(formula.Or).Var()
	image := func(signal formula.Signal) formula.Lit {
		v := never
		if node := uint32(signal.Node()); node > r.inputCount {
			v += formula.Var(node - r.inputCount)
		} else if node > 0 {
			v = r.varOf[node-1]
		}
		return v.Pos().NotIf(signal.Negated())
	}
	for _, gate := range graph.Gates {
		add(formula.And, image(gate[0]), image(gate[1]))
	}
	var demands, excuses []formula.Lit
	for _, bad := range graph.Outputs[r.outputCount:][:r.badCount] {
		demands = append(demands, image(bad.Signal).Not())
	}
	for _, constraint := range graph.Outputs[r.outputCount+r.badCount:] {
		excuses = append(excuses, image(constraint.Signal).Not())
	}
	if r.badCount == 0 || r.wanted.Goal != "" {
		position, err := r.findGoal()
		if err != nil {
			return nil, err
		}
		demands = append(demands, image(graph.Outputs[position].Signal).NotIf(strings.HasPrefix(r.wanted.Goal, "-")))
	}
	c.Output = add(formula.And, demands...)
	if len(excuses) > 0 {
		c.Output = add(formula.Or, append(excuses, c.Output)...)
	}
	c.Names = c.Names.Extend(c.MaxVar)
	return c, nil
}

// findGoal returns the position of an output. Each also goes by o and its position.
func (r *netlistReader) findGoal() (uint32, error) {
	if r.wanted.Goal == "" && r.outputCount != 1 {
		return 0, r.errorAt(1, "the AIGER circuit has %d outputs, but a formula has one; %w", r.outputCount, ErrNoGoal)
	}
	name := strings.TrimPrefix(r.wanted.Goal, "-")
	for position := range r.outputCount {
		if name == r.outputNames[position] || r.wanted.Goal == "" {
			return position, nil
		}
	}
	for position := range r.outputCount {
		if name == fmt.Sprint("o", position) {
			return position, nil
		}
	}
	return 0, r.errorAt(1, "the AIGER circuit has no output %q", name)
}
