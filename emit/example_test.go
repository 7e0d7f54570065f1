package emit_test

import (
	"log"
	"os"

	"github.com/qpipe/qpipe/emit"
	"github.com/qpipe/qpipe/formula"
)

func Example() {
	const u, y, differ formula.Var = 1, 2, 3
	c := &formula.Circuit{
		Header: formula.Header{MaxVar: differ, Names: formula.Names{Labels: []string{u: "u", y: "y", differ: "differ"}}},
		Gates:  []formula.Gate{{Var: differ, Op: formula.Xor, Inputs: []formula.Lit{u.Pos(), y.Pos()}}},
		Output: differ.Pos(),
	}
	c.Prefix = c.Prefix.Append(formula.Forall, u).Append(formula.Exists, y)
	if err := emit.Write(os.Stdout, c); err != nil {
		log.Fatal(err)
	}
	// Output:
	// #QCIR-G14
	// forall(u)
	// exists(y)
	// output(differ)
	// differ = xor(u, y)
}
