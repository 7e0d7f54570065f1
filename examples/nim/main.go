// Nim finds a winning strategy for a small game, and plays it.
//
// Two players take one, two or three matches in turn. Whoever empties the heap wins.
//
//	go run ./examples/nim -heap 10
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"math/rand/v2"
	"os"

	"github.com/qpipe/qpipe"
)

func main() {
	heap := flag.Int("heap", 10, "matches at the start")
	flag.Parse()
	if *heap < 1 {
		log.Fatal("the heap needs a match")
	}
	g := newGame(*heap)
	result, err := g.Solve(context.Background(), qpipe.Options{Strategy: true})
	if err != nil {
		log.Fatal(err)
	}
	g.play(os.Stdout, result.Strategy, func() int { return 1 + rand.IntN(3) })
}

// game is true if the first player wins. Its turns are the blocks of the prefix.
type game struct {
	qpipe.Formula
	heap  int
	turns []turn
}

// turn takes one match, and another for each of its two variables that is true.
type turn struct{ second, third qpipe.Expr }

func newGame(heap int) *game {
	g := &game{heap: heap}
	// exceeds[n] says that more than n matches are left.
	exceeds := make([]qpipe.Expr, heap+3)
	for n := range exceeds {
		exceeds[n] = qpipe.Const(heap > n)
	}
	var firstWins []qpipe.Expr
	for i := range heap {
		quantify := g.ExistsN
		if i%2 == 1 {
			quantify = g.ForallN
		}
		extra := quantify(fmt.Sprint("turn", i), 2)
		t := turn{extra[0], extra[1]}
		g.turns = append(g.turns, t)

		wasOpen := exceeds[0]
		for n := range heap {
			exceeds[n] = t.choose(exceeds[n+1], exceeds[n+2], exceeds[n+3])
		}
		if i%2 == 0 {
			firstWins = append(firstWins, qpipe.And(wasOpen, qpipe.Not(exceeds[0])))
		}
	}
	g.Assert(qpipe.Or(firstWins...))
	return g
}

// choose picks an expression by the number of matches that t takes.
func (t turn) choose(one, two, three qpipe.Expr) qpipe.Expr {
	return qpipe.Ite(t.second, qpipe.Ite(t.third, three, two), qpipe.Ite(t.third, two, one))
}

func (t turn) matches(values qpipe.Assignment) int {
	matches := 1
	for _, extra := range []qpipe.Expr{t.second, t.third} {
		if values.Holds(extra) {
			matches++
		}
	}
	return matches
}

// play sets the strategy against an opponent, and reports whether it won.
func (g *game) play(w io.Writer, strategy *qpipe.Strategy, opponent func() int) (won bool) {
	seen, left := qpipe.Assignment{}, g.heap
	for i := 0; left > 0; i++ {
		t, player, matches := g.turns[i], "the opponent", 0
		won = (i%2 == 0) == (strategy.Verdict == qpipe.True)
		if won {
			player, matches = "the strategy", t.matches(strategy.Answer(seen))
		} else {
			matches = opponent()
			seen[t.second.Name()], seen[t.third.Name()] = matches > 1, matches > 2
		}
		matches = min(matches, left)
		left -= matches
		fmt.Fprintf(w, "%s takes %d and leaves %d\n", player, matches, left)
	}
	return won
}
