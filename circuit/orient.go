package circuit

import (
	"math"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/dense"
	"github.com/qpipe/qpipe/internal/logic"
)

// peeler chooses the direction of the gates.
//
// The clauses of an exclusive or define each of its variables by the others, and a
// wrong choice can cost all the gates behind it. The graph tells the direction: the
// last gate of a circuit occurs in no definition but its own. So gates are peeled off
// from the outputs down, and what is left are the inputs. Variable numbers only break ties.
type peeler struct {
	*reconstructor
	ids []clauseID
	// options lists the definitions that were found, variable by variable.
	options []option
	first   []int32 // by variable: its first option, plus one
	// isOpen marks the clauses of all options that are not yet peeled off, and open
	// counts them for each variable.
	isOpen []bool
	open   []int32
	// queue holds the options whose variable has at most so many other open clauses.
	queue       dense.Heap[int32]
	mostReaders int
}

// option is one way to define a variable.
type option struct {
	v       formula.Var
	clauses []clauseID
	// isDirected tells that the clauses define no other variable.
	isDirected bool
}

// orient returns the place of each variable in an order of inputs before gates. It is
// 0 for one that no clauses could define.
func (r *reconstructor) orient() (places []uint32) {
	p := peeler{reconstructor: r, first: make([]int32, len(r.depth)), isOpen: make([]bool, r.clauses.Len()), open: make([]int32, len(r.depth))}
	places = make([]uint32, len(r.depth))
	for v := range formula.Var(len(r.depth)) {
		if r.stopsAt(v) {
			return places
		}
		if r.depth[v].Quantifier() == formula.Exists && p.findOptions(v) {
			places[v] = uint32(v)
		}
	}
	// What is left after the first round holds cycles, which the second has to break.
	place := uint32(2 * len(places))
	for _, p.mostReaders = range [...]int{0, math.MaxInt} {
		for i := range p.options {
			p.enqueue(int32(i))
		}
		for p.queue.Len() > 0 && !r.watch.SpentAfter(stepsPerGate) {
			i, cost := p.queue.Pop()
			if o := &p.options[i]; cost == p.cost(o) && p.isWhole(o) {
				places[o.v] = place
				place--
				p.peel(o)
			}
		}
	}
	return places
}

func (p *peeler) findOptions(v formula.Var) (hasAny bool) {
	// A unit clause would define the output as a constant, and lose its gate.
	p.ids = slices.DeleteFunc(append(p.ids[:0], p.occurs.Span(v.Pos(), v.Neg()+1)...), func(id clauseID) bool { return len(p.lits(id)) == 1 || !p.mayDefine(id, v) })
	first := len(p.options)
	for len(p.options) < first+*maxOptions && len(p.ids) > 1 {
		pattern, isFound := p.finder.Find(v, p.view(p.ids))
		positions, in := pattern.Clauses, pattern.Inputs
		if !isFound && len(p.options) == first {
			positions = logic.ForcingClauses(p.meter, v, p.views)
		}
		if len(positions) == 0 {
			break
		}
		o := option{v: v, isDirected: isFound && len(in) > 1 && (pattern.Op == formula.And || in[1] != in[2].Not())}
		const taken = math.MaxUint32
		o.clauses = make([]clauseID, len(positions))
		for i, position := range positions {
			p.setOpen(p.ids[position], true)
			o.clauses[i], p.ids[position] = p.ids[position], taken
		}
		p.options, p.first[v] = append(p.options, o), int32(first+1)
		p.ids = slices.DeleteFunc(p.ids, func(id clauseID) bool { return id == taken })
	}
	return len(p.options) > first
}

func (p *peeler) setOpen(id clauseID, isOpen bool) {
	if p.isOpen[id] == isOpen {
		return
	}
	p.isOpen[id] = isOpen
	for _, l := range p.lits(id) {
		v := l.Var()
		if isOpen {
			p.open[v]++
			continue
		}
		p.open[v]--
		for i := p.first[v] - 1; i >= 0 && int(i) < len(p.options) && p.options[i].v == v; i++ {
			p.enqueue(i)
		}
	}
}

func (p *peeler) enqueue(i int32) {
	o := &p.options[i]
	if readers := int(p.open[o.v]) - len(o.clauses); 0 <= readers && readers <= p.mostReaders && p.isOpen[o.clauses[0]] {
		p.queue.Push(i, p.cost(o))
	}
}

func (p *peeler) isWhole(o *option) bool {
	return !slices.ContainsFunc(o.clauses, func(id clauseID) bool { return !p.isOpen[id] })
}

// cost ranks the options, and is least for a gate that no other reads. Among equals, a
// definition that fits several directions comes later. It comes last if its variable has no
// other clause, as that variable may just as well be an input.
func (p *peeler) cost(o *option) int64 {
	readers, kind := int64(p.open[o.v])-int64(len(o.clauses)), int64(0)
	if !o.isDirected {
		kind = 1
		if len(p.occurs.Span(o.v.Pos(), o.v.Neg()+1)) == len(o.clauses) {
			kind = 2
		}
	}
	return (min(readers, 1<<20)<<2|kind)<<32 - int64(o.v)
}

// peel takes off a gate, and with it the definitions that would have to come after it.
func (p *peeler) peel(o *option) {
	for _, id := range p.occurs.Span(o.v.Pos(), o.v.Neg()+1) {
		p.setOpen(id, false)
	}
}
