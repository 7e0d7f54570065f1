package certify_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"strings"

	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/parse"
)

// mirror is true: whatever 1 is, 2 can copy it.
const mirror = `p cnf 2 2
a 1 0
e 2 0
1 -2 0
-1 2 0
`

func ExampleCheck() {
	ctx := context.Background()
	f, err := parse.Read(ctx, strings.NewReader(mirror), parse.Options{})
	if err != nil {
		log.Fatal(err)
	}
	alwaysTrue := &formula.Strategy{Verdict: formula.True, Outputs: []formula.Function{{Name: "2", Signal: formula.High}}}
	err = certify.Check(ctx, f, alwaysTrue, certify.Options{})
	if flaw, isFlaw := errors.AsType[*certify.Error](err); isFlaw {
		fmt.Println(flaw.Cause)
		fmt.Println(flaw.Counterexample)
	}
	// Output:
	// the strategy loses: clause 1 (1 -2) is false
	// [-1]
}

func ExampleCheckProof() {
	const trace = `p qrp 2 2
3 1 2 0 0
4 -1 -2 0 0
5 0 3 4 0
r SAT
`
	ctx := context.Background()
	f, err := parse.Read(ctx, strings.NewReader(mirror), parse.Options{})
	if err != nil {
		log.Fatal(err)
	}
	proof, err := certify.CheckProof(ctx, f, strings.NewReader(trace), certify.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(proof.Strategy.Verdict, proof.Strategy.Answer(map[string]bool{"1": true}))

	var rup strings.Builder
	if err := proof.WriteRUP(ctx, &rup); err != nil {
		log.Fatal(err)
	}
	fmt.Println(certify.CheckRUP(ctx, f, proof.Strategy, strings.NewReader(rup.String()), certify.Options{}))
	// Output:
	// true map[2:true]
	// <nil>
}
