package certify_test

import (
	"bytes"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/depscheme"
	"github.com/qpipe/qpipe/emit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/internal/testkit/brute"
	"github.com/qpipe/qpipe/internal/testkit/sample"
	"github.com/qpipe/qpipe/parse"
	"github.com/qpipe/qpipe/solve"
)

func traceOf(t testing.TB, f formula.Formula, mode solve.Dependencies) (string, formula.Verdict) {
	var qrp strings.Builder
	result, err := solve.Solve(t.Context(), f, solve.Options{Engine: solve.QCDCL, Dependencies: mode, Proof: &qrp, VerdictOnly: true})
	require.NoError(t, err)
	return qrp.String(), result.Verdict
}

func checkProof(t testing.TB, f formula.Formula, qrp string) (*certify.Proof, error) {
	return certify.CheckProof(t.Context(), f, strings.NewReader(qrp), certify.Options{})
}

func rupOf(t testing.TB, p *certify.Proof) string {
	var rup strings.Builder
	require.NoError(t, p.WriteRUP(t.Context(), &rup))
	return rup.String()
}

// requireValid follows a proof through its certificate file to all checks.
func requireValid(t *testing.T, f formula.Formula, qrp string) *certify.Proof {
	p, err := checkProof(t, f, qrp)
	require.NoError(t, err, "%v", sample.Text{Formula: f})
	var aiger strings.Builder
	require.NoError(t, emit.AIGER(&aiger, p.Strategy, emit.AIGERBinary))
	s := readAIGER(t, aiger.String())
	require.NoError(t, certify.Check(t.Context(), f, s, certify.Options{}), "%v", sample.Text{Formula: f})
	require.NoError(t, certify.CheckLRAT(t.Context(), f, s, strings.NewReader(tracedLRAT(t, p)), certify.Options{}), "%v", sample.Text{Formula: f})
	if p.UsesScheme {
		require.ErrorContains(t, p.WriteRUP(t.Context(), io.Discard), "dependency scheme")
	} else {
		require.NoError(t, certify.CheckRUP(t.Context(), f, s, strings.NewReader(rupOf(t, p)), certify.Options{}), "%v", sample.Text{Formula: f})
	}
	return p
}

func TestTracesOfTheSearchPass(t *testing.T) {
	var longDistance int
	sample.Each(t, 600, func(random *rand.Rand) {
		f := sample.Small(random)
		switch random.IntN(3) {
		case 0:
			f = sample.MidSized(random)
		case 1:
			f = chainCNF(random)
		}
		qrp, verdict := traceOf(t, f, solve.DependencyModes()[random.IntN(len(solve.DependencyModes()))])
		p := requireValid(t, f, qrp)
		require.Equal(t, verdict, p.Strategy.Verdict)
		if p.LongDistance {
			longDistance++
		}
	})
	assert.Greater(t, longDistance, 20)
}

func TestRefutationsWithASchemePass(t *testing.T) {
	var withScheme int
	sample.Each(t, 1000, func(random *rand.Rand) {
		f := splitCNF(random)
		if qrp := refute(random, f, depscheme.NewResolutionPaths(f, depscheme.Options{})); qrp != "" {
			if p := requireValid(t, f, qrp); p.UsesScheme && len(p.Strategy.Gates) > 0 {
				withScheme++
			}
		}
	})
	assert.Greater(t, withScheme, 40)
}

// A prover that ignores some dependencies refutes true formulas too.
func TestUnsoundRefutationsFail(t *testing.T) {
	var refused int
	sample.Each(t, 600, func(random *rand.Rand) {
		f := splitCNF(random)
		paths := depscheme.NewResolutionPaths(f, depscheme.Options{})
		most := depscheme.Listed(f, func(yield func(outer, inner formula.Var) bool) {
			for v := formula.Var(1); v <= f.MaxVar; v++ {
				for _, inner := range paths.Dependents(v) {
					if random.IntN(3) > 0 && !yield(v, inner) {
						return
					}
				}
			}
		})
		qrp := refute(random, f, most)
		if qrp == "" {
			return
		}
		if _, err := checkProof(t, f, qrp); err != nil {
			require.ErrorContains(t, err, "which depends on it")
			refused++
		} else {
			requireValid(t, f, qrp)
		}
	})
	assert.Greater(t, refused, 20)
}

// mutatedLines drops, negates or replaces a number, or drops a line.
func mutatedLines(random *rand.Rand, text string) string {
	lines := strings.Split(strings.TrimSpace(text), "\n")
	at := len(lines) - 1 - random.IntN(1+random.IntN(len(lines)))
	words := strings.Fields(lines[at])
	switch i := random.IntN(len(words)); random.IntN(4) {
	case 0:
		words = slices.Delete(words, i, i+1)
	case 1:
		words[i] = strings.TrimPrefix("-"+words[i], "--")
	case 2:
		others := strings.Fields(lines[random.IntN(len(lines))])
		words[i] = others[random.IntN(len(others))]
	default:
		words = nil
	}
	lines[at] = strings.Join(words, " ")
	return strings.Join(lines, "\n") + "\n"
}

func TestMutatedProofsPassOnlyWhenRight(t *testing.T) {
	var passed, refused int
	sample.Each(t, 300, func(random *rand.Rand) {
		f := smallPrenex(t, random)
		qrp, verdict := traceOf(t, f, solve.Learn)
		require.Equal(t, brute.Verdict(f), verdict)
		for range 6 {
			p, err := checkProof(t, f, mutatedLines(random, qrp))
			if err != nil {
				refused++
				continue
			}
			passed++
			require.Equal(t, verdict, p.Strategy.Verdict)
			require.True(t, winsEveryPlay(f, p.Strategy) && !looksAhead(f, p.Strategy), "%v", sample.Text{Formula: f})
		}
		_, err := checkProof(t, f, qrp[:random.IntN(len(qrp)-1)])
		require.Error(t, err)
		_, err = checkProof(t, f, strings.NewReplacer("r SAT", "r UNSAT", "r UNSAT", "r SAT").Replace(qrp))
		require.ErrorIs(t, err, certify.ErrProof)
	})
	assert.Greater(t, min(passed, refused), 200)
}

func TestRUPPassesOnlyForWinningStrategies(t *testing.T) {
	var refused int
	sample.Each(t, 300, func(random *rand.Rand) {
		f := smallPrenex(t, random)
		qrp, _ := traceOf(t, f, solve.Trivial)
		p, err := checkProof(t, f, qrp)
		require.NoError(t, err)
		rup := rupOf(t, p)
		require.Error(t, certify.CheckRUP(t.Context(), f, p.Strategy, strings.NewReader(rup[:random.IntN(len(rup)-1)]+"1"), certify.Options{}))
		for range 4 {
			if s := mutated(random, p.Strategy); !winsEveryPlay(f, s) {
				refused++
				require.Error(t, certify.CheckRUP(t.Context(), f, s, strings.NewReader(rup), certify.Options{}), "%v", sample.Text{Formula: f})
			}
		}
	})
	assert.Greater(t, refused, 100)
}

func TestValidationFormulaHasTheDefinitionsOfTheProof(t *testing.T) {
	f := instance.QParity(5)
	p := requireValid(t, f, parityRefutation(5))
	require.True(t, p.LongDistance)
	var whole, bare bytes.Buffer
	require.NoError(t, p.WriteCNF(t.Context(), &whole))
	require.NoError(t, certify.WriteValidation(t.Context(), &bare, f, p.Strategy, certify.Options{}))
	_, wholeClauses, _ := strings.Cut(whole.String(), "\n")
	_, bareClauses, _ := strings.Cut(bare.String(), "\n")
	assert.True(t, strings.HasPrefix(wholeClauses, bareClauses))
	assert.False(t, isSatisfiable(t, whole.String()))
	maxVar := read(t, whole.String()).Head().DeclaredVars
	assert.Greater(t, maxVar, read(t, bare.String()).Head().DeclaredVars)
	require.NoError(t, parse.RUP(t.Context(), strings.NewReader(rupOf(t, p)), parse.Options{}, func(lemma parse.Lemma) error {
		assert.LessOrEqual(t, int64(slices.Max(append(lemma.Lits, 0)).Var()), maxVar)
		return nil
	}))
}

func TestParityHasALinearStrategy(t *testing.T) {
	const n = 1000
	f := instance.QParity(n)
	p, err := checkProof(t, f, parityRefutation(n))
	require.NoError(t, err)
	assert.Less(t, len(p.Strategy.Gates), 10*n)
	assert.NoError(t, certify.CheckRUP(t.Context(), f, p.Strategy, strings.NewReader(rupOf(t, p)), certify.Options{}))
}

func TestCheckProofNamesTheCause(t *testing.T) {
	const (
		// True: 3 copies 2.
		copying = "p cnf 3 3\ne 1 0\na 2 0\ne 3 0\n2 -3 0\n-2 3 0\n1 2 -2 0\n"
		inputs  = "p qrp 3 3\n1 2 -3 0 0\n2 -2 3 0 0\n"
		terms   = "p qrp 3 3\n1 2 3 0 0\n2 -2 -3 0 0\n"
	)
	for name, c := range map[string]struct{ qrp, want string }{
		"right":             {terms + "7 0 1 2 0\nr SAT\n", ""},
		"merge too early":   {inputs + "3 2 -2 0 1 2 0\n4 0 3 0\nr UNSAT\n", "step 3: premise 2 of 2: it merges 2 under the pivot 3, which depends on it"},
		"reduce too early":  {inputs + "3 -3 0 1 0\n5 3 0 2 0\n9 0 3 5 0\nr UNSAT\n", "step 3: it drops 2 but keeps -3, which depends on it"},
		"dropped primary":   {inputs + "8 -2 0 2 0\nr UNSAT\n", "step 8: it lacks 3, which its premises yield"},
		"added literal":     {terms + "3 1 2 0 1 0\n4 0 3 2 0\nr SAT\n", "step 3: it has 1, which its premises do not yield"},
		"no pivot":          {inputs + "3 0 1 1 0\nr UNSAT\n", "no existential variable to resolve on"},
		"invented clause":   {"p qrp 3 3\n1 1 0 0\n2 -1 0 0\n3 0 1 2 0\nr UNSAT\n", "step 1: it has no premises, but is no clause of the formula"},
		"tautology":         {"p qrp 3 3\n1 1 2 -2 0 0\nr UNSAT\n", "both polarities of 2"},
		"term misses":       {"p qrp 3 3\n1 3 0 0\n2 0 1 0\nr SAT\n", "does not satisfy clause 1 (2 -3)"},
		"scheme for terms":  {"p qrp 3 3\n1 1 2 3 0 0\n2 2 0 1 0\n3 -2 -3 0 0\n4 0 2 3 0\nr SAT\n", "no dependency scheme is known to be sound"},
		"no empty clause":   {inputs + "r UNSAT\n", "step 2: the proof ends here, but 3 is left"},
		"later premise":     {inputs + "3 0 1 4 0\n4 0 3 0\nr UNSAT\n", "input:4: the proof is wrong: step 3: its premise 4 is no earlier step"},
		"premise in a gap":  {inputs + "5 2 -3 0 1 0\n6 0 3 0\nr UNSAT\n", "its premise 3 is no earlier step"},
		"number used twice": {inputs + "2 0 1 0\nr UNSAT\n", "the numbers must rise"},
		"unknown variable":  {"p qrp 9 1\n1 9 0 0\nr SAT\n", "the formula has no variable 9"},
		"another prefix":    {"p qrp 3 3\ne 2 0\n1 0 0\nr SAT\n", "another formula, in which variable 2 is existential"},
		"no steps":          {"p qrp 3 3\nr SAT\n", "no steps"},
	} {
		if _, err := checkProof(t, read(t, copying), c.qrp); c.want == "" {
			assert.NoError(t, err, name)
		} else {
			assert.ErrorIs(t, err, certify.ErrProof, name)
			assert.ErrorContains(t, err, c.want, name)
		}
	}
}

// FuzzCheckProof holds that no trace makes the checker panic or err in its verdict.
func FuzzCheckProof(f *testing.F) {
	formulas := []formula.Formula{instance.QParity(3), instance.Phi(1), sample.Circuit(instance.Source(1))}
	for i, sample := range formulas {
		qrp, _ := traceOf(f, sample, solve.Learn)
		f.Add(uint8(i), qrp)
	}
	f.Fuzz(func(t *testing.T, which uint8, qrp string) {
		sample := formulas[int(which)%len(formulas)]
		if _, err := checkProof(t, sample, qrp); err == nil {
			require.Equal(t, brute.Verdict(sample), requireValid(t, sample, qrp).Strategy.Verdict)
		}
	})
}

// FuzzCheckRUP holds that no proof makes a losing strategy pass.
func FuzzCheckRUP(f *testing.F) {
	parity := instance.QParity(3)
	p, err := checkProof(f, parity, parityRefutation(3))
	require.NoError(f, err)
	f.Add(rupOf(f, p))
	p.Strategy.Outputs[0].Signal ^= 1
	f.Fuzz(func(t *testing.T, rup string) {
		require.Error(t, certify.CheckRUP(t.Context(), parity, p.Strategy, strings.NewReader(rup), certify.Options{}))
	})
}
