package certify

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/naming"
	"github.com/qpipe/qpipe/internal/logic"
)

// Game is one play of a formula, block by block, between a strategy and the
// caller. Literals are spelled as [formula.Formula.LitName] does.
type Game struct {
	match *match
	named map[string]formula.Var
	// rest starts with the block to move, in which open variables lack a value.
	rest formula.Prefix
	open int
	// moves holds a constant for each variable that isPlayed.
	moves    []formula.Lit
	isPlayed []bool
	// evaluator folds each gate to a constant, once.
	evaluator *logic.Substitution
}

// NewGame starts a play. It refuses s as [Check] does for its names and for what
// it reads, but does not ask whether s wins.
func NewGame(ctx context.Context, f formula.Formula, s *formula.Strategy, options Options) (*Game, error) {
	m, err := newMatch(ctx, f, s, options)
	if err != nil {
		return nil, err
	}
	g := &Game{match: m, named: naming.VarsByName(m.formula), moves: make([]formula.Lit, len(m.values)), isPlayed: make([]bool, len(m.values))}
	g.evaluator = logic.Substitute(m.graph, m.graph, func(v formula.Var) formula.Lit { return g.moves[v] })
	g.turnTo(m.formula.Head().Prefix)
	return g, nil
}

func (g *Game) turnTo(rest formula.Prefix) { g.rest, g.open = rest, len(rest.Outermost().Vars) }

func (g *Game) isTurnOf(player formula.Quantifier) bool {
	return len(g.rest) > 0 && g.rest[0].Quantifier == player
}

// Answer makes the strategy's move and returns it, or nil if that is not its
// turn. A variable without a function is false.
func (g *Game) Answer() []string {
	if !g.isTurnOf(g.match.winner) {
		return nil
	}
	var move []formula.Lit
	for _, v := range g.rest[0].Vars {
		move, g.isPlayed[v] = append(move, v.Pos().NotIf(g.evaluator.Of(g.match.values[v]) == logic.False)), true
	}
	g.turnTo(g.rest[1:])
	return litNames(g.match.formula, move)
}

// Wanted returns the variables that the caller has yet to set in this turn.
func (g *Game) Wanted() (names []string) {
	if g.isTurnOf(g.match.winner.Opponent()) {
		for _, v := range g.rest[0].Vars {
			if !g.isPlayed[v] {
				names = append(names, g.match.formula.LitName(v.Pos()))
			}
		}
	}
	return names
}

// ErrNoVariable is the cause of the error of [Game.Set] for an unknown name.
var ErrNoVariable = errors.New("the formula has no variable")

// Set makes a literal of a wanted variable true. After an error, the game is as before.
func (g *Game) Set(literal string) error {
	name, isNegated := strings.CutPrefix(literal, "-")
	v := g.named[name]
	switch {
	case v == 0:
		return fmt.Errorf("%w %q", ErrNoVariable, name)
	case g.match.depths[v].Quantifier() == g.match.winner:
		return fmt.Errorf("variable %s is the strategy's to set", name)
	case g.isPlayed[v]:
		return fmt.Errorf("variable %s is set already", name)
	case !g.isTurnOf(g.match.winner.Opponent()):
		return fmt.Errorf("the strategy must answer before %s is set", name)
	case g.match.depths[v] != g.match.depths[g.rest[0].Vars[0]]:
		return fmt.Errorf("variable %s is in a later block: first set %s", name, abridge(g.Wanted()))
	}
	g.moves[v], g.isPlayed[v] = logic.True.NotIf(isNegated), true
	g.open--
	if g.open == 0 {
		g.turnTo(g.rest[1:])
	}
	return nil
}

// Outcome returns the value of the matrix, which is unknown until all have moved.
func (g *Game) Outcome() formula.Verdict {
	switch {
	case len(g.rest) > 0:
		return formula.Unknown
	case g.evaluator.Of(g.match.matrix(context.Background())) == logic.True:
		return formula.True
	}
	return formula.False
}
