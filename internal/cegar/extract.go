package cegar

import (
	"errors"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/engine"
	"github.com/qpipe/qpipe/internal/logic"
)

var errStopped = errors.New("the search for a strategy was stopped")

// checkSize gives other work its turn, and tells when to give up on a strategy's graph.
func checkSize(g *logic.Graph) error {
	switch {
	case g.Meter.Spent():
		return errStopped
	case g.Len() > engine.MaxStrategyGates:
		return engine.ErrTooLarge
	}
	return nil
}

// Extraction is a winner's strategy in the making. Its functions may read the winner's
// own earlier variables.
type Extraction struct {
	logic.Functions
	game *Game
	// graph is the one whose nodes signals translates.
	graph      *Graph
	signals    *logic.Substitution
	lists      []*DecisionList
	conditions [][]formula.Lit
}

// NewExtraction starts a strategy for the winner of a game. Its conditions are nodes
// of a graph whose inputs are yet to be bound.
func (g *Game) NewExtraction(verdict formula.Verdict, graph *Graph) *Extraction {
	x := &Extraction{Functions: logic.NewFunctions(logic.Winner(verdict), formula.Var(len(g.images)-1)), game: g, graph: graph}
	x.signals = logic.Substitute(graph.Graph, x.Graph, func(formula.Var) formula.Lit { return logic.False })
	x.Graph.Meter = graph.Meter
	x.conditions = make([][]formula.Lit, len(g.Blocks))
	for _, block := range g.Blocks {
		x.lists = append(x.lists, NewDecisionList(len(block)))
	}
	return x
}

// Wins reports whether the player of a level is the winner.
func (x *Extraction) Wins(level Level) bool {
	return (x.game.prefix.Outermost().Quantifier == x.Winner) == (level%2 == 0)
}

// Bind says that inputs of the graph stand for the block of a level.
func (x *Extraction) Bind(level Level, inputs []formula.Var) {
	for i, v := range inputs {
		x.signals.Map(v, x.game.prefix[level].Vars[i].Pos())
	}
}

// Open makes the current play of level 0 the winner's first move.
func (x *Extraction) Open() {
	x.Play(0, logic.True, x.game.Move(x.game.Blocks[0]))
}

// Signal returns the value that a node of the graph has in a play of the formula.
func (x *Extraction) Signal(node formula.Lit) formula.Lit { return x.signals.Of(node) }

// Adopt starts a level with a decision list whose conditions are nodes of the graph.
func (x *Extraction) Adopt(level Level, list *DecisionList, conditions []formula.Lit) error {
	x.lists[level] = list
	for _, l := range conditions {
		if err := checkSize(x.Graph); err != nil {
			return err
		}
		x.conditions[level] = append(x.conditions[level], x.Signal(l))
	}
	return nil
}

// Play adds a move for when a condition holds, and no earlier one of the level.
func (x *Extraction) Play(level Level, condition formula.Lit, move []bool) {
	x.conditions[level] = append(x.conditions[level], condition)
	x.lists[level].Open()
	for position, value := range move {
		x.lists[level].Set(position, logic.Constant(value))
	}
}

// Finish returns the functions.
func (x *Extraction) Finish() (logic.Functions, error) {
	for level, block := range x.game.prefix {
		if block.Quantifier != x.Winner {
			continue
		}
		if x.lists[level].flipped > engine.MaxStrategyGates {
			return logic.Functions{}, engine.ErrTooLarge
		}
		x.lists[level].Compile(x.Functions, block.Vars, x.conditions[level], x.Signal)
	}
	return x.Functions, nil
}
