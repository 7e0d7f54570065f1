package cegar

import (
	"errors"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// ErrLoses tells that no functions win.
var ErrLoses = errors.New("the strategy cannot be made to win")

// Win finds functions for the odd blocks that make the goal false in every play. The
// goal is a node of a graph of wide gates, and the first and the last block are the
// opponent's. The functions are built in g, which has the same inputs.
func Win(source *logic.Graph, goal formula.Lit, blocks [][]formula.Var, g *logic.Graph) (logic.Images, error) {
	f := &formula.CNF{Header: formula.Header{MaxVar: g.Len() - 1}}
	for i, block := range blocks {
		f.Prefix = f.Prefix.Append(formula.Quantifier(i%2), block...)
	}
	game := newGame(source.Meter, &f.Header)
	game.setOutput(logic.Substitute(source, game.Graph.Graph, func(v formula.Var) formula.Lit { return game.images[v] }).Of(goal))
	search := NewExpansion(game, true)
	switch search.Play().Verdict {
	case formula.True:
		return nil, ErrLoses
	case formula.Unknown:
		return nil, errStopped
	}
	fs, err := search.Strategy(formula.False)
	if err != nil {
		return nil, err
	}
	fs = fs.Closed(f)
	copier := logic.Substitute(fs.Graph, g, formula.Var.Pos)
	for v, function := range fs.Of {
		fs.Of[v] = copier.Of(function)
	}
	return fs.Of, nil
}
