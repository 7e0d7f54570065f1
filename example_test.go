package qpipe_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/qpipe/qpipe"
)

// Is there a setting of the switch that makes this cell an exclusive or?
func Example() {
	var f qpipe.Formula
	invert := f.Exists("invert")
	a, b := f.Forall("a"), f.Forall("b")
	cell := qpipe.Ite(a, qpipe.Xor(b, invert), b)
	f.Assert(qpipe.Iff(cell, qpipe.Xor(a, b)))

	result, err := f.Solve(context.Background(), qpipe.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Verdict, result.Assignment)
	// Output: true map[invert:true]
}

func ExampleFormula_Solve_strategy() {
	var f qpipe.Formula
	request, busy := f.Forall("request"), f.Forall("busy")
	grant := f.Exists("grant")
	f.Assert(qpipe.Iff(grant, qpipe.And(request, qpipe.Not(busy))))

	result, err := f.Solve(context.Background(), qpipe.Options{Strategy: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Strategy.Answer(qpipe.Assignment{"request": true, "busy": false}))
	fmt.Println(result.Strategy.Answer(qpipe.Assignment{"request": true, "busy": true}))
	// Output:
	// map[grant:true]
	// map[grant:false]
}

func ExampleFormula_WriteQCIR() {
	var f qpipe.Formula
	f.Assert(qpipe.Xor(f.Forall("u"), f.Exists("y")))
	if err := f.WriteQCIR(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// #QCIR-G14
	// forall(u)
	// exists(y)
	// output(4)
	// 3 = xor(u, y)
	// 4 = and(3)
}

func ExampleIncremental() {
	var f qpipe.Formula
	pump, valve, lamp := f.Exists("pump"), f.Exists("valve"), f.Exists("lamp")
	f.Assert(qpipe.Implies(f.Forall("flood"), qpipe.Or(pump, valve)))
	s, err := f.Incremental()
	if err != nil {
		log.Fatal(err)
	}
	try := func(assumptions ...qpipe.Expr) qpipe.Outcome {
		outcome, err := s.Solve(context.Background(), assumptions...)
		if err != nil {
			log.Fatal(err)
		}
		return outcome
	}

	s.Push()
	if err := s.Assert(qpipe.Not(valve)); err != nil {
		log.Fatal(err)
	}
	outcome := try(lamp, qpipe.Not(pump))
	fmt.Println(outcome.Verdict, "because of", outcome.Needed)

	if err := s.Pop(); err != nil {
		log.Fatal(err)
	}
	outcome = try(lamp, qpipe.Not(pump))
	fmt.Println(outcome.Verdict, outcome.Assignment)
	// Output:
	// false because of [-pump]
	// true map[lamp:true pump:false valve:true]
}

func ExampleFormula_Count() {
	var f qpipe.Formula
	f.Assert(qpipe.AtMostOne(f.ExistsN("seat", 5)...))
	fmt.Println(f.Count(context.Background()))
	// Output: 6 <nil>
}
