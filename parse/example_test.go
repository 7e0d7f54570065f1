package parse_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"strings"

	"github.com/qpipe/qpipe/parse"
)

func Example() {
	f, err := parse.File(context.Background(), "../testdata/adder.qcir", parse.Options{})
	if err != nil {
		log.Fatal(err)
	}
	outermost := f.Head().Prefix.Outermost()
	fmt.Println(f.Size(), "gates")
	fmt.Println(outermost.Quantifier, f.LitName(outermost.Vars[0].Pos()))
	// Output:
	// 7 gates
	// exists sum_is_xor
}

func ExampleRead_cut() {
	_, err := parse.Read(context.Background(), strings.NewReader("p cnf 2 2\n1 2 0\n"), parse.Options{})
	fmt.Println(errors.Is(err, parse.ErrCut))
	// Output: true
}
