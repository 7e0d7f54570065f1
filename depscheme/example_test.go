package depscheme_test

import (
	"fmt"

	"github.com/qpipe/qpipe/depscheme"
	"github.com/qpipe/qpipe/formula"
)

// In ∀u,v ∃x,y. (u ↔ x) ∧ (v ∨ y), no clause connects u and y, and v occurs in
// one polarity only.
func Example() {
	const u, v, x, y formula.Var = 1, 2, 3, 4
	f := &formula.CNF{Header: formula.Header{MaxVar: y}}
	f.Prefix = f.Prefix.Append(formula.Forall, u, v).Append(formula.Exists, x, y)
	f.Clauses.Add(u.Neg(), x.Pos())
	f.Clauses.Add(u.Pos(), x.Neg())
	f.Clauses.Add(v.Pos(), y.Pos())

	for _, relation := range []depscheme.Relation{
		depscheme.Trivial(f),
		depscheme.NewStandard(f, depscheme.Options{}),
		depscheme.NewResolutionPaths(f, depscheme.Options{}),
	} {
		fmt.Println("x on", relation.Dependencies(x), "and y on", relation.Dependencies(y))
	}
	// Output:
	// x on [1 2] and y on [1 2]
	// x on [1] and y on [2]
	// x on [1] and y on []
}
