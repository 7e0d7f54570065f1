// Package graph is the ground that the SAT-based engines share: a hashed circuit
// of and-gates whose inputs belong to the levels of a game, and SAT solvers that
// choose the inputs of one level.
package graph

import (
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/netlist"
)

// Level is a turn of the game. A gate has the last level among its inputs.
type Level int32

// Graph grows as an engine learns. It also holds the current play.
type Graph struct {
	Meter   *effort.Meter
	builder *netlist.Builder
	levels  []Level
	// values is right for inputs, and for the gates listed in tracked, as far as
	// the play has come. tracked has a list per level, inputs of a gate first.
	values    []bool
	tracked   [][]formula.Var
	isTracked []bool
	pending   []formula.Var
	scratch   []formula.Lit
}

// New returns a graph with only the constants.
func New(meter *effort.Meter) *Graph {
	g := &Graph{Meter: meter, builder: netlist.NewBuilder(0)}
	g.register(0)
	g.values[netlist.True.Var()] = true
	return g
}

func (g *Graph) register(level Level) {
	g.levels, g.values, g.isTracked = append(g.levels, level), append(g.values, false), append(g.isTracked, false)
	for int(level) >= len(g.tracked) {
		g.tracked = append(g.tracked, nil)
	}
}

// NewInput returns a variable that is chosen at the given level.
func (g *Graph) NewInput(level Level) formula.Var {
	g.register(level)
	return g.builder.NewVar()
}

// And returns the conjunction of lits.
func (g *Graph) And(lits ...formula.Lit) formula.Lit {
	g.Meter.Spend(12 + 3*len(lits))
	l := g.builder.Add(0, formula.And, lits...)
	if int(l.Var()) == len(g.levels) {
		var level Level
		for _, input := range g.Inputs(l.Var()) {
			level = max(level, g.LevelOf(input))
		}
		g.register(level)
	}
	return l
}

// Or returns the disjunction of lits.
func (g *Graph) Or(lits ...formula.Lit) formula.Lit {
	g.scratch = g.scratch[:0]
	for _, l := range lits {
		g.scratch = append(g.scratch, l.Not())
	}
	return g.And(g.scratch...).Not()
}

// Inputs returns the conjuncts of a gate, and nothing for an input.
func (g *Graph) Inputs(v formula.Var) []formula.Lit { return g.builder.InputsOf(v) }

// LevelOf returns the level at which l gets its value.
func (g *Graph) LevelOf(l formula.Lit) Level { return g.levels[l.Var()] }

// Size returns the number of inputs and gates, plus one.
func (g *Graph) Size() int { return len(g.levels) }

// Bytes estimates the memory in use.
func (g *Graph) Bytes() int64 { return g.builder.Bytes() + 20*int64(g.Size()) }

// Holds reports whether the current play makes an input's literal true.
func (g *Graph) Holds(l formula.Lit) bool { return g.values[l.Var()] != l.Negated() }

// Played returns the constant that the current play gives an input.
func (g *Graph) Played(v formula.Var) formula.Lit { return netlist.False.NotIf(g.values[v]) }

// Move returns the values that the current play gives to inputs.
func (g *Graph) Move(inputs []formula.Var) []bool {
	move := make([]bool, len(inputs))
	for i, v := range inputs {
		move[i] = g.values[v]
	}
	return move
}

// Adopt plays the values that other inputs have in another graph.
func (g *Graph) Adopt(inputs []formula.Var, from *Graph, others []formula.Var) {
	for i, v := range inputs {
		g.values[v] = from.values[others[i]]
	}
}

// track keeps the value of a gate up to date from now on.
func (g *Graph) track(root formula.Var) {
	for g.pending = append(g.pending, root); len(g.pending) > 0; {
		last := len(g.pending) - 1
		v := g.pending[last]
		if !g.isTracked[v] {
			for _, l := range g.Inputs(v) {
				if !g.isTracked[l.Var()] {
					g.pending = append(g.pending, l.Var())
				}
			}
		}
		if len(g.pending)-1 > last {
			continue
		}
		if g.pending = g.pending[:last]; !g.isTracked[v] && len(g.Inputs(v)) > 0 {
			g.tracked[g.levels[v]] = append(g.tracked[g.levels[v]], v)
			g.evaluate(v)
		}
		g.isTracked[v] = true
	}
}

func (g *Graph) evaluate(gate formula.Var) {
	g.values[gate] = false
	for _, l := range g.Inputs(gate) {
		if !g.Holds(l) {
			return
		}
	}
	g.values[gate] = true
}

// settle evaluates the tracked gates of a level whose inputs have just been set.
func (g *Graph) settle(level Level) {
	g.Meter.Spend(4 * len(g.tracked[level]))
	for _, gate := range g.tracked[level] {
		g.evaluate(gate)
	}
}
