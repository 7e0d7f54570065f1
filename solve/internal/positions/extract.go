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
}

// position lists the moves that the strategy makes or must meet.
type position struct {
	edges     []edge
	isReached formula.Lit
}

// edge is a move, followed by the literals that it forces, and where it leads.
type edge struct {
	lits []formula.Lit
	to   *position
}

// extract is the [diagrams.Moves] of the search.
func (s *search) extract(g *logic.Graph, played logic.Images, winner formula.Quantifier, last formula.Depth) logic.Images {
	moves := make(logic.Images, len(s.depths))
	x := extraction{search: s, winner: winner, last: last, known: map[key]*position{}}
	if root := x.visit(0); root != nil {
		root.isReached = logic.True
	}
	for _, from := range slices.Backward(x.sorted) {
		for _, e := range from.edges {
			isTaken := from.isReached
			if len(from.edges) > 1 {
				isTaken = g.And(isTaken, played.Of(e.lits[0]))
			}
			for _, l := range e.lits {
				if !l.Negated() && s.depths[l.Var()].Quantifier() == winner {
					moves[l.Var()] = g.Or(moves[l.Var()], isTaken)
				}
			}
			if e.to != nil {
				e.to.isReached = g.Or(e.to.isReached, isTaken)
			}
		}
	}
	return moves
}

// visit lists the current position after all that it leads to.
func (x *extraction) visit(at int) *position {
	if known, isKnown := x.known[x.key]; isKnown || x.open == 0 || x.meter.Spent() {
		return known
	}
	own, next := new(position), x.next(at)
	v := x.order[next]
	if x.depths[v] > x.last {
		return nil
	}
	if len(x.sorted) > engine.MaxStrategyGates/8 || x.m.Live() > diagrams.MaxNodes/2 {
		x.routine.GiveUp(diagrams.GateLimit)
	}
	moves := []formula.Lit{v.Neg(), v.Pos()}
	if x.depths[v].Quantifier() == x.winner {
		moves = []formula.Lit{x.winningMove(v, next)}
	}
	for _, l := range moves {
		before := x.mark()
		goesOn := x.play(l)
		e := edge{lits: slices.Clone(x.forced)}
		if goesOn {
			e.to = x.visit(next + 1)
		}
		x.undo(before)
		own.edges = append(own.edges, e)
	}
	x.known[x.key], x.sorted = own, append(x.sorted, own)
	return own
}

// winningMove returns the winning literal of v. It searches only if the table knows neither.
func (x *extraction) winningMove(v formula.Var, at int) formula.Lit {
	wanted := x.matrix.IsProvers(v)
	for _, l := range [...]formula.Lit{v.Neg(), v.Pos()} {
		before := x.mark()
		proverWins, isKnown := false, true
		if x.play(l) {
			proverWins, isKnown = x.table.find(x.key)
		}
		x.undo(before)
		if isKnown {
			return l.NotIf(proverWins != wanted)
		}
	}
	return v.Pos().NotIf(x.try(v.Pos(), at, 0) != outcomeOf(wanted))
}
