package solve

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/depscheme"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/testkit/brute"
	"github.com/qpipe/qpipe/internal/testkit/sample"
	"github.com/qpipe/qpipe/parse"
)

// modes returns every accepted combination of options, with and without the move.
func modes() (all []Options) {
	for _, name := range Engines() {
		for _, dependencies := range append(DependencyModes(), "") {
			for _, qbce := range QBCEModes() {
				mode := Options{Engine: name, Dependencies: dependencies, QBCE: qbce}
				if mode.Validate() == nil && (dependencies != "" || !name.Can(Modes)) {
					all = append(all, mode)
					mode.VerdictOnly = true
					all = append(all, mode)
				}
			}
		}
	}
	return all
}

func beFrantic(t *testing.T) { sample.Frantic(t, "qcdcl", "diagrams", "positions") }

// calmAndFrantic runs a test as tuned, and with rare maintenance made frequent.
func calmAndFrantic(t *testing.T, test func(t *testing.T)) {
	t.Run("calm", test)
	t.Run("frantic", func(t *testing.T) {
		beFrantic(t)
		test(t)
	})
}

// eachMode runs a test in each mode, in parallel. Those without the move are frantic.
func eachMode(t *testing.T, test func(*testing.T, Options)) {
	for _, isFrantic := range []bool{false, true} {
		t.Run(fmt.Sprint("frantic=", isFrantic), func(t *testing.T) {
			if isFrantic {
				beFrantic(t)
			}
			for _, mode := range modes() {
				if mode.VerdictOnly == isFrantic || isFrantic && usesDiagrams(mode) {
					t.Run(mode.String(), func(t *testing.T) {
						t.Parallel()
						test(t, mode)
					})
				}
			}
		})
	}
}

// usesDiagrams tells the modes that are slow on larger random clause sets.
func usesDiagrams(mode Options) bool { return mode.Engine == Diagrams || mode.Engine == Positions }

func mustSolve(t *testing.T, f formula.Formula, options Options) Result {
	t.Helper()
	result, err := Solve(t.Context(), f, options)
	require.NoError(t, err)
	return result
}

func TestEachModeAgreesWithBruteForce(t *testing.T) {
	eachMode(t, func(t *testing.T, mode Options) {
		sample.Each(t, 3000, func(random *rand.Rand) {
			f := sample.Small(random)
			result := mustSolve(t, f, mode)
			if mode.VerdictOnly {
				require.Equal(t, brute.Verdict(f), result.Verdict, "%v", sample.Text{Formula: f})
			} else {
				sample.RequireAnswer(t, f, result.Verdict, result.Assignment)
			}
		})
	})
}

func TestModesAgreeOnMidSizedFormulas(t *testing.T) { calmAndFrantic(t, modesAgree) }

func modesAgree(t *testing.T) {
	var restarts, trues, total int64
	sample.Each(t, 200, func(random *rand.Rand) {
		f := sample.MidSized(random)
		want := mustSolve(t, f, Options{Dependencies: Trivial}).Verdict
		for _, mode := range slices.DeleteFunc(modes(), usesDiagrams) {
			result := mustSolve(t, f, mode)
			require.Equal(t, want, result.Verdict, "%v\n%v", mode, sample.Text{Formula: f})
			restarts += result.Stats.Restarts
		}
		if total++; want == formula.True {
			trues++
		}
	})
	assert.Greater(t, restarts, total/2)
	assert.InDelta(t, 0.5, float64(trues)/float64(total), 0.25)
}

func TestFamilies(t *testing.T) {
	eachMode(t, func(t *testing.T, mode Options) {
		for n := 1; n <= 5; n++ {
			assert.Equal(t, formula.False, mustSolve(t, instance.CR(n), mode).Verdict)
			assert.Equal(t, formula.False, mustSolve(t, instance.QParity(n), mode).Verdict)
			assert.Equal(t, formula.True, mustSolve(t, instance.Phi(n), mode).Verdict)
		}
	})
}

func TestLearningRefutesCRInPolynomiallyManyConflicts(t *testing.T) {
	const n = 30
	result := mustSolve(t, instance.CR(n), Options{})
	assert.Equal(t, formula.False, result.Verdict)
	assert.Less(t, result.Stats.Clauses+result.Stats.Terms, int64(n*n*n))
}

func TestThePureSchemeRefutesBridgedParityInPolynomiallyManyConflicts(t *testing.T) {
	const n = 60
	conflicts := func(mode Dependencies) (formula.Verdict, int64) {
		s, err := New(t.Context(), instance.BridgedParity(n), Options{Dependencies: mode})
		require.NoError(t, err)
		defer s.Close()
		result := s.Run(t.Context(), 20_000_000)
		return result.Verdict, result.Stats.Clauses
	}
	verdict, learned := conflicts(LearnPure)
	assert.Equal(t, formula.False, verdict)
	assert.Less(t, learned, int64(2*n*n))
	verdict, _ = conflicts(LearnRRS)
	assert.Equal(t, formula.Unknown, verdict)
}

// Where each clause holds a universal literal, few paths are pure.
func TestThePureSchemeKeepsVerdictAndMove(t *testing.T) {
	calmAndFrantic(t, pureSchemeKeepsVerdictAndMove)
}

func pureSchemeKeepsVerdictAndMove(t *testing.T) {
	verdicts := map[formula.Verdict]int{}
	sample.Each(t, 1500, func(random *rand.Rand) {
		f := instance.RandomCNF(random, instance.Shape{Vars: 9 + random.IntN(4), Blocks: 3 + random.IntN(3)})
		pick := func(block int) formula.Lit {
			vars := f.Prefix[block].Vars
			return vars[random.IntN(len(vars))].Pos().NotIf(random.IntN(2) == 0)
		}
		for range 16 + random.IntN(24) {
			inner := len(f.Prefix) - 1 - 2*random.IntN(len(f.Prefix)/2)
			f.Clauses.Add(pick(inner), pick(inner-1), pick(len(f.Prefix)-1), pick(random.IntN(len(f.Prefix))))
		}
		result := mustSolve(t, f, Options{Dependencies: LearnPure})
		sample.RequireAnswer(t, f, result.Verdict, result.Assignment)
		verdicts[result.Verdict]++
	})
	assert.Greater(t, min(verdicts[formula.True], verdicts[formula.False]), 200)
}

func TestPausingChangesNothing(t *testing.T) {
	sample.Each(t, 100, func(random *rand.Rand) {
		f, options := sample.MidSized(random), Options{Engine: Engines()[random.IntN(len(Engines()))]}
		if usesDiagrams(options) {
			f = sample.Modest(random)
		}
		s, err := New(t.Context(), f, options)
		require.NoError(t, err)
		defer s.Close()
		var result Result
		for result.Verdict == formula.Unknown {
			result = s.Run(t.Context(), 7)
		}
		require.Equal(t, mustSolve(t, f, options), result)
	})
}

func TestCancelledSearchIsUnknown(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, engine := range Engines() {
		result, err := Solve(ctx, instance.Phi(100), Options{Engine: engine})
		require.NoError(t, err)
		assert.Equal(t, formula.Unknown, result.Verdict)
	}
}

func TestBadArgumentsAreErrors(t *testing.T) {
	_, err := Solve(t.Context(), instance.CR(2), Options{Engine: "oracle"})
	require.ErrorContains(t, err, `unknown engine "oracle"`)

	unbound := instance.CR(2)
	unbound.Prefix = unbound.Prefix[:1]
	_, err = Solve(t.Context(), unbound, Options{})
	require.ErrorContains(t, err, "not in the prefix")
}

func TestDynamicQBCEDecidesPhiWithoutLearningTerms(t *testing.T) {
	result := mustSolve(t, instance.Phi(300), Options{QBCE: QBCEDynamic})
	assert.Equal(t, formula.True, result.Verdict)
	assert.Zero(t, result.Stats.Terms)
}

// Under each value of 2 the rest is blocked on 1, but in opposite polarities.
func TestTermsDoNotRelyOnOuterBlockingLiterals(t *testing.T) {
	for _, prefix := range []string{"e 1 0 a 2 0 e 3 0", "a 4 0 e 1 0 a 2 0 e 3 0"} {
		f, err := parse.Read(t.Context(), strings.NewReader(prefix+" 2 -3 0 -2 3 0 1 3 0 -1 -3 0"), parse.Options{})
		require.NoError(t, err)
		for _, mode := range modes() {
			assert.Equal(t, formula.False, mustSolve(t, f, mode).Verdict, "%v", mode)
		}
	}
}

func TestLearnRRSLearnsNoSpuriousDependencyOfAnExistential(t *testing.T) {
	learned := 0
	sample.Each(t, 200, func(random *rand.Rand) {
		f := sample.MidSizedCNF(random)
		s, err := New(t.Context(), f, Options{Dependencies: LearnRRS, VerdictOnly: true})
		require.NoError(t, err)
		s.Run(t.Context(), effort.Unlimited)
		relation, paths, depths := s.Learned(), depscheme.NewResolutionPaths(f, depscheme.Options{}), f.Prefix.Depths(f.MaxVar)
		for v := range f.MaxVar + 1 {
			if depths[v].Quantifier() == formula.Exists {
				require.Subset(t, paths.Dependencies(v), relation.Dependencies(v))
				learned += len(relation.Dependencies(v))
			}
		}
	})
	assert.Positive(t, learned)
}

// With QPIPE_TEST_SCALE=100, this is the long run over 100,000 formulas.
func TestEnginesAgree(t *testing.T) {
	t.Parallel()
	sample.Each(t, 1000, func(random *rand.Rand) {
		f := sample.MidSized(random)
		if random.IntN(2) == 0 {
			f = sample.Small(random)
		}
		want := mustSolve(t, f, Options{Engine: QCDCL}).Verdict
		for _, mode := range []Options{{Dependencies: Standard, QBCE: QBCEDynamic}, {Engine: Abstraction}, {Engine: Expansion}} {
			require.Equal(t, want, mustSolve(t, f, mode).Verdict, "%v\n%v", mode, sample.Text{Formula: f})
		}
	})
}

// With QPIPE_TEST_SCALE=100, this too runs over 100,000 formulas.
func TestTheEnginesOnDiagramsAgreeWithTheSearch(t *testing.T) { calmAndFrantic(t, diagramsAgree) }

func diagramsAgree(t *testing.T) {
	modes := slices.DeleteFunc(modes(), func(mode Options) bool { return !usesDiagrams(mode) })
	sample.Each(t, 500, func(random *rand.Rand) {
		f, at := sample.Modest(random), 2*random.IntN(len(modes)/2)
		want := mustSolve(t, f, Options{}).Verdict
		for _, mode := range modes[at : at+2] {
			require.Equal(t, want, mustSolve(t, f, mode).Verdict, "%v\n%v", mode, sample.Text{Formula: f})
		}
	})
}

// takingTurns is a game on a heap of stones. The players take one or two in turn, and
// the first wins if it gets the last. That takes a heap that three does not divide.
func takingTurns(stones int) *formula.Circuit {
	b, head := logic.NewNetlist(formula.Var(stones)), formula.Header{}
	hasLeft, wins := make([]formula.Lit, stones+3), logic.False
	hasLeft[stones] = logic.True
	for v := formula.Var(1); int(v) <= stones; v++ {
		player := formula.Quantifier(1 - v%2)
		head.Prefix = head.Prefix.Append(player, v)
		if player == formula.Exists {
			wins = b.Add(0, formula.Or, wins, hasLeft[1], b.Add(0, formula.And, hasLeft[2], v.Pos()))
		}
		for n := 1; n <= stones; n++ {
			hasLeft[n] = b.Add(0, formula.Ite, v.Pos(), hasLeft[n+2], hasLeft[n+1])
		}
	}
	return b.Circuit(head, wins)
}

func TestPositionsAreSolvedOnce(t *testing.T) {
	for stones, want := range map[int]formula.Verdict{18: formula.False, 19: formula.True, 60: formula.False, 61: formula.True, 62: formula.True} {
		f := takingTurns(stones)
		result := mustSolve(t, f, Options{Engine: Positions, Strategy: stones < 20})
		assert.Equal(t, want, result.Verdict)
		assert.Less(t, result.Stats.Decisions, int64(stones*stones))
		if result.Strategy != nil {
			assert.NoError(t, certify.Check(t.Context(), f, result.Strategy, certify.Options{}))
		}
	}
}
