// Package cegar holds the parts of counterexample-guided refinement: a circuit whose
// inputs belong to the levels of a game, SAT solvers that choose the inputs of one level,
// recursive expansion, the exchange of refinements, and the extraction of strategies.
package cegar

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/logic"
)

// Level is a turn of the game. A gate has the last level among its inputs.
type Level int32

// Graph grows as an engine learns. It also holds the current play.
type Graph struct {
	*logic.Graph
	levels []Level
	// values is right for inputs, and for the gates listed in tracked, as far as
	// the play has come. tracked has a list per level, inputs of a gate first.
	values    []bool
	tracked   map[Level][]formula.Var
	isTracked []bool
	walker    logic.Walker
	// scratch serves the solvers, within one call.
	scratch logic.Substitution
}

// newGraph returns a graph with only the constants.
func newGraph(meter *effort.Meter) *Graph {
	g := &Graph{Graph: logic.New(logic.WideAnds, 0), tracked: map[Level][]formula.Var{}}
	g.Meter = meter
	g.register()
	return g
}

// register makes room for the nodes that have been built since its last call.
func (g *Graph) register() {
	for v := formula.Var(len(g.levels)); v < g.Len(); v++ {
		var level Level
		for _, l := range g.Inputs(v) {
			level = max(level, g.levels[l.Var()])
		}
		g.levels, g.values, g.isTracked = append(g.levels, level), append(g.values, false), append(g.isTracked, false)
	}
}

// NewInput returns a variable that is chosen at the given level.
func (g *Graph) NewInput(level Level) formula.Var {
	v := g.Graph.NewInput()
	g.register()
	g.levels[v] = level
	return v
}

// LevelOf returns the level at which l gets its value.
func (g *Graph) LevelOf(l formula.Lit) Level {
	if int(l.Var()) >= len(g.levels) {
		g.register()
	}
	return g.levels[l.Var()]
}

// Bytes estimates the memory in use.
func (g *Graph) Bytes() int64 { return g.Graph.Bytes() + 20*int64(g.Len()) }

// Holds reports whether the current play makes an input's literal true.
func (g *Graph) Holds(l formula.Lit) bool { return g.values[l.Var()] != l.Negated() }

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

// Cofactor starts a substitution in which the nodes below floor stay as they are.
// From there on, an input that is given no image gets its value in the play.
func (g *Graph) Cofactor(s *logic.Substitution, to *Graph, floor Level) {
	g.register()
	s.Start(g.Graph, to.Graph, func(v formula.Var) (formula.Lit, bool) {
		g.Meter.Spent() // A cofactor is always finished, but a task may pause within a large one.
		if g.levels[v] < floor {
			return v.Pos(), true
		}
		return logic.Constant(g.values[v]), !g.IsGate(v)
	})
}

// track keeps the value of a gate up to date from now on.
func (g *Graph) track(root formula.Var) {
	g.walker.Walk(g.Graph, root, func(v formula.Var) bool { return g.isTracked[v] || !g.IsGate(v) }, func(gate formula.Var) {
		g.tracked[g.levels[gate]], g.isTracked[gate] = append(g.tracked[g.levels[gate]], gate), true
		g.evaluate(gate)
	})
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

// Meets reports whether the play so far makes a goal true.
func (g *Graph) Meets(goal formula.Lit) bool {
	g.register()
	g.track(goal.Var())
	return g.Holds(goal)
}

// Evaluate is Meets for the checks of invariants. It is slow, and changes nothing.
func (g *Graph) Evaluate(goals ...formula.Lit) bool {
	values := make([]bool, g.Len())
	fails := func(l formula.Lit) bool { return values[l.Var()] == l.Negated() }
	for v := range g.Len() {
		if g.IsGate(v) {
			values[v] = !slices.ContainsFunc(g.Inputs(v), fails)
		} else {
			values[v] = g.values[v]
		}
	}
	return !slices.ContainsFunc(goals, fails)
}

// Played returns the literals of the current play that a cofactor has read, among inputs.
func (g *Graph) Played(inputs []formula.Var, cofactor *logic.Substitution) (lits []formula.Lit) {
	for _, v := range inputs {
		if cofactor.HasRead(v) {
			lits = append(lits, v.Pos().NotIf(!g.values[v]))
		}
	}
	return lits
}
