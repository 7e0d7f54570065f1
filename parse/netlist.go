package parse

import (
	"cmp"
	"fmt"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/naming"
)

// Netlist turns a combinational AIGER circuit into a formula. It names inputs by
// patterns: an input's name, or else a bus's name for its bits, or else either with * for
// any text and ? for one character. * alone is all that no other pattern takes.
// A latch that keeps an unknown first value counts as an input.
type Netlist struct {
	// Prefix lists the blocks from the outermost. If it is empty, the symbols must
	// give each input's level, as in QAIGER.
	Prefix []Ports
	// Holes are existential inputs with their own dependency sets.
	Holes []Hole
	// Goal names the output, bad state or constraint that must be true, or after a minus
	// sign, false. It is not needed if the circuit has bad states, or only one output.
	Goal string
	// AssertConstraints makes the constraints part of the goal, where they would be assumed.
	AssertConstraints bool
	// Map is the content of the file that Yosys's write_aiger -map writes, or nil. It
	// gives the bits of a bus the subscripts that they have in the Verilog.
	Map []byte
}

// bindingPatterns returns the patterns that give inputs a quantifier.
func (n *Netlist) bindingPatterns() (patterns []string) {
	for _, block := range n.Prefix {
		patterns = append(patterns, block.Patterns...)
	}
	for _, hole := range n.Holes {
		patterns = append(patterns, hole.Patterns...)
	}
	return patterns
}

// Ports is a quantifier block of a [Netlist].
type Ports struct {
	Quantifier formula.Quantifier
	Patterns   []string
}

// Hole makes the inputs that match Patterns functions of those that match On.
type Hole struct{ Patterns, On []string }

// netlistReader builds a circuit in the variables of its symbols.
type netlistReader struct {
	aigerReader
	wanted  Netlist
	symbols symbols
	// ports[i] is variable i+1.
	ports []port
	index naming.Index
}

func readNetlist(s *scanner) (formula.Formula, error) {
	r := netlistReader{aigerReader: aigerReader{scanner: s, isFormula: true}, symbols: newSymbols()}
	if s.Netlist != nil {
		r.wanted = *s.Netlist
	}
	for _, step := range []func() error{r.readAll, r.applyMap, r.checkLatches} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	graph := &formula.Strategy{Inputs: make([]string, len(r.inputs)), Gates: r.gates}
	for _, signal := range r.outputs {
		graph.Outputs = append(graph.Outputs, formula.Function{Signal: signal})
	}
	if err := r.renumber(graph); err != nil {
		return nil, err
	}
	if err := r.listPorts(); err != nil {
		return nil, err
	}
	prefix, err := r.bindPorts()
	if err != nil {
		return nil, err
	}
	return r.build(graph, formula.Header{MaxVar: r.symbols.maxVar(), Prefix: prefix, Names: r.symbols.names()})
}

// checkLatches accepts only latches that keep their first value, which is how Yosys writes $anyconst.
func (r *netlistReader) checkLatches() error {
	for i, l := range r.latches {
		if l.next != l.current && l.next != l.reset {
			name := cmp.Or(r.latchNames[uint32(i)], fmt.Sprint("l", i))
			return r.errorAt(1, "the AIGER circuit has latches that can change, such as %s, but a formula is combinational: unroll it first", name)
		}
	}
	return nil
}

// build numbers the gates after the ports, with the constant false as the first.
func (r *netlistReader) build(graph *formula.Strategy, head formula.Header) (formula.Formula, error) {
	c := &formula.Circuit{Header: head, Gates: make([]formula.Gate, 0, len(graph.Gates)+5)}
	add := func(op formula.Op, inputs ...formula.Lit) formula.Lit {
		c.MaxVar++
		c.Gates = append(c.Gates, formula.Gate{Var: c.MaxVar, Op: op, Inputs: inputs})
		return c.MaxVar.Pos()
	}
	never := add(formula.Or)
	images := make([]formula.Lit, 1+r.leafCount(), 1+int(r.leafCount())+len(graph.Gates))
	images[0] = never
	for i, l := range r.latches {
		images[1+int(r.inputCount)+i] = never.NotIf(l.reset == formula.High)
	}
	for _, p := range r.ports {
		images[p.node] = p.v.Pos()
	}
	image := func(signal formula.Signal) formula.Lit { return images[signal.Node()].NotIf(signal.Negated()) }
	for _, gate := range graph.Gates {
		images = append(images, add(formula.And, image(gate[0]), image(gate[1])))
	}
	signals := make([]formula.Lit, len(graph.Outputs))
	for i, output := range graph.Outputs {
		signals[i] = image(output.Signal)
	}
	conjuncts, disjuncts, err := r.chooseGoal(signals)
	if err != nil {
		return nil, err
	}
	c.Output = add(formula.And, conjuncts...)
	if len(disjuncts) > 0 {
		c.Output = add(formula.Or, append(disjuncts, c.Output)...)
	}
	c.Names = c.Names.Extend(c.MaxVar)
	return c, nil
}
