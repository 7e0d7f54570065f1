package positions

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/engine"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/solve/internal/diagrams"
)

// extraction walks the positions that the winner's strategy can reach. Each has a
// condition on the loser's moves, and a variable is true under the conditions of the
// positions where the winner makes it so.
type extraction struct {
	*search
	winner formula.Quantifier
	last   formula.Depth
	known  map[key]*position
	sorted []*position
	// effects counts those of all edges.
	effects int
}

// maxBoardBytes keeps diagrams within their limit of nodes.
const maxBoardBytes = 32 * diagrams.MaxNodes / 2

// position lists the moves that the strategy makes or must meet.
type position struct {
	edges     []edge
	isReached formula.Lit
}

// edge is a move, what it does to the winner's variables, and where it leads.
type edge struct {
	move    formula.Lit
	effects []effect
	to      *position
	isTaken formula.Lit
}

// extract is the [diagrams.Moves] of the search.
func (s *search) extract(g *logic.Graph, played logic.Images, winner formula.Quantifier, last formula.Depth) logic.Images {
	x := extraction{search: s, winner: winner, last: last, known: map[key]*position{}}
	if root := x.visit(0); root != nil {
		root.isReached = logic.True
	}
	for _, from := range slices.Backward(x.sorted) {
		for i := range from.edges {
			e := &from.edges[i]
			e.isTaken = from.isReached
			if len(from.edges) > 1 {
				e.isTaken = g.And(e.isTaken, played.Of(e.move))
			}
			if e.to != nil {
				e.to.isReached = g.Or(e.to.isReached, e.isTaken)
			}
		}
	}
	values := s.losersValues(played, winner)
	for _, from := range x.sorted {
		for _, e := range from.edges {
			if !s.meter.Spent() {
				apply(g, values, e.effects, e.isTaken)
			}
		}
	}
	return values
}

// losersValues leaves the winner's variables false.
func (w *view) losersValues(played logic.Images, winner formula.Quantifier) logic.Images {
	values := slices.Clone(played)
	for v, depth := range w.depths {
		if depth.Quantifier() == winner {
			values[v] = logic.False
		}
	}
	return values
}

// apply turns a strategy for the position after a move into one for that before it.
func apply(g *logic.Graph, values logic.Images, effects []effect, isTaken formula.Lit) {
	for _, e := range slices.Backward(effects) {
		isDue := isTaken
		for _, l := range e.unless {
			isDue = g.And(isDue, values.Of(l).Not())
		}
		values[e.lit.Var()] = g.Or(values.Of(e.lit), isDue).NotIf(e.lit.Negated())
	}
}

// visit lists the current position after all that it leads to.
func (x *extraction) visit(at int) *position {
	if known, isKnown := x.known[x.key]; isKnown || x.open == 0 || x.meter.Spent() {
		return known
	}
	next, only := x.board.next(at)
	own, v := new(position), x.order[next]
	if x.depths[v] > x.last {
		return nil
	}
	if 8*len(x.sorted)+2*x.effects > engine.MaxStrategyGates || x.board.bytes() > maxBoardBytes {
		x.routine.GiveUp(diagrams.GateLimit)
	}
	moves := []formula.Lit{v.Neg(), v.Pos()}
	if only != 0 {
		moves = []formula.Lit{only}
	} else if x.depths[v].Quantifier() == x.winner {
		moves = []formula.Lit{x.winningMove(v, next)}
	}
	for _, l := range moves {
		goesOn := x.board.play(l)
		e := edge{move: l, effects: x.board.effects(x.winner, x.last)}
		x.effects += len(e.effects)
		if goesOn {
			e.to = x.visit(next + 1)
		}
		x.board.undo()
		own.edges = append(own.edges, e)
	}
	x.known[x.key], x.sorted = own, append(x.sorted, own)
	return own
}

// winningMove returns the winning literal of v. It searches only if the table knows neither.
func (x *extraction) winningMove(v formula.Var, at int) formula.Lit {
	wanted := x.isProvers(v)
	for _, l := range [...]formula.Lit{v.Neg(), v.Pos()} {
		proverWins, isKnown := false, true
		if x.board.play(l) {
			proverWins, isKnown = x.table.find(x.key)
		}
		x.board.undo()
		if isKnown {
			return l.NotIf(proverWins != wanted)
		}
	}
	return v.Pos().NotIf(x.try(v.Pos(), at, 0) != outcomeOf(wanted))
}
