package cegar

import (
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// walk looks for a move that wins against a set of replies, by stochastic local search on
// the circuit. It plays the move against all of them at once. Each step flips an input that
// may mend a lost play, as in Selman, Kautz and Cohen's WalkSAT, and keeps the flip by the
// Metropolis rule. Plays that stay lost gain weight, as in Morris's breakout method.
//
// Only the move's inputs are searched, so a step is far cheaper than a conflict on the
// replies' cofactors. A walk proves nothing: its move is checked like any other.
type walk struct {
	*flipper
	// move has the values of the first inputs, and movable lists those that the goal reads.
	move    []bool
	movable []formula.Var
	batches []*batch
	// lost lists the plays that the move loses, numbered through all batches.
	lost    []int
	flips   int
	random  *rand.Rand
	choices []formula.Var
}

// batch holds the plays against up to 64 replies.
type batch struct {
	plays logic.Simulation
	// decided tells for each node in which plays the reply alone decides it.
	decided []uint64
	used    uint64
	// gains holds what each play weighs beyond 1.
	gains [64]float64
	// cost is the weight of the lost plays.
	cost float64
}

func newWalk(f *flipper, moveSize int, random *rand.Rand) *walk {
	w := &walk{flipper: f, move: make([]bool, moveSize), random: random}
	for v := formula.Var(1); int(v) <= moveSize; v++ {
		if len(f.readers[v]) > 0 || v == f.goal.Var() {
			w.movable = append(w.movable, v)
		}
	}
	return w
}

func (w *walk) bytes() int64 {
	return w.flipper.bytes() + int64(len(w.batches))*(600+16*int64(w.Len()))
}

// setMove makes the walk go on from another move.
func (w *walk) setMove(move []bool) {
	if slices.Equal(w.move, move) {
		return
	}
	w.move = move
	for _, b := range w.batches {
		w.simulate(b.plays, move)
		w.Meter.Spent() // A task may pause here.
	}
}

// add takes further replies. Each input of theirs has a word, with a bit for each reply
// of the batch at the given place.
func (w *walk) add(at int, replies []uint64, used uint64) {
	if at == len(w.batches) {
		w.batches = append(w.batches, &batch{plays: make(logic.Simulation, w.Len()), decided: make([]uint64, w.Len())})
	}
	b := w.batches[at]
	b.used = used
	for i, word := range replies {
		b.plays[len(w.move)+1+i], b.decided[len(w.move)+1+i] = word, ^uint64(0)
	}
	b.decided[0] = ^uint64(0)
	w.simulate(b.plays, w.move)
	for gate := w.firstGate; gate < w.Len(); gate++ {
		allDecided, oneFails := ^uint64(0), uint64(0)
		for _, l := range w.Inputs(gate) {
			allDecided &= b.decided[l.Var()]
			oneFails |= b.decided[l.Var()] &^ b.plays.Of(l)
		}
		b.decided[gate] = allDecided | oneFails
	}
	w.Meter.SpentAfter(w.wires)
}

// run reports whether the move wins all plays before the meter has counted so many steps in all.
func (w *walk) run(end int64) bool {
	for w.count(); len(w.lost) > 0; {
		input := w.pick()
		if input == 0 || w.Meter.Steps >= end || w.Meter.Spent() {
			return false
		}
		w.try(input)
		w.flips++
		if w.flips%(*flipsPerRaise*len(w.movable)) == 0 {
			w.reweigh()
		}
	}
	return true
}

// try flips an input batch by batch. It gives up once the cost is sure to rise too far.
func (w *walk) try(input formula.Var) {
	allowed := *temperature * w.random.ExpFloat64()
	for _, b := range w.batches {
		allowed += b.cost
	}
	w.Meter.Spend(10 + len(w.batches))
	for _, b := range slices.Backward(w.batches) {
		w.flip(b.plays, input)
		allowed -= w.costOf(b)
		if allowed < 0 {
			w.undo()
			return
		}
	}
	w.keep()
	w.move[input-1] = !w.move[input-1]
	w.count()
}

func (w *walk) lostIn(b *batch) uint64 { return b.used &^ b.plays.Of(w.goal) }

func (w *walk) costOf(b *batch) (cost float64) {
	for lost := w.lostIn(b); lost != 0; lost &= lost - 1 {
		cost += 1 + b.gains[bits.TrailingZeros64(lost)]
	}
	return cost
}

// count brings the costs and the list of lost plays up to date.
func (w *walk) count() {
	w.lost = w.lost[:0]
	for i, b := range w.batches {
		b.cost = w.costOf(b)
		for lost := w.lostIn(b); lost != 0; lost &= lost - 1 {
			w.lost = append(w.lost, 64*i+bits.TrailingZeros64(lost))
		}
	}
	w.Meter.Spend(2 * (len(w.batches) + len(w.lost)))
}

func (w *walk) reweigh() {
	for _, b := range w.batches {
		for i := range b.gains {
			b.gains[i] = b.gains[i]**weightDecay + float64(w.lostIn(b)>>i&1)
		}
	}
	w.Meter.Spend(32 * len(w.batches))
	w.count()
}

// pick mostly follows a random path from the goal of a lost play, through inputs that give
// their gate its value. It returns 0 if no move wins that play.
func (w *walk) pick() formula.Var {
	play, v := w.lost[w.random.IntN(len(w.lost))], w.goal.Var()
	b, bit := w.batches[play/64], uint64(1)<<(play%64)
	if b.decided[v]&bit != 0 {
		return 0
	}
	if w.random.Float64() >= *focus {
		return w.movable[w.random.IntN(len(w.movable))]
	}
	for v >= w.firstGate {
		w.choices = w.choices[:0]
		for _, l := range w.Inputs(v) {
			if (b.plays.Of(l)^b.plays[v]|b.decided[l.Var()])&bit == 0 {
				w.choices = append(w.choices, l.Var())
			}
		}
		w.Meter.Spend(5 + len(w.Inputs(v)))
		v = w.choices[w.random.IntN(len(w.choices))]
	}
	return v
}
