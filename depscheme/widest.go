package depscheme

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// The width of a resolution path is the smallest depth among its connecting
// variables. A path counts for a pair if it is wider than the outer variable's
// depth, so one search for widest paths serves all partners of a variable
// (Peitl, Slivovsky and Szeider).
//
// This is Dijkstra's algorithm with a bucket per depth in place of a heap. A
// clause is scanned only once, whatever its length: the first literal to enter
// it reaches all the others, and a second one adds only that first literal.
type widestPaths struct {
	*ResolutionPaths
	// widths holds, for each literal of the source, the widest path to each
	// literal, or 0 if there is none.
	widths  [2][]formula.Depth
	entered []formula.Lit // by clause
	buckets [][]formula.Lit
}

func newWidestPaths(r *ResolutionPaths) *widestPaths {
	lits := 2 * len(r.depth)
	return &widestPaths{
		ResolutionPaths: r, widths: [2][]formula.Depth{make([]formula.Depth, lits), make([]formula.Depth, lits)},
		entered: make([]formula.Lit, r.clauses.Len()), buckets: make([][]formula.Lit, slices.Max(r.depth)+2),
	}
}

func (p *widestPaths) from(v formula.Var) {
	p.search(v.Pos(), p.widths[0])
	p.search(v.Neg(), p.widths[1])
}

// pairWidth returns how wide two paths can be that join both literals of the
// source to both literals of w.
func (p *widestPaths) pairWidth(w formula.Var) formula.Depth {
	pos, neg := p.widths[0], p.widths[1]
	return max(min(pos[w.Pos()], neg[w.Neg()]), min(pos[w.Neg()], neg[w.Pos()]))
}

func (p *widestPaths) search(source formula.Lit, widths []formula.Depth) {
	clear(widths)
	clear(p.entered)
	unbounded := formula.Depth(len(p.buckets) - 1)
	p.buckets[unbounded] = append(p.buckets[unbounded], source)
	// A path of width 1 is wider than no variable.
	for width := unbounded; width > 1; width-- {
		for bucket := &p.buckets[width]; len(*bucket) > 0; {
			entry := (*bucket)[len(*bucket)-1]
			*bucket = (*bucket)[:len(*bucket)-1]
			p.enter(entry, width, widths)
		}
	}
	p.buckets[1] = p.buckets[1][:0]
}

// enter continues the paths that arrive in the clauses of entry.
func (p *widestPaths) enter(entry formula.Lit, width formula.Depth, widths []formula.Depth) {
	for _, id := range p.occurs.At(entry) {
		exits := p.entered[id : id+1]
		if exits[0] == 0 {
			exits[0] = entry
			exits = p.clauses.At(int(id))
		}
		for _, exit := range exits {
			if exit == entry || widths[exit] != 0 {
				continue
			}
			widths[exit] = width
			if depth := p.depth[exit.Var()]; depth.Quantifier() == formula.Exists {
				p.buckets[min(width, depth)] = append(p.buckets[min(width, depth)], exit.Not())
			}
		}
	}
}
