package certify_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/certify/kernel"
	"github.com/qpipe/qpipe/emit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/internal/testkit/sample"
	"github.com/qpipe/qpipe/parse"
	"github.com/qpipe/qpipe/solve"
)

func lratOf(t testing.TB, r *certify.Refutation, err error) string {
	t.Helper()
	require.NoError(t, err)
	var lrat strings.Builder
	require.NoError(t, r.WriteLRAT(t.Context(), &lrat))
	return lrat.String()
}

func searchedLRAT(t testing.TB, f formula.Formula, s *formula.Strategy) string {
	t.Helper()
	r, err := certify.Refute(t.Context(), f, s, certify.Options{})
	return lratOf(t, r, err)
}

func tracedLRAT(t testing.TB, p *certify.Proof) string {
	t.Helper()
	r, err := p.Refute(t.Context(), certify.Options{})
	return lratOf(t, r, err)
}

func TestTheStrategiesOfAllEnginesGetAProof(t *testing.T) {
	t.Parallel()
	sample.Each(t, 1000, func(random *rand.Rand) {
		f, engine := sample.Small(random), solve.Engines()[random.IntN(len(solve.Engines()))]
		if random.IntN(10) == 0 {
			f, engine = sample.MidSized(random), solve.Abstraction
		}
		result, err := solve.Solve(t.Context(), f, solve.Options{Engine: engine, Strategy: true})
		require.NoError(t, err)
		lrat := searchedLRAT(t, f, result.Strategy)
		require.NoError(t, certify.CheckLRAT(t.Context(), f, result.Strategy, strings.NewReader(lrat), certify.Options{}), "%v", sample.Text{Formula: f})
	})
}

func TestTheKernelReadsItsThreeFiles(t *testing.T) {
	f := instance.QParity(4)
	s := strategyOf(t, f)
	var aiger strings.Builder
	require.NoError(t, emit.AIGER(&aiger, s, emit.AIGERText))
	check := func(f formula.Formula) (formula.Verdict, error) {
		return kernel.Check(t.Context(), strings.NewReader(sample.Text{Formula: f}.String()), strings.NewReader(aiger.String()), strings.NewReader(searchedLRAT(t, instance.QParity(4), s)))
	}
	verdict, err := check(f)
	require.NoError(t, err)
	assert.Equal(t, formula.False, verdict)
	f.Clauses.At(f.Size() - 1)[1] ^= 1
	verdict, err = check(f)
	require.ErrorIs(t, err, kernel.ErrRefused)
	assert.Equal(t, formula.Unknown, verdict)
}

// kernelAccepts leaves out the checks of this package.
func kernelAccepts(t testing.TB, f formula.Formula, s *formula.Strategy, lrat string) bool {
	validation, err := kernel.Validation(f, s)
	return err == nil && kernel.Replay(t.Context(), validation, strings.NewReader(lrat), parse.Options{}) == nil
}

// swapped exchanges two functions, two inputs, or the players.
func swapped(random *rand.Rand, s *formula.Strategy) *formula.Strategy {
	m := &formula.Strategy{Verdict: s.Verdict, Inputs: slices.Clone(s.Inputs), Gates: s.Gates, Outputs: slices.Clone(s.Outputs)}
	switch i, j := random.IntN(100), random.IntN(100); {
	case random.IntN(10) == 0:
		m.Verdict = formula.True + formula.False - s.Verdict
	case len(m.Inputs) > 1 && random.IntN(2) == 0:
		i, j = i%len(m.Inputs), j%len(m.Inputs)
		m.Inputs[i], m.Inputs[j] = m.Inputs[j], m.Inputs[i]
	case len(m.Outputs) > 1:
		i, j = i%len(m.Outputs), j%len(m.Outputs)
		m.Outputs[i].Signal, m.Outputs[j].Signal = m.Outputs[j].Signal, m.Outputs[i].Signal
	}
	return m
}

// swappedWords exchanges two lines, or two words of one.
func swappedWords(random *rand.Rand, text string) string {
	lines := strings.Split(strings.TrimSpace(text), "\n")
	at, other := random.IntN(len(lines)), random.IntN(len(lines))
	if words := strings.Fields(lines[at]); len(words) > 0 && random.IntN(2) == 0 {
		i, j := random.IntN(len(words)), random.IntN(len(words))
		words[i], words[j] = words[j], words[i]
		lines[at], other = strings.Join(words, " "), at
	}
	lines[at], lines[other] = lines[other], lines[at]
	return strings.Join(lines, "\n") + "\n"
}

func TestTheKernelAcceptsAMutantOnlyIfBruteForceDoes(t *testing.T) {
	t.Parallel()
	var accepted, wrong, illegal int
	sample.Each(t, 400, func(random *rand.Rand) {
		f := smallPrenex(t, random)
		qrp, verdict := traceOf(t, f, solve.Learn)
		p, err := checkProof(t, f, qrp)
		require.NoError(t, err)
		proofs := []string{tracedLRAT(t, p), searchedLRAT(t, f, p.Strategy)}
		for range 8 {
			s := [...]func(*rand.Rand, *formula.Strategy) *formula.Strategy{mutated, swapped}[random.IntN(2)](random, p.Strategy)
			isRight := s.Verdict == verdict && !looksAhead(f, s) && winsEveryPlay(f, s)
			if !isRight {
				wrong++
			}
			// The mutant's own validation formula must be satisfiable, or refused.
			if validation, err := kernel.Validation(f, s); err != nil {
				illegal++
				require.False(t, isRight, "%v", sample.Text{Formula: f})
			} else {
				var dimacs strings.Builder
				require.NoError(t, emit.DIMACS(&dimacs, validation.MaxVar, validation.Clauses.All()))
				require.Equal(t, !isRight, isSatisfiable(t, dimacs.String()), "%v", sample.Text{Formula: f})
			}
			lrat := proofs[random.IntN(2)]
			for range 4 {
				if kernelAccepts(t, f, s, lrat) {
					accepted++
					require.True(t, isRight, "%v", sample.Text{Formula: f})
				}
				if lrat = strings.ReplaceAll(lrat, "\n\n", "\n"); strings.TrimSpace(lrat) != "" {
					lrat = [...]func(*rand.Rand, string) string{mutatedLines, swappedWords}[random.IntN(2)](random, lrat)
				}
			}
		}
	})
	assert.Greater(t, min(accepted, wrong, illegal), 200)
}

func TestAHintedProofGrowsAsItsTraceDoes(t *testing.T) {
	perByte := func(n int) float64 {
		f := instance.QParity(n)
		qrp := parityRefutation(n)
		p, err := checkProof(t, f, qrp)
		require.NoError(t, err)
		return float64(len(tracedLRAT(t, p))) / float64(len(qrp))
	}
	assert.Less(t, perByte(2000), 1.2*perByte(200))
}

// FuzzCheckLRAT holds that no proof makes a losing strategy pass.
func FuzzCheckLRAT(f *testing.F) {
	parity := instance.QParity(3)
	p, err := checkProof(f, parity, parityRefutation(3))
	require.NoError(f, err)
	f.Add(tracedLRAT(f, p))
	f.Add("a\x50\x02\x00\x02\x04\x00d\x50\x00")
	p.Strategy.Outputs[0].Signal ^= 1
	f.Fuzz(func(t *testing.T, lrat string) { require.False(t, kernelAccepts(t, parity, p.Strategy, lrat)) })
}

// BenchmarkReplay gives the kernel's rate, in bytes of the proof.
func BenchmarkReplay(b *testing.B) {
	f := instance.QParity(100)
	qrp, _ := traceOf(b, f, solve.Learn)
	p, err := checkProof(b, f, qrp)
	require.NoError(b, err)
	lrat := tracedLRAT(b, p)
	validation, err := kernel.Validation(f, p.Strategy)
	require.NoError(b, err)
	b.SetBytes(int64(len(lrat)))
	for b.Loop() {
		require.NoError(b, kernel.Replay(b.Context(), validation, strings.NewReader(lrat), parse.Options{}))
	}
}
