package depscheme

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/internal/sat"
	"github.com/qpipe/qpipe/internal/testkit/brute"
	"github.com/qpipe/qpipe/internal/testkit/sample"
)

var rules = []Rule{Reflexive, TautologyFree, UniversalPure, AnyPolarity}

func (n naive) links(x formula.Var, l formula.Lit) bool {
	return n.depth[l.Var()].Quantifier() == formula.Exists && n.depth[l.Var()] > n.depth[x]
}

func (n naive) clash(a, b []formula.Lit) bool {
	return slices.ContainsFunc(a, func(l formula.Lit) bool { return n.depth[l.Var()] == 1 && slices.Contains(b, l.Not()) })
}

// tautologyFree looks for one sequence of clauses, from u through y to ¬u.
func (n naive) tautologyFree(u, y formula.Var) bool {
	type state struct {
		clause    int
		entry     formula.Lit
		hasPassed bool
	}
	var pending []state
	for id, clause := range n.clauses {
		if slices.Contains(clause, u.Pos()) {
			pending = append(pending, state{clause: id})
		}
	}
	for seen := map[state]bool{}; len(pending) > 0; pending = pending[1:] {
		at := pending[0]
		if at.hasPassed && slices.Contains(n.clauses[at.clause], u.Neg()) {
			return true
		}
		for _, p := range n.clauses[at.clause] {
			for id, clause := range n.clauses {
				next := state{id, p.Not(), at.hasPassed || p.Var() == y}
				if n.links(u, p) && p.Var() != at.entry.Var() && slices.Contains(clause, p.Not()) && !n.clash(n.clauses[at.clause], clause) && !seen[next] {
					seen[next], pending = true, append(pending, next)
				}
			}
		}
	}
	return false
}

func (n naive) universalPure(u, y formula.Var) bool {
	reached := func(l formula.Lit) map[formula.Lit]bool {
		without := slices.DeleteFunc(slices.Clone(n.clauses), func(clause []formula.Lit) bool { return slices.Contains(clause, l.Not()) })
		return naive{n.depth, without}.reached(l, true)
	}
	pos, neg := reached(u.Pos()), reached(u.Neg())
	return pos[y.Pos()] && neg[y.Neg()] || pos[y.Neg()] && neg[y.Pos()]
}

func (n naive) by(rule Rule) func(x, y formula.Var) bool {
	return func(x, y formula.Var) bool {
		switch {
		case !n.trivial(x, y):
			return false
		case rule == AnyPolarity:
			return n.standard(x, y)
		case rule == Reflexive || n.depth[x].Quantifier() == formula.Exists:
			return n.rrs(x, y)
		case rule == TautologyFree:
			return n.tautologyFree(x, y)
		}
		return n.universalPure(x, y)
	}
}

// tangled draws formulas on which the rules often differ.
func tangled(random *rand.Rand) *formula.CNF {
	if random.IntN(4) == 0 {
		return sparse(random)
	}
	f := instance.RandomCNF(random, instance.Shape{Vars: 7 + random.IntN(5), Blocks: 3 + 2*random.IntN(2)})
	pick := func(block int) formula.Lit {
		vars := f.Prefix[block].Vars
		return vars[random.IntN(len(vars))].Pos().NotIf(random.IntN(2) == 0)
	}
	for range 4 + random.IntN(int(f.MaxVar)) {
		universal := 1 + 2*random.IntN(len(f.Prefix)/2)
		clause := []formula.Lit{pick(universal + 1)}
		for _, block := range []int{0, universal, len(f.Prefix) - 1} {
			if random.IntN(3) > 0 {
				clause = append(clause, pick(block))
			}
		}
		f.Clauses.Add(clause...)
	}
	return f
}

func count(t *testing.T, r Relation) int64 {
	t.Helper()
	pairs, err := r.Count(t.Context())
	require.NoError(t, err)
	return pairs
}

func TestRulesFollowTheirDefinitions(t *testing.T) {
	stronger := map[Rule]int{}
	sample.Each(t, 600, func(random *rand.Rand) {
		f := tangled(random)
		n, reflexive := newNaive(f), count(t, NewResolutionPaths(f, Options{}))
		for _, rule := range rules {
			r := NewPaths(f, rule, Options{})
			requireEqual(t, f, r, n.by(rule))
			if count(t, r) < reflexive {
				stronger[rule]++
			}
		}
	})
	assert.Greater(t, stronger[TautologyFree], 20)
	assert.Greater(t, stronger[UniversalPure], 20)
}

func TestBatchesAgreeWithSingleSearches(t *testing.T) {
	sample.Each(t, 10, func(random *rand.Rand) {
		f := instance.RandomCNF(random, instance.Shape{Vars: 240, Blocks: 2 + random.IntN(60), Size: 150 + random.IntN(200), Width: 3})
		for _, rule := range rules {
			single, batched := NewPaths(f, rule, Options{}), NewPaths(f, rule, Options{})
			require.Positive(t, count(t, batched))
			for u := range f.MaxVar + 1 {
				if single.shows(u) && single.isUniversal(u) {
					require.Equal(t, single.Dependents(u), batched.Dependents(u))
					require.Equal(t, single.Dependencies(u), batched.Dependencies(u))
				}
			}
		}
	})
}

// verdictUnder decides f with the dependency sets of r in place of its prefix. Each
// entry of each Skolem function's table is a variable of a SAT solver.
func verdictUnder(f *formula.CNF, r Relation, isFree func(formula.Var) bool) formula.Verdict {
	type entry struct {
		v    formula.Var
		read int
	}
	solver, entries := sat.New(effort.Allow(context.Background(), effort.Unlimited)), map[entry]formula.Var{}
	bit, sets, universals := make([]int, f.MaxVar+1), make([]int, f.MaxVar+1), 0
	for _, block := range f.Prefix {
		for _, v := range block.Vars {
			if block.Quantifier == formula.Forall {
				bit[v] = 1 << universals
				universals++
			} else if isFree(v) {
				sets[v] = -1
			}
			for _, u := range r.Dependencies(v) {
				sets[v] |= bit[u]
			}
		}
	}
	for play := range 1 << universals {
		for clause := range f.Clauses.All() {
			var instance []formula.Lit
			for _, l := range clause {
				if at := (entry{l.Var(), play & sets[l.Var()]}); bit[l.Var()] == 0 {
					if entries[at] == 0 {
						entries[at] = solver.NewVar()
					}
					instance = append(instance, entries[at].Pos().NotIf(l.Negated()))
				}
			}
			if !slices.ContainsFunc(clause, func(l formula.Lit) bool { return bit[l.Var()] != 0 && (play&bit[l.Var()] == 0) == l.Negated() }) {
				solver.Add(instance...)
			}
		}
	}
	return solver.Solve()
}

func TestSkolemFunctionsNeedOnlyTheRulesPairs(t *testing.T) {
	needsPairs := 0
	none := func(formula.Var) bool { return false }
	sample.Each(t, 3000, func(random *rand.Rand) {
		f := tangled(random)
		want := brute.Verdict(f)
		for _, rule := range rules {
			require.Equal(t, want, verdictUnder(f, NewPaths(f, rule, Options{}), none), "rule %d\n%v", rule, sample.Text{Formula: f})
		}
		if verdictUnder(f, Listed(f, func(func(x, y formula.Var) bool) {}), none) != want {
			needsPairs++
		}
	})
	assert.Greater(t, needsPairs, 50)
}

func TestWhyGivesThePathsOfTheDefinition(t *testing.T) {
	sample.Each(t, 150, func(random *rand.Rand) {
		f := tangled(random)
		for _, rule := range rules {
			r := NewPaths(f, rule, Options{})
			for x := range f.MaxVar + 1 {
				for y := range f.MaxVar + 1 {
					paths := r.Why(x, y)
					require.Equal(t, r.Depends(x, y), paths != nil, "rule %d, %d %d\n%v", rule, x, y, sample.Text{Formula: f})
					if paths != nil {
						requirePaths(t, f, rule, x, y, paths)
					}
				}
			}
		}
	})
}

func requirePaths(t *testing.T, f *formula.CNF, rule Rule, x, y formula.Var, paths [][]Step) {
	t.Helper()
	n := newNaive(f)
	if rule.isForUniversals() && n.depth[x].Quantifier() == formula.Exists {
		rule = Reflexive
	}
	last := func(path []Step) Step { return path[len(path)-1] }
	for _, path := range paths {
		require.True(t, path[0].Entry.Var() == x && last(path).Exit.Var() == y)
		for i, step := range path {
			require.True(t, slices.Equal(f.Clauses.At(step.Clause), step.Lits))
			require.True(t, step.Entry != step.Exit && slices.Contains(step.Lits, step.Entry) && slices.Contains(step.Lits, step.Exit))
			require.False(t, rule == UniversalPure && slices.Contains(step.Lits, path[0].Entry.Not()))
			if i > 0 {
				before := path[i-1]
				require.True(t, n.links(x, step.Entry) && (before.Exit == step.Entry.Not() || rule == AnyPolarity && before.Exit == step.Entry))
				require.False(t, rule == TautologyFree && n.clash(before.Lits, step.Lits))
			}
		}
	}
	if rule != AnyPolarity {
		require.Len(t, paths, 2)
		require.True(t, paths[0][0].Entry == paths[1][0].Entry.Not() && last(paths[0]).Exit == last(paths[1]).Exit.Not())
		require.False(t, rule == TautologyFree && n.clash(last(paths[0]).Lits, last(paths[1]).Lits))
	}
}

func TestFamiliesSeparateTheSchemes(t *testing.T) {
	const n = 6
	for name, family := range map[string]struct {
		f *formula.CNF
		// pairs counts those of an existential variable with an earlier universal one.
		pairs map[Rule]int
	}{
		"equality":       {instance.Equality(n), map[Rule]int{AnyPolarity: n * n, Reflexive: 0, TautologyFree: 0, UniversalPure: 0}},
		"twin-equality":  {instance.TwinEquality(n), map[Rule]int{AnyPolarity: n*n + n, Reflexive: n*n + n, TautologyFree: 0, UniversalPure: n*n + n}},
		"bridged-parity": {instance.BridgedParity(n), map[Rule]int{AnyPolarity: 2*n - 1, Reflexive: 2*n - 1, TautologyFree: 2*n - 1, UniversalPure: 1}},
	} {
		pairs := map[Rule]int{}
		for _, rule := range rules {
			r := NewPaths(family.f, rule, Options{})
			for _, u := range family.f.Prefix[1].Vars {
				pairs[rule] += len(r.Dependents(u))
			}
		}
		assert.Equal(t, family.pairs, pairs, name)
	}
	for size := 1; size <= 3; size++ {
		for _, f := range []*formula.CNF{instance.Equality(size), instance.TwinEquality(size), instance.BridgedParity(size)} {
			assert.Equal(t, formula.False, brute.Verdict(f))
		}
	}
}
