package session

import (
	"context"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/internal/portfolio"
	"github.com/qpipe/qpipe/internal/testkit/brute"
	"github.com/qpipe/qpipe/internal/testkit/sample"
	"github.com/qpipe/qpipe/solve"
)

// randomRelation makes inputs of up to four variables, and outputs of the others.
func randomRelation(t *testing.T, random *rand.Rand) formula.Formula {
	f := smallPrenex(t, random)
	var sides [2][]formula.Var
	for _, block := range f.Head().Prefix {
		for _, v := range block.Vars {
			q := formula.Exists
			if len(sides[formula.Forall]) < 4 && random.IntN(3) > 0 {
				q = formula.Forall
			}
			sides[q] = append(sides[q], v)
		}
	}
	f.Head().Prefix = formula.Prefix{}.Append(formula.Forall, sides[formula.Forall]...).Append(formula.Exists, sides[formula.Exists]...)
	return f
}

// isRight tries each input, and counts those within the domain and those outside.
func isRight(f formula.Formula, s *formula.Synthesis) (_ bool, counts map[bool]int) {
	inputs, counts := varsOf(f, formula.Forall), map[bool]int{}
	for bits := range 1 << len(inputs) {
		var play []formula.Lit
		values := map[string]bool{}
		for i, v := range inputs {
			play, values[f.LitName(v.Pos())] = append(play, v.Pos().NotIf(bits>>i&1 == 0)), bits>>i&1 == 1
		}
		answer, isInDomain := s.Answer(values)
		if isInDomain != (brute.Verdict(f, play...) == formula.True) {
			return false, nil
		}
		for _, v := range varsOf(f, formula.Exists) {
			play = append(play, v.Pos().NotIf(!answer[f.LitName(v.Pos())]))
		}
		if isInDomain && brute.Verdict(f, play...) != formula.True {
			return false, nil
		}
		counts[isInDomain]++
	}
	return true, counts
}

func TestFunctionsAndTheirDomainAgreeWithBruteForce(t *testing.T) {
	t.Parallel()
	partial := 0
	sample.Each(t, 2000, func(random *rand.Rand) {
		f := randomRelation(t, random)
		result, s, err := Synthesize(t.Context(), f, portfolio.Options{Verify: true})
		require.NoError(t, err, "%v", sample.Text{Formula: f})
		right, counts := isRight(f, s)
		require.True(t, right, "%v", sample.Text{Formula: f})
		require.Equal(t, counts[false] == 0, result.Verdict == formula.True)
		if len(counts) == 2 {
			partial++
		}
	})
	assert.Greater(t, partial, 600)
}

func TestEachMethodOfSynthesisAgreesWithBruteForce(t *testing.T) {
	t.Parallel()
	sample.Each(t, 400, func(random *rand.Rand) {
		f, options := randomRelation(t, random), portfolio.Options{Solve: solve.Options{Strategy: true}}
		routes, forms := synthesisRoutes(f, options)
		for i := range routes {
			found, err := portfolio.Race(t.Context(), routes[i:i+1], options, nil)
			require.NoError(t, err)
			right, _ := isRight(f, withDomain(t.Context(), f, forms[0].Formula.(*formula.Circuit), found.Strategy))
			require.True(t, right, "route %d\n%v", i, sample.Text{Formula: f})
		}
	})
}

func TestTheCheckOfFunctionsAgreesWithBruteForce(t *testing.T) {
	t.Parallel()
	outcomes := map[bool]int{}
	sample.Each(t, 400, func(random *rand.Rand) {
		f := randomRelation(t, random)
		_, s, err := Synthesize(t.Context(), f, portfolio.Options{})
		require.NoError(t, err)
		spoiled, outputs := &s.Domain, s.Functions.Outputs
		if at := random.IntN(2*len(outputs) + 1); at < len(outputs) {
			spoiled = &outputs[at].Signal
		}
		*spoiled = formula.Signal(random.IntN(2 * (1 + len(s.Functions.Inputs) + len(s.Functions.Gates))))
		right, _ := isRight(f, s)
		if err := certify.CheckSynthesis(t.Context(), f, s, certify.Options{}); right {
			require.NoError(t, err)
		} else {
			require.ErrorIs(t, err, certify.ErrLoses)
		}
		outcomes[right]++
	})
	assert.Greater(t, min(outcomes[true], outcomes[false]), 60)
}

func TestSynthesisNeedsARelationAndTime(t *testing.T) {
	_, _, err := Synthesize(t.Context(), instance.CR(2), portfolio.Options{})
	require.ErrorIs(t, err, certify.ErrNoRelation)

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	result, s, err := Synthesize(ctx, readText(t, "p cnf 2 2\na 1 0\ne 2 0\n1 2 0\n1 -2 0\n"), portfolio.Options{})
	require.NoError(t, err)
	assert.Equal(t, formula.Unknown, result.Verdict)
	assert.Nil(t, s)
}
