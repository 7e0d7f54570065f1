package graph

import (
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/netlist"
)

// Rewriter copies gates with their inputs replaced. It can be used many times,
// and costs only what it visits.
type Rewriter struct {
	from, to *Graph
	floor    Level
	images   []image
	round    uint32
	path     []visit
	operands []formula.Lit
}

type image struct {
	lit   formula.Lit
	round uint32
}

// visit is a gate on the path. Its copied inputs start at operands[first].
type visit struct {
	gate   formula.Var
	inputs []formula.Lit
	first  int
}

// Start begins a new substitution. Below floor, inputs and gates stay as they
// are. From there on, an input without an image gets its value in the play.
func (r *Rewriter) Start(from, to *Graph, floor Level) {
	r.from, r.to, r.floor = from, to, floor
	r.round++
	r.images = append(r.images, make([]image, max(from.Size()-len(r.images), 0))...)
}

// Map gives an input its image.
func (r *Rewriter) Map(v formula.Var, to formula.Lit) { r.images[v] = image{to, r.round} }

// HasRead reports whether an input has had a say in this substitution.
func (r *Rewriter) HasRead(v formula.Var) bool { return r.images[v].round == r.round }

// known returns the image of l unless it takes a visit.
func (r *Rewriter) known(l formula.Lit) (formula.Lit, bool) {
	v := l.Var()
	switch {
	case r.images[v].round == r.round:
	case r.from.levels[v] < r.floor:
		return l, true
	case len(r.from.Inputs(v)) == 0:
		r.Map(v, r.from.Played(v))
	default:
		return 0, false
	}
	return r.images[v].lit.NotIf(l.Negated()), true
}

// Rewrite returns the image of root.
func (r *Rewriter) Rewrite(root formula.Lit) formula.Lit {
	if l, isKnown := r.known(root); isKnown {
		return l
	}
	r.enter(root.Var())
	for len(r.path) > 0 {
		r.step()
	}
	return r.images[root.Var()].lit.NotIf(root.Negated())
}

func (r *Rewriter) enter(gate formula.Var) {
	r.from.Meter.Spend(6 + 2*len(r.from.Inputs(gate)))
	r.path = append(r.path, visit{gate, r.from.Inputs(gate), len(r.operands)})
}

// step works on the last gate of the path, until it needs another or is done.
func (r *Rewriter) step() {
	top := &r.path[len(r.path)-1]
	result := netlist.True
	for ; len(top.inputs) > 0 && result == netlist.True; top.inputs = top.inputs[1:] {
		switch l, isKnown := r.known(top.inputs[0]); {
		case !isKnown:
			r.enter(top.inputs[0].Var())
			return
		case l == netlist.False:
			result = l
		case l != netlist.True:
			r.operands = append(r.operands, l)
		}
	}
	if operands := r.operands[top.first:]; result == netlist.True && len(operands) > 0 {
		result = r.to.And(operands...)
	}
	r.Map(top.gate, result)
	r.operands, r.path = r.operands[:top.first], r.path[:len(r.path)-1]
}
