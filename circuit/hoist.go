package circuit

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// Hoisting moves the quantifiers of quantifier gates into the prefix. It walks
// the circuit from its output, on a stack of its own, and gives each visit of
// a quantifier gate new variables. The walk tracks whether a gate is read
// negated, since that flips its quantifiers. A gate's copy is reused wherever
// polarity and bindings are the same, so that shared gates stay shared.

// tick orders the events of the walk.
type tick int64

// scope is a quantifier gate on the current path. Scope 0 is the prefix.
type scope struct {
	opened tick
	// barrier is when the latest scope opened that hides a binding in use.
	// Earlier copies may have read that binding, and cannot serve here.
	barrier tick
	hoisted int // its entry in hoister.hoisted
	hidden  []binding
}

// binding is what a variable of the input stands for on the current path.
type binding struct {
	image formula.Var
	scope int
	used  bool
}

// value is the copy of a gate. It reads no scope outside outer..inner, and
// none at all if inner is 0.
type value struct {
	lit          formula.Lit
	outer, inner int
	made         tick
	// closed marks a copy that reads no variable that any gate could rebind.
	closed bool
}

// frame is a gate on the current path.
type frame struct {
	gate     *formula.Gate
	negative bool // the output reads the gate under an odd number of negations
	flip     bool // the parent reads the gate's negation
	operands int  // how many have been entered
}

type hoister struct {
	input      *formula.Circuit
	builder    *logic.Netlist
	gateOf     []*formula.Gate
	quantified []bool // by gate: a quantifier gate lies at or below it
	rebindable []bool
	named      []bool // by variable or gate: its name is taken in the result
	bindings   []binding
	copies     [][2]value

	path   []frame
	values []value
	scopes []scope
	now    tick
	growth int64

	hoisted []hoistedBlock
}

func newHoister(c *formula.Circuit) *hoister {
	n := c.MaxVar + 1
	h := &hoister{
		input: c, builder: logic.NewNetlist(c.MaxVar), gateOf: logic.GateIndex(c),
		quantified: make([]bool, n), rebindable: make([]bool, n), named: make([]bool, n),
		bindings: make([]binding, n), copies: make([][2]value, n),
	}
	var innermost formula.Depth
	for _, block := range c.Prefix {
		innermost = innermost.Next(block.Quantifier)
		for _, v := range block.Vars {
			h.bindings[v].image, h.named[v] = v, true
		}
	}
	h.scopes, h.hoisted = []scope{{}}, []hoistedBlock{{depth: innermost}}
	for _, gate := range c.Gates {
		h.quantified[gate.Var] = gate.Op.Quantifies() ||
			slices.ContainsFunc(gate.Inputs, func(l formula.Lit) bool { return h.quantified[l.Var()] })
		for _, v := range gate.Bound {
			h.rebindable[v] = true
		}
	}
	return h
}

// enter pushes the value of l, or a frame that will compute it.
func (h *hoister) enter(l formula.Lit, negative bool) {
	v := l.Var()
	negative = negative != l.Negated() && h.quantified[v]
	known, found := h.lookUp(v, negative)
	if found {
		known.lit = known.lit.NotIf(l.Negated())
		h.values = append(h.values, known)
		return
	}
	gate := h.gateOf[v]
	if h.named[v] {
		h.growth += int64(1 + len(gate.Inputs) + len(gate.Bound))
	}
	if gate.Op.Quantifies() {
		h.open(gate, negative)
	}
	h.path = append(h.path, frame{gate: gate, negative: negative, flip: l.Negated()})
}

func (h *hoister) copyOf(gate formula.Var, negative bool) *value {
	if negative {
		return &h.copies[gate][1]
	}
	return &h.copies[gate][0]
}

func (h *hoister) lookUp(v formula.Var, negative bool) (value, bool) {
	if h.gateOf[v] == nil {
		b := &h.bindings[v]
		b.used = true
		return value{lit: b.image.Pos(), outer: b.scope, inner: b.scope, closed: !h.rebindable[v]}, true
	}
	known := *h.copyOf(v, negative)
	stillBound := known.inner < len(h.scopes) && h.scopes[known.inner].opened < known.made
	return known, known.closed || stillBound && h.scopes[len(h.scopes)-1].barrier < known.made
}

// nameFor returns v for its first copy, and a new variable for later ones.
func (h *hoister) nameFor(v formula.Var) formula.Var {
	if h.named[v] {
		return h.builder.NewVar()
	}
	h.named[v] = true
	return v
}

func (h *hoister) open(gate *formula.Gate, negative bool) {
	q := formula.Exists
	if (gate.Op == formula.ForallGate) != negative {
		q = formula.Forall
	}
	h.now++
	parent := h.scopes[len(h.scopes)-1]
	opened := scope{opened: h.now, barrier: parent.barrier, hoisted: len(h.hoisted)}
	block := hoistedBlock{parent: parent.hoisted, depth: h.hoisted[parent.hoisted].depth.Next(q)}
	for _, v := range gate.Bound {
		if h.bindings[v].used {
			opened.barrier = h.now
		}
		opened.hidden = append(opened.hidden, h.bindings[v])
		h.bindings[v] = binding{image: h.nameFor(v), scope: len(h.scopes)}
		block.vars = append(block.vars, h.bindings[v].image)
	}
	h.scopes, h.hoisted = append(h.scopes, opened), append(h.hoisted, block)
}

func (h *hoister) close(gate *formula.Gate, body value) value {
	last := len(h.scopes) - 1
	for i, v := range slices.Backward(gate.Bound) {
		h.bindings[v] = h.scopes[last].hidden[i]
	}
	h.scopes = h.scopes[:last]
	switch last {
	case body.outer:
		body.outer, body.inner = 0, 0
	case body.inner:
		body.inner--
	}
	return body
}

// splits reports whether gate reads a quantifier under both polarities.
func (h *hoister) splits(gate *formula.Gate) bool {
	return gate.Op == formula.Xor && h.quantified[gate.Var] ||
		gate.Op == formula.Ite && h.quantified[gate.Inputs[0].Var()]
}

// operand returns the i-th literal that gate reads. A gate that splits reads
// four, a to d, and stands for or(and(a, b), and(c, d)).
func (h *hoister) operand(gate *formula.Gate, i int) (l formula.Lit, exists bool) {
	operands := gate.Inputs
	if in := gate.Inputs; h.splits(gate) && gate.Op == formula.Xor {
		operands = []formula.Lit{in[0], in[1].Not(), in[0].Not(), in[1]}
	} else if h.splits(gate) {
		operands = []formula.Lit{in[0], in[1], in[0].Not(), in[2]}
	}
	if i == len(operands) {
		return 0, false
	}
	return operands[i], true
}

// step enters the next operand of the last gate on the path, or finishes it.
func (h *hoister) step() {
	top := &h.path[len(h.path)-1]
	if l, exists := h.operand(top.gate, top.operands); exists {
		top.operands++
		h.enter(l, top.negative)
		return
	}
	first := len(h.values) - top.operands
	result := h.combine(top.gate, h.values[first:])
	h.now++
	result.made = h.now
	*h.copyOf(top.gate.Var, top.negative) = result
	result.lit = result.lit.NotIf(top.flip)
	h.values = append(h.values[:first], result)
	h.path = h.path[:len(h.path)-1]
}

func (h *hoister) combine(gate *formula.Gate, operands []value) value {
	name := h.nameFor(gate.Var)
	if gate.Op.Quantifies() {
		return h.close(gate, operands[0])
	}
	result := value{closed: true}
	lits := make([]formula.Lit, len(operands))
	for i, operand := range operands {
		lits[i] = operand.lit
		result.closed = result.closed && operand.closed
		if operand.inner > 0 && (result.inner == 0 || operand.outer < result.outer) {
			result.outer = operand.outer
		}
		result.inner = max(result.inner, operand.inner)
	}
	if b := h.builder; h.splits(gate) {
		result.lit = b.Add(name, formula.Or, b.Add(0, formula.And, lits[:2]...), b.Add(0, formula.And, lits[2:]...))
	} else {
		result.lit = b.Add(name, gate.Op, lits...)
	}
	return result
}
