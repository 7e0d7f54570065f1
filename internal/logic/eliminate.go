package logic

import (
	"cmp"
	"context"
	"errors"
	"math/bits"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
)

// ErrTooManyGates tells that [Eliminate] has given up.
var ErrTooManyGates = errors.New("elimination needs too many gates")

// One pass over the graph weighs as many variables as a word has bits.
const weighedAtOnce = 64

type eliminator struct {
	graph  *Graph
	meter  *effort.Meter
	maxVar formula.Var
	// conjuncts is what is left of the circuit.
	conjuncts []formula.Lit
	// choices[i] is the function of done[i], and may read later ones. They are in a graph
	// of their own, or sweeping could make a conjunct read a variable that is done.
	done     []formula.Var
	choices  []formula.Lit
	chosen   *Graph
	toChosen *Substitution
	cofactor Substitution
	// reads tells for each node of the conjuncts which variables of the batch are in its cone.
	reads []uint64
}

// Eliminate gives each of the outputs of a prenex circuit a function of its other
// variables, by eliminating one after the other.
//
// The conjuncts φ that read y give way to φ[y=0] ∨ φ[y=1]. Wherever that holds, φ[y=1] is
// a good value for y. So the functions satisfy the circuit wherever any values do. The
// graph may double with each variable, so the cheap ones go first, and sweeping
// merges what the copies have in common.
func Eliminate(ctx context.Context, c *formula.Circuit, outputs []formula.Var) (Functions, error) {
	e := eliminator{meter: effort.Allow(ctx, effort.Unlimited), maxVar: c.MaxVar, conjuncts: make([]formula.Lit, 1)}
	e.graph, e.conjuncts[0] = Load(WideAnds, c, e.meter)
	e.chosen = New(WideAnds, c.MaxVar)
	e.toChosen = Substitute(e.graph, e.chosen, formula.Var.Pos)
	swept := e.graph.Len()
	for affordable := *firstAffordable; len(outputs) > 0; {
		var left []formula.Var
		for vars := range slices.Chunk(outputs, weighedAtOnce) {
			left = append(left, e.eliminateCheap(vars, affordable)...)
			if e.meter.Spent() || e.graph.Len()+e.chosen.Len() > *eliminationNodes {
				return Functions{}, cmp.Or(ctx.Err(), ErrTooManyGates)
			}
			if e.graph.Len() > 2*swept {
				e.sweep()
				swept = e.graph.Len()
			}
		}
		if len(left) == len(outputs) {
			affordable *= 2
		}
		outputs = left
	}
	return e.compose(), nil
}

// eliminateCheap takes the variables that so many gates read at most, as far as they
// share no conjunct. It returns the others.
func (e *eliminator) eliminateCheap(vars []formula.Var, affordable int) (left []formula.Var) {
	e.conjuncts = e.graph.Conjuncts(e.conjuncts...)
	costs := e.weigh(vars)
	var touched uint64
	var made []formula.Lit
	order := make([]int, len(vars))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(costs[i], costs[j]) })
	for _, i := range order {
		bit := uint64(1) << i
		if costs[i] > affordable || touched&bit != 0 {
			left = append(left, vars[i])
			continue
		}
		var own []formula.Lit
		e.meter.Spend(len(e.conjuncts))
		e.conjuncts = slices.DeleteFunc(e.conjuncts, func(l formula.Lit) bool {
			reads := e.reads[l.Var()]
			if reads&bit != 0 {
				own, touched = append(own, l), touched|reads
			}
			return reads&bit != 0
		})
		made = append(made, e.eliminate(vars[i], bit, own))
	}
	e.conjuncts = append(e.conjuncts, made...)
	return left
}

// eliminate chooses a function for y, and returns where the conjuncts can all hold.
func (e *eliminator) eliminate(y formula.Var, bit uint64, conjuncts []formula.Lit) formula.Lit {
	under := func(value formula.Lit) formula.Lit {
		e.cofactor.Start(e.graph, e.graph, func(v formula.Var) (formula.Lit, bool) {
			return v.Pos(), e.reads[v]&bit == 0
		})
		e.cofactor.Map(y, value)
		images := make([]formula.Lit, len(conjuncts))
		for i, l := range conjuncts {
			images[i] = e.cofactor.Of(l)
		}
		return e.graph.And(images...)
	}
	low, high := under(False), under(True)
	choice := high
	if low == False || low == high {
		choice = True
	}
	e.done, e.choices = append(e.done, y), append(e.choices, e.toChosen.Of(choice))
	return e.graph.Or(low, high)
}

// weigh counts for each variable the gates that its elimination would copy.
func (e *eliminator) weigh(vars []formula.Var) (costs [weighedAtOnce]int) {
	e.reads = make([]uint64, e.graph.Len())
	for i, v := range vars {
		e.reads[v] = 1 << i
	}
	e.meter.Spend(2 * len(e.reads))
	for v, readers := range e.graph.Readers(e.conjuncts...) {
		if readers == 0 {
			continue
		}
		for _, l := range e.graph.Inputs(formula.Var(v)) {
			e.reads[v] |= e.reads[l.Var()]
		}
		for reads := e.reads[v]; reads != 0; reads &= reads - 1 {
			costs[bits.TrailingZeros64(reads)]++
			e.meter.Steps++
		}
	}
	return costs
}

// sweep drops the dead nodes, and merges the equal ones.
func (e *eliminator) sweep() {
	live := New(WideAnds, e.maxVar)
	copier := Substitute(e.graph, live, formula.Var.Pos)
	for i, l := range e.conjuncts {
		e.conjuncts[i] = copier.Of(l)
	}
	live.Meter = e.meter.Part(*eliminationSweepSteps * int64(live.Len()))
	merged, images := Sweep(live)
	e.graph, merged.Meter, e.conjuncts = merged, e.meter, images.Append(nil, e.conjuncts)
	e.toChosen = Substitute(e.graph, e.chosen, formula.Var.Pos)
}

// compose puts the later functions into the earlier ones.
func (e *eliminator) compose() Functions {
	fs := NewFunctions(formula.Exists, e.maxVar)
	fs.Of = Identity(e.maxVar)
	copier := Substitute(e.chosen, fs.Graph, func(v formula.Var) formula.Lit { return fs.Of[v] })
	for i, v := range slices.Backward(e.done) {
		fs.Of[v] = copier.Of(e.choices[i])
	}
	return fs
}
