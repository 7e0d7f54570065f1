package cegar

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/engine"
	"github.com/qpipe/qpipe/internal/logic"
)

// Game is a formula as a graph. Block i of its prefix is played at level i.
type Game struct {
	*Graph
	Blocks [][]formula.Var
	// Goal is what the player of level 0 wants true, and the other one false.
	Goal   formula.Lit
	prefix formula.Prefix
	// images leads from the formula's variables into the graph.
	images logic.Images
}

// newGame returns a game with at least one level, which has yet to get its goal.
func newGame(meter *effort.Meter, head *formula.Header) *Game {
	g := &Game{Graph: newGraph(meter), prefix: head.Prefix, images: make(logic.Images, head.MaxVar+1), Blocks: make([][]formula.Var, max(len(head.Prefix), 1))}
	for level, block := range head.Prefix {
		for _, v := range block.Vars {
			g.images[v] = g.NewInput(Level(level)).Pos()
			g.Blocks[level] = append(g.Blocks[level], g.images[v].Var())
		}
	}
	return g
}

func (g *Game) setOutput(output formula.Lit) {
	g.Goal = output.NotIf(g.prefix.Outermost().Quantifier == formula.Forall)
}

// loader reads a matrix into a game. It stops when the meter is spent, and can go on from there.
//
// It joins clauses that agree in their last level: (a | x) and (b | x) become
// ((a & b) | x). Whichever of them a play leaves open, the innermost player faces the
// same task, so one refinement covers all. That is Tentrup's strong refinement, for
// equal inner parts.
type loader struct {
	*Game
	matrix formula.Formula
	// read counts the clauses or gates that are done.
	read                    int
	conjuncts, inners, lits []formula.Lit
	outers                  map[formula.Lit][]formula.Lit
}

// run reports whether the game has its goal.
func (l *loader) run() bool {
	for !l.Meter.Spent() {
		c, isCircuit := l.matrix.(*formula.Circuit)
		switch {
		case isCircuit && l.read < len(c.Gates):
			end := min(l.read+1024, len(c.Gates))
			l.AddGates(c.Gates[l.read:end], l.images)
			l.read = end
		case isCircuit:
			l.setOutput(l.images.Of(c.Output))
			return true
		case l.read < l.matrix.Size():
			l.addClause(l.matrix.(*formula.CNF).Clauses.At(l.read))
			l.read++
		case len(l.inners) > 0:
			l.join(l.inners[0])
			l.inners = l.inners[1:]
		default:
			l.setOutput(l.And(l.conjuncts...))
			return true
		}
	}
	return false
}

func (l *loader) addClause(clause []formula.Lit) {
	l.lits = l.images.Append(l.lits[:0], clause)
	lits, isTautology := formula.Normalize(l.lits)
	if isTautology {
		return
	}
	// Inputs are numbered in prefix order, so the last level comes last.
	split := slices.IndexFunc(lits, func(own formula.Lit) bool { return l.LevelOf(own) == l.LevelOf(lits[len(lits)-1]) })
	if split <= 0 {
		l.conjuncts = append(l.conjuncts, l.Or(lits...))
		return
	}
	inner := l.Or(lits[split:]...)
	if l.outers[inner] == nil {
		l.inners = append(l.inners, inner)
	}
	l.outers[inner] = append(l.outers[inner], l.Or(lits[:split]...))
}

// join makes one conjunct of the clauses with an inner part.
func (l *loader) join(inner formula.Lit) {
	l.lits = append(l.lits[:0], l.And(l.outers[inner]...).Not())
	if literals := l.Inputs(inner.Var()); len(literals) > 0 {
		l.lits = append(l.lits, literals...)
	} else {
		l.lits = append(l.lits, inner.Not())
	}
	l.conjuncts = append(l.conjuncts, l.And(l.lits...).Not())
}

// GoalOf returns what the player of a level wants true.
func (g *Game) GoalOf(level Level) formula.Lit { return g.Goal.NotIf(level%2 == 1) }

// LostBy returns the outcome when the player of a level has lost.
func (g *Game) LostBy(level Level) engine.Outcome {
	first := g.prefix.Outermost()
	if level%2 == 0 {
		return engine.Outcome{Verdict: first.Quantifier.Opponent().Win()}
	}
	outcome := engine.Outcome{Verdict: first.Quantifier.Win()}
	for i, v := range first.Vars {
		outcome.Winning = append(outcome.Winning, v.Pos().NotIf(g.Holds(g.Blocks[0][i].Neg())))
	}
	return outcome
}
