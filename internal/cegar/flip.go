package cegar

import (
	"math/bits"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// flipper updates simulations of a goal when one input changes. It has a compact copy of the
// goal's cone, in which the inputs come first, from node 1.
type flipper struct {
	*logic.Graph
	goal      formula.Lit
	firstGate formula.Var
	// readers lists the gates that read a node. An entry has the sign with which it is read.
	readers [][]formula.Lit
	wires   int

	// due has a bit for each gate with news, and dueCount counts them.
	due      []uint64
	dueCount int
	news     []news
	// changes lists what the flips since the last keep or undo have overwritten.
	changes []overwritten
}

// news tells in which plays an input of a gate has become true, or false.
type news struct{ rose, fell uint64 }

type overwritten struct {
	at     *uint64
	former uint64
}

func newFlipper(from *logic.Graph, goal formula.Lit, inputs []formula.Var) *flipper {
	f := &flipper{Graph: logic.New(logic.WideAnds, formula.Var(len(inputs))), firstGate: formula.Var(len(inputs) + 1)}
	f.Meter = from.Meter
	copier := logic.Substitute(from, f.Graph, formula.Var.Pos)
	for i, v := range inputs {
		copier.Map(v, formula.Var(i+1).Pos())
	}
	f.goal = copier.Of(goal)
	f.readers, f.due, f.news = make([][]formula.Lit, f.Len()), make([]uint64, f.Len()/64+1), make([]news, f.Len())
	for v := range f.Len() {
		for _, l := range f.Inputs(v) {
			f.readers[l.Var()] = append(f.readers[l.Var()], v.Pos().NotIf(l.Negated()))
			f.wires++
		}
	}
	f.Meter.Spend(10 * f.wires)
	return f
}

func (f *flipper) bytes() int64 { return f.Bytes() + 40*int64(f.Len()) + 6*int64(f.wires) }

// simulate gives the first inputs one value in all plays, and evaluates the gates.
func (f *flipper) simulate(plays logic.Simulation, values []bool) {
	for i, value := range values {
		plays[i+1] = -uint64(logic.Constant(value))
	}
	plays.Run(f.Graph)
	f.Meter.Spend(len(plays) + f.wires/2)
}

// flip negates an input in all plays. It visits only the gates that may change.
func (f *flipper) flip(plays logic.Simulation, input formula.Var) {
	f.set(plays, input, ^plays[input])
	i, steps := 0, 0
	for ; f.dueCount > 0; f.dueCount-- {
		for f.due[i] == 0 {
			i++
		}
		gate := formula.Var(64*i + bits.TrailingZeros64(f.due[i]))
		n := f.news[gate]
		f.news[gate], f.due[i] = news{}, f.due[i]&(f.due[i]-1)
		rises := n.rose &^ n.fell
		for inputs := f.Inputs(gate); rises != 0 && len(inputs) > 0; inputs = inputs[1:] {
			rises &= plays.Of(inputs[0])
			steps++
		}
		if values := plays[gate]&^n.fell | rises; values != plays[gate] {
			f.set(plays, gate, values)
		}
		steps += 4
	}
	f.Meter.Spend((steps + i) / 2)
}

func (f *flipper) set(plays logic.Simulation, v formula.Var, values uint64) {
	changed := plays[v] ^ values
	f.changes, plays[v] = append(f.changes, overwritten{&plays[v], plays[v]}), values
	for _, reader := range f.readers[v] {
		gate, read := reader.Var(), values^-uint64(reader&1)
		if changed&(read|plays[gate]) == 0 {
			continue
		}
		f.news[gate].rose |= changed & read
		f.news[gate].fell |= changed &^ read
		f.dueCount += int(^f.due[gate/64] >> (gate % 64) & 1)
		f.due[gate/64] |= 1 << (gate % 64)
	}
	f.Meter.Spend(2 + len(f.readers[v])/2)
}

// keep makes the latest flips final.
func (f *flipper) keep() { f.changes = f.changes[:0] }

// undo takes them back. They must be in different simulations.
func (f *flipper) undo() {
	for _, c := range f.changes {
		*c.at = c.former
	}
	f.keep()
}
