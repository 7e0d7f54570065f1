package depscheme

import (
	"context"
	"math/bits"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/sourcegraph/conc/pool"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/occurs"
)

// ResolutionPaths is the reflexive resolution-path scheme of Slivovsky and
// Szeider: y depends on x if two resolution paths join both literals of x to
// both literals of y, through existential variables that are deeper than x.
//
// It has no compact form. A variable's pairs are found on demand, in time
// linear in the formula, and kept. The formula must not change meanwhile.
type ResolutionPaths struct {
	order
	clauses *formula.Clauses
	occurs  occurs.Lists

	// column numbers each player's variables, for the rows of the other's.
	column   []uint32
	players  [2][]formula.Var
	rows     []atomic.Pointer[row]
	complete atomic.Bool
	searches sync.Pool
}

// row has a bit for each opposing variable that forms a pair with its own.
type row []uint64

// NewResolutionPaths prepares the scheme of a valid formula.
func NewResolutionPaths(f *formula.CNF, options Options) *ResolutionPaths {
	r := &ResolutionPaths{
		order: newOrder(&f.Header, options), clauses: &f.Clauses, occurs: occurrences(f),
		column: make([]uint32, f.MaxVar+1), rows: make([]atomic.Pointer[row], f.MaxVar+1),
	}
	for _, block := range r.prefix {
		own := &r.players[block.Quantifier]
		for i, v := range block.Vars {
			r.column[v] = uint32(len(*own) + i)
		}
		*own = append(*own, block.Vars...)
	}
	return r
}

func (r *ResolutionPaths) rowOf(v formula.Var) row {
	if known := r.rows[v].Load(); known != nil {
		return *known
	}
	search, isSpare := r.searches.Get().(*widestPaths)
	if !isSpare {
		search = newWidestPaths(r)
	}
	defer r.searches.Put(search)
	search.from(v)
	opponents := r.players[r.depth[v].Quantifier().Opponent()]
	pairs := make(row, len(opponents)/64+1)
	for column, w := range opponents {
		if search.pairWidth(w) > min(r.depth[v], r.depth[w]) {
			pairs[column/64] |= 1 << (column % 64)
		}
	}
	r.rows[v].Store(&pairs)
	return pairs
}

// Known reports whether the pairs of v have been found already. If that holds
// for one of its arguments, Depends answers at once.
func (r *ResolutionPaths) Known(v formula.Var) bool { return r.shows(v) && r.rows[v].Load() != nil }

// Depends implements [Relation]. If it has to search, it finds inner's pairs.
func (r *ResolutionPaths) Depends(outer, inner formula.Var) bool {
	if !r.mayDepend(outer, inner) {
		return false
	}
	if r.Known(outer) {
		return r.paired(outer, inner)
	}
	return r.paired(inner, outer)
}

// paired looks w up in the row of v.
func (r *ResolutionPaths) paired(v, w formula.Var) bool {
	return r.rowOf(v)[r.column[w]/64]>>(r.column[w]%64)&1 == 1
}

// partnerTest spares v a search of its own once all its opponents have rows.
func (r *ResolutionPaths) partnerTest(v formula.Var) func(formula.Var) bool {
	if r.complete.Load() && !r.Known(v) {
		return func(w formula.Var) bool { return r.paired(w, v) }
	}
	return func(w formula.Var) bool { return r.paired(v, w) }
}

// Dependents implements [Relation].
func (r *ResolutionPaths) Dependents(outer formula.Var) []formula.Var {
	return r.after(outer, r.partnerTest(outer))
}

// Dependencies implements [Relation].
func (r *ResolutionPaths) Dependencies(inner formula.Var) []formula.Var {
	return r.before(inner, r.partnerTest(inner))
}

// Count implements [Relation]. It finds all pairs, on all cores, so that later
// questions need no search. Each pair has a variable of each player, so it
// searches from the variables of the player with fewer.
func (r *ResolutionPaths) Count(ctx context.Context) (int64, error) {
	sources := r.players[formula.Forall]
	if len(r.players[formula.Exists]) < len(sources) {
		sources = r.players[formula.Exists]
	}
	var pairs atomic.Int64
	workers := pool.New().WithMaxGoroutines(runtime.GOMAXPROCS(0))
	for _, v := range sources {
		if ctx.Err() != nil {
			break
		}
		workers.Go(func() {
			count := 0
			for _, word := range r.rowOf(v) {
				count += bits.OnesCount64(word)
			}
			pairs.Add(int64(count))
		})
	}
	workers.Wait()
	if err := ctx.Err(); err != nil {
		return 0, err
	}
	r.complete.Store(true)
	return pairs.Load(), nil
}
