package circuit_test

import (
	"context"
	"fmt"
	"log"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/formula"
)

// This turns ∀u ∃y. u ⊕ y into clauses.
func Example() {
	const u, y, differ formula.Var = 1, 2, 3
	gates := []formula.Gate{{Var: differ, Op: formula.Xor, Inputs: []formula.Lit{u.Pos(), y.Pos()}}}
	prefix := formula.Prefix{}.Append(formula.Forall, u).Append(formula.Exists, y)
	c := &formula.Circuit{Header: formula.Header{MaxVar: differ, Prefix: prefix}, Gates: gates, Output: differ.Pos()}

	f, err := circuit.ToCNF(context.Background(), c, circuit.PrenexOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(f.Prefix)
	for clause := range f.Clauses.All() {
		fmt.Print(clause)
	}
	// Output:
	// [{forall [1]} {exists [2 3]}]
	// [-3 1 2][-3 -1 -2][3 1 -2][3 -1 2][3]
}
