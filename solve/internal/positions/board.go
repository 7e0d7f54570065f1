package positions

import "github.com/qpipe/qpipe/formula"

// board holds a position: what the moves so far leave of the matrix. The prover wants
// all its conjuncts true.
type board interface {
	// play makes a literal true, and then all that follows from it. It reports whether
	// the prover is still in the game. Either way, undo takes it back.
	play(move formula.Lit) bool
	undo()
	// next returns the first place in the order, from at on, whose variable the position
	// tests. If one of its literals is sure to be the better move, then only is that.
	next(at int) (first int, only formula.Lit)
	// prefer returns the likelier move of the variable at a place, or 0.
	prefer(at int) formula.Lit
	// effects lists what the latest move has done to the variables of a player, up to a depth.
	effects(player formula.Quantifier, last formula.Depth) []effect
	// check asserts that what the moves have kept up to date agrees with the conjuncts.
	check()
	bytes() int64
	shown() *view
}

// view is the part of a board that the search reads.
type view struct {
	prover formula.Quantifier
	depths []formula.Depth
	// order lists the variables that are left to play, block by block.
	order []formula.Var

	key key
	// open counts the conjuncts that are not yet true.
	open int
}

func (w *view) shown() *view { return w }

func (w *view) isProvers(v formula.Var) bool { return w.depths[v].Quantifier() == w.prover }

// effect makes lit true, unless one of some other literals is.
type effect struct {
	lit    formula.Lit
	unless []formula.Lit
}

// assigning returns the effects of making some literals true. All variables start false.
func (w *view) assigning(lits []formula.Lit, player formula.Quantifier, last formula.Depth) (effects []effect) {
	for _, l := range lits {
		if depth := w.depths[l.Var()]; !l.Negated() && depth.Quantifier() == player && depth <= last {
			effects = append(effects, effect{lit: l})
		}
	}
	return effects
}
