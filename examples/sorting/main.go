// Sorting synthesises a smallest sorting network.
//
// It asks whether there is a row of comparators that sorts all inputs of zeros
// and ones. Such a row sorts any numbers.
//
//	go run ./examples/sorting -wires 4
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"slices"

	"github.com/qpipe/qpipe"
)

func main() {
	wires := flag.Int("wires", 4, "numbers to sort; above 4, the search takes long")
	flag.Parse()
	if *wires < 2 {
		log.Fatal("sorting takes two wires")
	}
	network, err := smallest(context.Background(), *wires)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d comparators, and no fewer, sort %d numbers: %v\n", len(network), *wires, network)
}

// comparator puts the smaller value on its low wire, and the larger on its high one.
type comparator struct{ low, high int }

func smallest(ctx context.Context, wires int) (network []comparator, err error) {
	var kinds []comparator
	for high := range wires {
		for low := range high {
			kinds = append(kinds, comparator{low, high})
		}
	}
	for size := 1; ctx.Err() == nil; size++ {
		f, slots := specify(kinds, wires, size)
		result, err := f.Solve(ctx, qpipe.Options{})
		if err != nil {
			return nil, err
		}
		if result.Verdict == qpipe.True {
			for _, slot := range slots {
				network = append(network, kinds[slices.IndexFunc(slot, result.Assignment.Holds)])
			}
			return network, nil
		}
	}
	return nil, ctx.Err()
}

// specify says that each slot can get a kind of comparator, so that all inputs
// come out sorted. A slot has a variable for each kind.
func specify(kinds []comparator, wires, size int) (f *qpipe.Formula, slots [][]qpipe.Expr) {
	f = new(qpipe.Formula)
	for i := range size {
		slots = append(slots, f.ExistsN(fmt.Sprint("slot", i), len(kinds)))
		f.Assert(qpipe.ExactlyOne(slots[i]...))
	}
	values := f.ForallN("input", wires)
	for _, slot := range slots {
		for k, c := range kinds {
			low, high := values[c.low], values[c.high]
			values[c.low] = qpipe.Ite(slot[k], qpipe.And(low, high), low)
			values[c.high] = qpipe.Ite(slot[k], qpipe.Or(low, high), high)
		}
	}
	for i := range wires - 1 {
		f.Assert(qpipe.Implies(values[i], values[i+1]))
	}
	return f, slots
}
