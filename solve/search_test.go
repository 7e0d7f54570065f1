package solve

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/internal/testkit/sample"
	"github.com/qpipe/qpipe/parse"
)

// eachSearchMode runs a check on small and mid-sized formulas in each mode.
func eachSearchMode(t *testing.T, seeds int, check func(*testing.T, formula.Formula, Options)) {
	eachMode(t, func(t *testing.T, mode Options) {
		if !mode.Engine.Can(Modes) {
			return
		}
		sample.Each(t, seeds, func(random *rand.Rand) {
			for range 4 {
				check(t, sample.Small(random), mode)
			}
			check(t, sample.MidSized(random), mode)
		})
		for n := 1; n <= 4; n++ {
			check(t, instance.CR(n), mode)
			check(t, instance.QParity(n), mode)
			check(t, instance.Phi(n), mode)
		}
	})
}

func requireStrategy(t *testing.T, f formula.Formula, mode Options) {
	t.Helper()
	mode.Strategy = true
	result := mustSolve(t, f, mode)
	require.Equal(t, result.Verdict, result.Strategy.Verdict)
	require.NoError(t, certify.Check(t.Context(), f, result.Strategy, certify.Options{}), "%v", sample.Text{Formula: f})
}

func TestTheSearchGivesWinningStrategies(t *testing.T) { eachSearchMode(t, 40, requireStrategy) }

// Sparse clauses under many blocks are blocked often, and on all levels.
func TestStrategiesRepairBlockedClauses(t *testing.T) { calmAndFrantic(t, strategiesRepair) }

func strategiesRepair(t *testing.T) {
	sample.Each(t, 300, func(random *rand.Rand) {
		vars := 12 + random.IntN(30)
		f := instance.RandomCNF(random, instance.Shape{Vars: vars, Blocks: 2 + random.IntN(9), Size: 2*vars + random.IntN(2*vars), Width: 4})
		if random.IntN(2) == 0 {
			f = sample.MidSizedCNF(random)
		}
		requireStrategy(t, f, Options{Dependencies: Standard, QBCE: QBCEDynamic})
	})
}

func TestCertifiableNamesWhatItLeavesOut(t *testing.T) {
	asked := Options{Dependencies: Standard, QBCE: QBCEDynamic}
	nearest, leftOut := asked.Certifiable()
	assert.Equal(t, asked, nearest)
	assert.Empty(t, leftOut)

	asked.Strategy = true
	nearest, leftOut = asked.Certifiable()
	assert.Equal(t, "qcdcl (dependencies trivial, qbce dynamic)", nearest.String())
	assert.Equal(t, []string{"the standard dependency scheme"}, leftOut)

	nearest, leftOut = Options{QBCE: QBCEDynamic, Proof: io.Discard}.Certifiable()
	assert.Equal(t, "qcdcl (dependencies trivial, qbce off)", nearest.String())
	assert.Equal(t, []string{"QBCE"}, leftOut)
}

func requireProof(t *testing.T, f formula.Formula, mode Options) *certify.Proof {
	t.Helper()
	var trace bytes.Buffer
	mode.Proof = &trace
	result, text := mustSolve(t, f, mode), trace.String()
	proof, err := certify.CheckProof(t.Context(), f, &trace, certify.Options{})
	require.NoError(t, err, "%v\n%s", sample.Text{Formula: f}, text)
	require.Equal(t, result.Verdict, proof.Strategy.Verdict)
	return proof
}

func TestTracesPassTheChecker(t *testing.T) {
	eachSearchMode(t, 30, func(t *testing.T, f formula.Formula, mode Options) {
		requireProof(t, f, mode)
	})
}

func TestATraceAndAStrategyGoTogether(t *testing.T) {
	beFrantic(t)
	sample.Each(t, 100, func(random *rand.Rand) {
		f := sample.MidSized(random)
		requireProof(t, f, Options{Strategy: true})
		requireStrategy(t, f, Options{Proof: io.Discard})
	})
}

func TestEvidenceDoesNotChangeTheSearch(t *testing.T) {
	sample.Each(t, 100, func(random *rand.Rand) {
		f := sample.MidSized(random)
		plain, traced := mustSolve(t, f, Options{}), mustSolve(t, f, Options{Proof: io.Discard, Strategy: true})
		require.Greater(t, traced.Stats.Bytes, plain.Stats.Bytes)
		traced.Stats.Bytes, traced.Strategy = plain.Stats.Bytes, nil
		require.Equal(t, plain, traced)
	})
}

func TestQParityHasAShortLongDistanceRefutation(t *testing.T) {
	const n = 1000
	proof := requireProof(t, instance.QParity(n), Options{})
	assert.True(t, proof.LongDistance)
	assert.Less(t, len(proof.Strategy.Gates), 20*n)
}

func TestATraceIsInTheUsersNumbers(t *testing.T) {
	text := "p cnf 123456789 3\ne 70 0\na 123456789 0\ne 1234567 0\n70 123456789 0\n-70 1234567 0\n-1234567 0\n"
	f, err := parse.Read(t.Context(), strings.NewReader(text), parse.Options{})
	require.NoError(t, err)
	var trace strings.Builder
	mustSolve(t, f, Options{Proof: &trace})
	want := "p qrp 123456789 3\ne 70 0\na 123456789 0\ne 1234567 0\n1 70 123456789 0 0\n2 -70 1234567 0 0\n3 -1234567 0 0\n4 70 0 1 0\n"
	assert.Equal(t, want, trace.String()[:len(want)])
	assert.True(t, strings.HasSuffix(trace.String(), " 0\nr UNSAT\n"), trace.String())
}

func TestATraceGetsItsResultOnceAndOnlyWithAVerdict(t *testing.T) {
	var trace strings.Builder
	s, err := New(t.Context(), instance.CR(5), Options{Dependencies: Trivial, Proof: &trace})
	require.NoError(t, err)
	require.Equal(t, formula.Unknown, s.Run(t.Context(), 5000).Verdict)
	assert.True(t, strings.HasSuffix(trace.String(), " 0\n"))
	s.Run(t.Context(), effort.Unlimited)
	s.Run(t.Context(), effort.Unlimited)
	assert.Equal(t, 1, strings.Count(trace.String(), "r UNSAT\n"))
}

type fullDisk struct{}

var errFull = errors.New("no space left")

func (fullDisk) Write([]byte) (int, error) { return 0, errFull }

// The search on the larger formula would not end by itself.
func TestAWriteErrorEndsTheSearch(t *testing.T) {
	for _, n := range []int{2, 30} {
		_, err := Solve(t.Context(), instance.CR(n), Options{Dependencies: Trivial, Proof: fullDisk{}})
		require.ErrorIs(t, err, errFull)
	}
}
