package depscheme

import (
	"context"
	"math/bits"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/sourcegraph/conc"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
)

// ResolutionPaths is a scheme that a [Rule] defines, by default the reflexive
// resolution-path scheme.
//
// It has no compact form. A variable's pairs are found on demand, in time
// linear in the formula, and kept. The formula must not change meanwhile.
type ResolutionPaths struct {
	order
	rule Rule
	// inward has the paths of the pairs in which a universal variable is the outer
	// one, and outward those of the others. Most rules make no difference.
	inward, outward *searches
	// spelling, if set, turns the literals of a circuit's encoding into its own.
	spelling []formula.Lit

	// column numbers each player's variables, for the rows of the other's.
	column   []uint32
	players  [2][]formula.Var
	rows     []atomic.Pointer[row]
	complete atomic.Bool
}

// row has a bit for each opposing variable that forms a pair with its own.
type row []uint64

// searches keeps the floods of a graph between uses.
type searches struct {
	*graph
	idle sync.Pool
}

// NewResolutionPaths prepares the reflexive resolution-path scheme of a valid formula.
func NewResolutionPaths(f *formula.CNF, options Options) *ResolutionPaths {
	return NewPaths(f, Reflexive, options)
}

// NewPaths prepares any rule's scheme of a valid formula.
func NewPaths(f *formula.CNF, rule Rule, options Options) *ResolutionPaths {
	r := &ResolutionPaths{
		order: newOrder(&f.Header, options), rule: rule,
		column: make([]uint32, f.MaxVar+1), rows: make([]atomic.Pointer[row], f.MaxVar+1),
	}
	r.inward = &searches{graph: newGraph(f, rule, r.depth)}
	r.outward = r.inward
	if rule.isForUniversals() {
		reflexive := *r.inward.graph
		reflexive.rule = Reflexive
		r.outward = &searches{graph: &reflexive}
	}
	if rule == TautologyFree {
		r.inward.graph = r.outward.tautologyFree()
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

// hasRow reports whether a search can start from v.
func (r *ResolutionPaths) hasRow(v formula.Var) bool {
	return r.shows(v) && (r.isUniversal(v) || !r.rule.isForUniversals())
}

func (r *ResolutionPaths) rowOf(v formula.Var) row {
	if !r.Known(v) {
		r.findRows([]formula.Var{v}, effort.Watch(context.Background()))
	}
	return *r.rows[v].Load()
}

// findRows takes a batch of one player's variables, in prefix order. It keeps nothing
// if watch is spent before it is done.
func (r *ResolutionPaths) findRows(batch []formula.Var, watch *effort.Meter) {
	b := rowBatch{ResolutionPaths: r, vars: batch, watch: watch, opponents: r.players[r.depth[batch[0]].Quantifier().Opponent()]}
	for range batch {
		b.found = append(b.found, make(row, len(b.opponents)/64+1))
	}
	if r.inward == r.outward {
		b.search(r.inward, true, true)
	} else {
		b.search(r.inward, true, false)
		b.search(r.outward, false, true)
	}
	if watch.Spent() {
		return
	}
	for i, v := range batch {
		r.rows[v].Store(&b.found[i])
	}
}

// Find looks for the pairs of many variables, which is much faster than to ask
// about them one by one. It uses all cores.
func (r *ResolutionPaths) Find(ctx context.Context, vars []formula.Var) error {
	var missing [2][]formula.Var
	for _, v := range vars {
		if r.hasRow(v) && !r.Known(v) {
			q := r.depth[v].Quantifier()
			missing[q] = append(missing[q], v)
		}
	}
	var batches [][]formula.Var
	for _, own := range missing {
		batches = slices.AppendSeq(batches, slices.Chunk(r.sorted(own), batchSize))
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	var taken atomic.Int64
	work := func(watch *effort.Meter) {
		for next := taken.Add(1); next <= int64(len(batches)) && !watch.SpentAfter(len(r.rows)); next = taken.Add(1) {
			r.findRows(batches[next-1], watch)
		}
	}
	var others conc.WaitGroup
	for range min(runtime.GOMAXPROCS(0), len(batches)) - 1 {
		others.Go(func() { work(effort.Aside(ctx)) })
	}
	work(effort.Watch(ctx))
	others.Wait()
	return ctx.Err()
}

// Known reports whether the pairs of v have been found already. If that holds
// for one of its arguments, Depends answers at once.
func (r *ResolutionPaths) Known(v formula.Var) bool { return r.shows(v) && r.rows[v].Load() != nil }

// Depends implements [Relation]. If it has to search, it finds inner's pairs, or
// under TautologyFree and UniversalPure those of the universal variable.
func (r *ResolutionPaths) Depends(outer, inner formula.Var) bool {
	if !r.mayDepend(outer, inner) {
		return false
	}
	if r.Known(outer) || !r.hasRow(inner) {
		return r.paired(outer, inner)
	}
	return r.paired(inner, outer)
}

// paired looks w up in the row of v.
func (r *ResolutionPaths) paired(v, w formula.Var) bool {
	return r.rowOf(v)[r.column[w]/64]>>(r.column[w]%64)&1 == 1
}

// partnerTest returns the test for a pair with v. Once all opponents have rows, it reads
// those, so that v needs no search.
func (r *ResolutionPaths) partnerTest(v formula.Var) func(formula.Var) bool {
	if r.shows(v) && !r.hasRow(v) && !r.complete.Load() {
		_, _ = r.Count(context.Background()) // It fails only if its context ends.
	}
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
// searches from the variables of the player with fewer, if the rule lets it.
func (r *ResolutionPaths) Count(ctx context.Context) (pairs int64, _ error) {
	sources := r.players[formula.Forall]
	if len(r.players[formula.Exists]) < len(sources) && !r.rule.isForUniversals() {
		sources = r.players[formula.Exists]
	}
	if err := r.Find(ctx, sources); err != nil {
		return 0, err
	}
	r.complete.Store(true)
	for _, v := range sources {
		for _, word := range r.rowOf(v) {
			pairs += int64(bits.OnesCount64(word))
		}
	}
	return pairs, nil
}
