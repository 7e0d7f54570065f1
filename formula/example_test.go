package formula_test

import (
	"fmt"

	"github.com/qpipe/qpipe/formula"
)

// This builds ∀u ∃y. (u ∨ y) ∧ (¬u ∨ ¬y).
func Example() {
	const u, y formula.Var = 1, 2
	f := &formula.CNF{Header: formula.Header{MaxVar: y}}
	f.Prefix = f.Prefix.Append(formula.Forall, u).Append(formula.Exists, y)
	f.Clauses.Add(u.Pos(), y.Pos())
	f.Clauses.Add(u.Neg(), y.Neg())

	fmt.Println(f.Prefix, f.Validate())
	for clause := range f.Clauses.All() {
		fmt.Println(clause)
	}
	// Output:
	// [{forall [1]} {exists [2]}] <nil>
	// [1 2]
	// [-1 -2]
}
