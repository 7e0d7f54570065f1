package depscheme

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/internal/testkit/brute"
	"github.com/qpipe/qpipe/internal/testkit/sample"
	"github.com/qpipe/qpipe/parse"
)

// naive follows the definitions word for word.
type naive struct {
	depth   []formula.Depth
	clauses [][]formula.Lit
}

func newNaive(f *formula.CNF) naive {
	n := naive{depth: f.Prefix.Depths(f.MaxVar)}
	for clause := range f.Clauses.All() {
		if clause, isTautology := formula.Normalize(slices.Clone(clause)); !isTautology {
			n.clauses = append(n.clauses, clause)
		}
	}
	return n
}

func (n naive) trivial(x, y formula.Var) bool {
	return n.depth[x] < n.depth[y] && n.depth[x].Quantifier() != n.depth[y].Quantifier()
}

// reached returns the ends of the paths from a literal. A resolution path must
// continue with the complement; any other may keep the literal too.
func (n naive) reached(from formula.Lit, byResolution bool) map[formula.Lit]bool {
	ends := map[formula.Lit]bool{}
	for entries := []formula.Lit{from}; len(entries) > 0; entries = entries[1:] {
		for _, clause := range n.clauses {
			for _, l := range clause {
				if l == entries[0] || ends[l] || !slices.Contains(clause, entries[0]) {
					continue
				}
				ends[l] = true
				if depth := n.depth[l.Var()]; depth.Quantifier() == formula.Exists && depth > n.depth[from.Var()] {
					if entries = append(entries, l.Not()); !byResolution {
						entries = append(entries, l)
					}
				}
			}
		}
	}
	return ends
}

func (n naive) standard(x, y formula.Var) bool {
	pos, neg := n.reached(x.Pos(), false), n.reached(x.Neg(), false)
	return n.trivial(x, y) && (pos[y.Pos()] || pos[y.Neg()] || neg[y.Pos()] || neg[y.Neg()])
}

func (n naive) rrs(x, y formula.Var) bool {
	pos, neg := n.reached(x.Pos(), true), n.reached(x.Neg(), true)
	return n.trivial(x, y) && (pos[y.Pos()] && neg[y.Neg()] || pos[y.Neg()] && neg[y.Pos()])
}

func requireEqual(t *testing.T, f *formula.CNF, r Relation, want func(x, y formula.Var) bool) {
	t.Helper()
	var vars []formula.Var
	for _, block := range f.Prefix {
		vars = append(vars, block.Vars...)
	}
	var pairs int64
	dependents, dependencies := map[formula.Var][]formula.Var{}, map[formula.Var][]formula.Var{}
	for _, x := range vars {
		for _, y := range vars {
			if want(x, y) {
				pairs++
				dependents[x], dependencies[y] = append(dependents[x], y), append(dependencies[y], x)
			}
		}
	}
	// Counting fills the cache of rrs, so check both before and after it.
	for round := range 2 {
		for _, v := range vars[:len(vars)*(round+1)/2] {
			require.Equal(t, dependents[v], r.Dependents(v), "dependents of %d\n%v", v, sample.Text{Formula: f})
			require.Equal(t, dependencies[v], r.Dependencies(v), "dependencies of %d\n%v", v, sample.Text{Formula: f})
			for _, w := range vars {
				require.Equal(t, slices.Contains(dependents[v], w), r.Depends(v, w))
			}
		}
		count, err := r.Count(t.Context())
		require.NoError(t, err)
		require.Equal(t, pairs, count, "%v", sample.Text{Formula: f})
	}
}

// sparse draws formulas that fall into several components.
func sparse(random *rand.Rand) *formula.CNF {
	if random.IntN(3) == 0 {
		return sample.CNF(random)
	}
	vars := 5 + random.IntN(9)
	return instance.RandomCNF(random, instance.Shape{Vars: vars, Blocks: 2 + random.IntN(7), Size: 2 + random.IntN(vars), Width: 3})
}

func TestSchemesFollowTheirDefinitions(t *testing.T) {
	sample.Each(t, 600, func(random *rand.Rand) {
		f := sparse(random)
		n := newNaive(f)
		trivial, standard, rrs := Trivial(f), NewStandard(f, Options{}), NewResolutionPaths(f, Options{})
		requireEqual(t, f, trivial, n.trivial)
		requireEqual(t, f, standard, n.standard)
		requireEqual(t, f, rrs, n.rrs)
		requireEqual(t, f, Listed(f, func(yield func(x, y formula.Var) bool) {
			for x := range f.MaxVar + 1 {
				for _, y := range rrs.Dependents(x) {
					yield(x, y)
				}
			}
		}), rrs.Depends)
		for v := range f.MaxVar + 1 {
			require.Subset(t, trivial.Dependents(v), standard.Dependents(v))
			require.Subset(t, standard.Dependents(v), rrs.Dependents(v))
		}
	})
}

func TestHiddenVariablesOnlyConnect(t *testing.T) {
	sample.Each(t, 200, func(random *rand.Rand) {
		f := sparse(random)
		last := f.Prefix[len(f.Prefix)-1]
		if last.Quantifier == formula.Forall {
			return
		}
		n, options := newNaive(f), Options{Hidden: last.Vars[random.IntN(len(last.Vars)):]}
		shown := func(y formula.Var) bool { return !slices.Contains(options.Hidden, y) }
		requireEqual(t, f, NewStandard(f, options), func(x, y formula.Var) bool { return shown(y) && n.standard(x, y) })
		requireEqual(t, f, NewResolutionPaths(f, options), func(x, y formula.Var) bool { return shown(y) && n.rrs(x, y) })
	})
}

func TestCountOverLargeComponents(t *testing.T) {
	sample.Each(t, 20, func(random *rand.Rand) {
		// Four inner variables each gather their own universal ones.
		f := &formula.CNF{Header: formula.Header{MaxVar: 424}}
		for v := formula.Var(1); v <= f.MaxVar; v++ {
			f.Prefix = f.Prefix.Append(formula.Quantifier(min(v/21, 1)-v/421), v)
		}
		for range 600 {
			f.Clauses.Add(formula.Var(21+random.IntN(400)).Pos(), formula.Var(421+random.IntN(4)).Pos())
		}
		for range 40 {
			f.Clauses.Add(formula.Var(1+random.IntN(20)).Pos(), formula.Var(421+random.IntN(4)).Pos())
		}
		s, want := NewStandard(f, Options{}), 0
		for v := range f.MaxVar + 1 {
			want += len(s.Dependents(v))
		}
		count, err := s.Count(t.Context())
		require.NoError(t, err)
		require.EqualValues(t, want, count)
	})
}

func TestReorderKeepsDependenciesAndTruth(t *testing.T) {
	sample.Each(t, 3000, func(random *rand.Rand) {
		f := sparse(random)
		s, reordered := NewStandard(f, Options{}), *f
		reordered.Prefix = s.Reorder()
		require.NoError(t, reordered.Validate())
		require.Subset(t, reordered.Prefix.Outermost().Vars, f.Prefix.Outermost().Vars)
		order := Trivial(&reordered)
		for v := range f.MaxVar + 1 {
			require.Subset(t, order.Dependents(v), s.Dependents(v), "%v", sample.Text{Formula: f})
		}
		require.Equal(t, brute.Verdict(f), brute.Verdict(&reordered))
	})
}

func read(t *testing.T, text string) *formula.CNF {
	t.Helper()
	f, err := parse.Read(t.Context(), strings.NewReader(text), parse.Options{})
	require.NoError(t, err)
	return f.(*formula.CNF)
}

// Figure 1 of Lonsing and Biere, "Efficiently Representing Existential
// Dependency Sets for Expansion-based QBF Solvers".
func TestWorkedExampleOfTheCForest(t *testing.T) {
	s := NewStandard(read(t, `a 1 2 0  e 3 4 5 0  a 6 7 0  e 8 9 10 0  a 11 0  e 12 13 14 0
		2 5 9 0  5 9 14 0  3 8 12 0  4 7 10 0  4 12 13 0  1 6 8 13 0  11 12 0`), Options{})
	for x, want := range map[formula.Var][]formula.Var{1: {3, 4, 8, 10, 12, 13}, 2: {5, 9, 14}, 6: {8, 12, 13}, 7: {10}, 11: {12, 13}} {
		assert.Equal(t, want, s.Dependents(x))
	}
	assert.Equal(t, s.class[3], s.class[4])
	assert.Equal(t, s.class[12], s.class[13])
	assert.Equal(t, []node{s.class[3]}, s.h.At(1))
	assert.Equal(t, []node{s.class[8]}, s.h.At(6))
	assert.Equal(t, s.class[8], s.parent[s.class[13]])
}

// chain links n variables in a row, so that nearly all pairs are dependent.
func chain(n, blocks int) *formula.CNF {
	f := &formula.CNF{Header: formula.Header{MaxVar: formula.Var(n)}}
	var lits [2][]formula.Lit
	for i := range n {
		q := formula.Depth(blocks - i*blocks/n).Quantifier()
		f.Prefix, lits[q] = f.Prefix.Append(q, formula.Var(i+1)), append(lits[q], formula.Var(i+1).Pos())
	}
	e, u := lits[formula.Exists], lits[formula.Forall]
	for i := 1; i < len(e); i++ {
		f.Clauses.Add(e[i-1].Not(), u[i%len(u)], e[i])
		f.Clauses.Add(e[i-1], u[i%len(u)].Not(), e[i].Not())
	}
	return f
}

func BenchmarkStandardCount(b *testing.B) {
	for _, perBlock := range []string{"half", "one"} {
		for _, n := range []int{100_000, 1_000_000} {
			b.Run(fmt.Sprintf("block=%s/vars=%d", perBlock, n), func(b *testing.B) {
				f := chain(n, map[string]int{"half": 2, "one": n}[perBlock])
				b.ReportAllocs()
				for b.Loop() {
					pairs, err := NewStandard(f, Options{}).Count(b.Context())
					require.NoError(b, err)
					require.Greater(b, pairs, int64(n)*int64(n)/5)
				}
			})
		}
	}
}

// BenchmarkOneVariable sets one variable's rrs dependencies beside parsing.
func BenchmarkOneVariable(b *testing.B) {
	f := chain(200_000, 20)
	text := sample.Text{Formula: f}.String()
	b.Run("parse", func(b *testing.B) {
		for b.Loop() {
			_, err := parse.Read(b.Context(), strings.NewReader(text), parse.Options{})
			require.NoError(b, err)
		}
	})
	b.Run("rrs", func(b *testing.B) {
		for b.Loop() {
			require.NotEmpty(b, NewResolutionPaths(f, Options{}).Dependencies(f.MaxVar))
		}
	})
}
