package graph

import (
	"errors"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/aig"
	"github.com/qpipe/qpipe/internal/netlist"
)

// ErrTooLarge tells that a strategy has outgrown its limit.
var ErrTooLarge = errors.New("the strategy is too large")

var errStopped = errors.New("the search for a strategy was stopped")

// maxNodes bounds a strategy, at some hundred megabytes.
const maxNodes = 1 << 25

// Plan is a winner's strategy in the making. Its functions may read the winner's
// own earlier variables.
type Plan struct {
	aig.Functions
	game *Game
	// graph is the one whose nodes Signal translates, and signals holds those that
	// it has met, plus one.
	graph      *Graph
	signals    []aig.Signal
	books      []*Playbook
	conditions [][]aig.Signal
}

// NewPlan starts a strategy for the winner of a game. Its conditions are nodes
// of a graph whose inputs are yet to be bound.
func (g *Game) NewPlan(verdict formula.Verdict, graph *Graph) *Plan {
	p := &Plan{Functions: aig.NewFunctions(aig.Winner(verdict), g.maxVar), game: g, graph: graph}
	p.signals = []aig.Signal{netlist.True: aig.True + 1}
	p.conditions = make([][]aig.Signal, len(g.Blocks))
	for _, block := range g.Blocks {
		p.books = append(p.books, NewPlaybook(len(block)))
	}
	return p
}

// Wins reports whether the player of a level is the winner.
func (p *Plan) Wins(level Level) bool {
	return (p.game.prefix.Outermost().Quantifier == p.Winner) == (level%2 == 0)
}

func (p *Plan) slot(v formula.Var) *aig.Signal {
	for int(v) >= len(p.signals) {
		p.signals = append(p.signals, 0)
	}
	return &p.signals[v]
}

// Bind says that inputs of the graph stand for the block of a level.
func (p *Plan) Bind(level Level, inputs []formula.Var) {
	for i, v := range inputs {
		*p.slot(v) = p.Graph.Var(p.game.prefix[level].Vars[i]) + 1
	}
}

// Open makes the current play of level 0 the winner's first move.
func (p *Plan) Open() {
	p.Play(0, aig.True, p.game.Move(p.game.Blocks[0]))
}

// Signal returns the value that a node of the graph has in a play of the formula.
func (p *Plan) Signal(root formula.Lit) aig.Signal {
	known := func(l formula.Lit) aig.Signal { return (*p.slot(l.Var()) - 1).NotIf(l.Negated()) }
	for pending := []formula.Var{root.Var()}; len(pending) > 0; {
		last := len(pending) - 1
		v := pending[last]
		if *p.slot(v) != 0 {
			pending = pending[:last]
			continue
		}
		for _, l := range p.graph.Inputs(v) {
			if *p.slot(l.Var()) == 0 {
				pending = append(pending, l.Var())
			}
		}
		if len(pending)-1 == last {
			all := aig.True
			for _, l := range p.graph.Inputs(v) {
				all = p.Graph.And(all, known(l))
			}
			p.graph.Meter.Spend(10 * len(p.graph.Inputs(v)))
			*p.slot(v) = all + 1
		}
	}
	return known(root)
}

// Adopt starts a level with a playbook whose conditions are nodes of the graph.
func (p *Plan) Adopt(level Level, book *Playbook, conditions []formula.Lit) error {
	p.books[level] = book
	for _, l := range conditions {
		if err := p.check(); err != nil {
			return err
		}
		p.conditions[level] = append(p.conditions[level], p.Signal(l))
	}
	return nil
}

// Play adds a move for when a condition holds, and no earlier one of the level.
func (p *Plan) Play(level Level, condition aig.Signal, move []bool) {
	p.conditions[level] = append(p.conditions[level], condition)
	p.books[level].Open()
	for position, value := range move {
		p.books[level].Set(position, value)
	}
}

// check gives other work its turn, and tells when to give up.
func (p *Plan) check() error {
	switch {
	case p.graph.Meter.Spent():
		return errStopped
	case p.Graph.Len() > maxNodes:
		return ErrTooLarge
	}
	return nil
}

// Finish returns the functions.
func (p *Plan) Finish() (aig.Functions, error) {
	for level, block := range p.game.prefix {
		if block.Quantifier != p.Winner {
			continue
		}
		if p.books[level].flipped > maxNodes {
			return aig.Functions{}, ErrTooLarge
		}
		p.books[level].Compile(p.Functions, block.Vars, p.conditions[level])
	}
	return p.Functions, nil
}
