package session

import (
	"context"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/preprocess"
)

// moveParts cuts a formula so that each part has outermost variables of its own.
type moveParts struct {
	*logic.Components
	player formula.Quantifier
	// places has, by variable, one more than its position in the whole's move, or 0.
	places []int
}

// independentMoves returns the parts of f, or nil. Units are propagated first, as the one
// that asserts a conjunction would hold all its conjuncts together.
func independentMoves(ctx context.Context, f formula.Formula) *moveParts {
	block := f.Head().Prefix.Outermost()
	if _, isCNF := f.(*formula.CNF); isCNF {
		made, err := preprocess.Run(ctx, f, preprocess.Options{Passes: []string{"units"}, Freeze: block.Vars})
		if err != nil {
			return nil
		}
		f = made.Formula
	}
	split := logic.SplitMoves(f, block.Vars)
	if split == nil {
		return nil
	}
	parts := &moveParts{Components: split, player: block.Quantifier, places: make([]int, f.Head().MaxVar+1)}
	for at, v := range block.Vars {
		parts.places[v] = at + 1
	}
	return parts
}

// part returns a formula whose outermost block is the part's share of the whole move, and
// for each of its variables the position there. The block ends with one more variable, and
// one of the opponent follows, so that it is a block of its own. Nothing reads those two.
func (p *moveParts) part(number int) (f formula.Formula, positions []int) {
	f, originals := p.Part(number)
	head := f.Head()
	var move []formula.Var
	inner := head.Prefix.Filter(func(v formula.Var) bool {
		place := p.places[originals[v].Var()]
		if place > 0 {
			move, positions = append(move, v), append(positions, place-1)
		}
		return place == 0
	})
	head.MaxVar += 2
	head.Prefix = formula.Prefix{}.Append(p.player, append(move, head.MaxVar-1)...).Append(p.player.Opponent(), head.MaxVar).Concat(inner)
	return f, positions
}

// readVariables tells, by variable, whether the matrix reads it.
func readVariables(f formula.Formula) []bool {
	isRead := make([]bool, f.Head().MaxVar+1)
	read := func(lits ...formula.Lit) {
		for _, l := range lits {
			isRead[l.Var()] = true
		}
	}
	switch f := f.(type) {
	case *formula.CNF:
		read(f.Clauses.Lits()...)
	case *formula.Circuit:
		read(f.Output)
		for _, gate := range f.Gates {
			read(gate.Inputs...)
		}
	}
	return isRead
}
