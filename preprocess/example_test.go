package preprocess_test

import (
	"context"
	"fmt"
	"log"

	"github.com/qpipe/qpipe/parse"
	"github.com/qpipe/qpipe/preprocess"
)

// Simplification settles this formula, and its record still has the winning move.
func Example() {
	game, err := parse.File(context.Background(), "../testdata/game.qdimacs", parse.Options{})
	if err != nil {
		log.Fatal(err)
	}
	simplified, err := preprocess.Run(context.Background(), game, preprocess.Options{})
	if err != nil {
		log.Fatal(err)
	}
	verdict := simplified.Formula.Settled()
	fmt.Println(game.Size(), "clauses, then", simplified.Formula.Size())
	fmt.Println(verdict, simplified.Record.Restore(verdict, nil))
	// Output:
	// 12 clauses, then 0
	// true [1 -2]
}
