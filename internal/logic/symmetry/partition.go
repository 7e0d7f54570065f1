package symmetry

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/qpipe/qpipe/internal/base/effort"
)

// place is an index into a partition's vertices. A cell is named by its first place.
type place = int32

// partition orders the vertices in cells, each of which a symmetry must map to itself.
// Where a cell splits depends on the graph's shape alone, not on its numbers.
type partition struct {
	*graph
	meter           *effort.Meter
	vertices        []vertex
	placeOf, cellOf []place // by vertex
	ends            []place // by cell
	// cuts lists the cells that have been split off, so that this can be undone.
	cuts []place

	splitters []place
	isWaiting []bool  // by cell
	counts    []int32 // by vertex
	touches   []touch
}

// touch is a vertex with neighbours in a splitter. The key is its cell, and then their number.
type touch struct {
	key uint64
	v   vertex
}

// newPartition has a cell for each colour, and is yet to be refined.
func newPartition(g *graph, colours ...[]vertex) *partition {
	size := len(g.starts)
	p := &partition{
		graph: g, meter: g.circuit.Meter, placeOf: make([]place, size), cellOf: make([]place, size),
		ends: make([]place, size), isWaiting: make([]bool, size), counts: make([]int32, size),
	}
	for _, vertices := range colours {
		cell := place(len(p.vertices))
		for _, v := range vertices {
			p.placeOf[v], p.cellOf[v], p.vertices = place(len(p.vertices)), cell, append(p.vertices, v)
			p.ends[cell]++
		}
		if len(vertices) > 0 {
			p.ends[cell] += cell
			p.enqueue(cell)
		}
	}
	return p
}

func (p *partition) size(cell place) place { return p.ends[cell] - cell }

func (p *partition) members(cell place) []vertex { return p.vertices[cell:p.ends[cell]] }

func (p *partition) enqueue(cell place) {
	if !p.isWaiting[cell] {
		p.isWaiting[cell], p.splitters = true, append(p.splitters, cell)
	}
}

func (p *partition) move(v vertex, to place) {
	from, other := p.placeOf[v], p.vertices[to]
	p.vertices[from], p.placeOf[other] = other, from
	p.vertices[to], p.placeOf[v] = v, to
}

// cut makes a new cell of a cell's vertices from a place on.
func (p *partition) cut(cell, from place) {
	p.ends[from], p.ends[cell], p.cuts = p.ends[cell], from, append(p.cuts, from)
	for _, v := range p.members(from) {
		p.cellOf[v] = from
	}
}

// undo keeps only so many cuts.
func (p *partition) undo(kept int) {
	for _, from := range slices.Backward(p.cuts[kept:]) {
		cell := p.cellOf[p.vertices[from-1]]
		for _, v := range p.members(from) {
			p.cellOf[v] = cell
		}
		p.meter.Spend(4 + int(p.size(from)))
		p.ends[cell] = p.ends[from]
	}
	p.cuts = p.cuts[:kept]
}

// individualise gives a vertex a cell of its own, and refines.
func (p *partition) individualise(v vertex) (trace uint64) {
	cell := p.cellOf[v]
	last := p.ends[cell] - 1
	p.move(v, last)
	p.cut(cell, last)
	p.enqueue(last)
	return p.refine()
}

// refine splits cells until the vertices of each have equally many neighbours in every
// other (colour refinement). It returns a hash of the splits.
func (p *partition) refine() (trace uint64) {
	for next := 0; next < len(p.splitters) && !p.meter.Spent(); next++ {
		p.isWaiting[p.splitters[next]] = false
		for touches := p.touchedBy(p.splitters[next]); len(touches) > 0; {
			cell, count := p.cellOf[touches[0].v], 0
			for ; count < len(touches) && p.cellOf[touches[count].v] == cell; count++ {
				trace = (trace ^ trace>>29 + touches[count].key) * 0x9e3779b97f4a7c15
			}
			p.split(cell, touches[:count])
			touches = touches[count:]
		}
	}
	p.splitters = p.splitters[:0]
	return trace
}

// touchedBy returns the neighbours of a cell that are not alone in theirs, sorted by key.
func (p *partition) touchedBy(splitter place) []touch {
	p.touches = p.touches[:0]
	for _, v := range p.members(splitter) {
		p.meter.Spend(4 + 2*len(p.neighbours(v)))
		for _, w := range p.neighbours(v) {
			if p.size(p.cellOf[w]) > 1 {
				p.counts[w]++
				if p.counts[w] == 1 {
					p.touches = append(p.touches, touch{v: w})
				}
			}
		}
	}
	for i, t := range p.touches {
		p.touches[i].key, p.counts[t.v] = uint64(p.cellOf[t.v])<<32|uint64(p.counts[t.v]), 0
	}
	p.meter.Spend(len(p.touches) * (6 + bits.Len(uint(len(p.touches)))))
	slices.SortFunc(p.touches, func(a, b touch) int { return cmp.Compare(a.key, b.key) })
	return p.touches
}

// split divides a cell by the keys of its touched vertices. Unless the cell was waiting
// anyway, its largest part need not split others (Hopcroft).
func (p *partition) split(cell place, touches []touch) {
	first, before := p.ends[cell]-place(len(touches)), len(p.cuts)
	for i, t := range slices.Backward(touches) {
		at := first + place(i)
		p.move(t.v, at)
		if at > cell && (i == 0 || touches[i-1].key != t.key) {
			p.cut(cell, at)
		}
	}
	largest := cell
	for _, part := range p.cuts[before:] {
		if !p.isWaiting[cell] && p.size(part) > p.size(largest) {
			largest = part
		}
	}
	if largest != cell {
		p.enqueue(cell)
	}
	for _, part := range p.cuts[before:] {
		if part != largest {
			p.enqueue(part)
		}
	}
}
