package circuit_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/internal/testkit/brute"
	"github.com/qpipe/qpipe/internal/testkit/sample"
	"github.com/qpipe/qpipe/parse"
)

func read(t *testing.T, text string) *formula.Circuit {
	t.Helper()
	f, err := parse.Read(t.Context(), strings.NewReader(text), parse.Options{})
	require.NoError(t, err)
	return f.(*formula.Circuit)
}

func prenex(t *testing.T, c *formula.Circuit) *formula.Circuit {
	t.Helper()
	flat, err := circuit.Prenex(t.Context(), c, circuit.PrenexOptions{})
	require.NoError(t, err)
	require.NoError(t, flat.Validate())
	require.True(t, flat.IsPrenex())
	return flat
}

func variables(f formula.Formula) int {
	return f.Head().Prefix.Count(formula.Exists) + f.Head().Prefix.Count(formula.Forall)
}

func TestPrenexKeepsTheTruthValue(t *testing.T) {
	sample.Each(t, 20000, func(random *rand.Rand) {
		c := sample.NonPrenex(random)
		flat, err := circuit.Prenex(t.Context(), c, circuit.PrenexOptions{Strategy: circuit.Strategies()[random.IntN(4)]})
		require.NoError(t, err)
		if require.NoError(t, flat.Validate()); variables(flat) <= 14 {
			require.Equal(t, brute.Verdict(c), brute.Verdict(flat), "%v", sample.Text{Formula: c})
		}
	})
}

func TestEncodingsKeepTheTruthValue(t *testing.T) {
	sample.Each(t, 3000, func(random *rand.Rand) {
		c := sample.Circuit(random)
		want, flat := brute.Verdict(c), prenex(t, c)
		require.Equal(t, want, brute.Verdict(flat), "%v", sample.Text{Formula: c})
		if variables(flat)+2*flat.Size() > 14 {
			return
		}
		f, err := circuit.ToCNF(t.Context(), c, circuit.PrenexOptions{})
		require.NoError(t, err)
		require.Equal(t, want, brute.Verdict(f))

		d := circuit.ToDual(flat)
		head := formula.Header{MaxVar: d.MaxVar, Prefix: d.Prefix}
		require.Equal(t, want, brute.Verdict(&formula.CNF{Header: head, Clauses: d.Clauses}))
		for i := range d.Prefix {
			d.Prefix[i].Quantifier = d.Prefix[i].Quantifier.Opponent()
		}
		require.NotEqual(t, want, brute.Verdict(&formula.CNF{Header: head, Clauses: d.NegatedTerms}))
	})
}

func TestFromCNFKeepsTheTruthValue(t *testing.T) {
	sample.Each(t, 500, func(random *rand.Rand) {
		f := sample.CNF(random)
		c := circuit.FromCNF(f)
		require.NoError(t, c.Validate())
		require.Equal(t, brute.Verdict(f), brute.Verdict(c))
	})
}

// tower stacks n gates on g0, each made from a format with i and i-1.
func tower(n int, format string) string {
	var text strings.Builder
	fmt.Fprintf(&text, "output(g%d)\ng0 = exists(x; x)\n", n)
	for i := 1; i <= n; i++ {
		fmt.Fprintf(&text, format, i, i-1)
	}
	return text.String()
}

func TestSharedQuantifierGatesStayShared(t *testing.T) {
	const n = 200
	c := read(t, tower(n, "a%[1]d = or(x%[1]d, g%[2]d)\nb%[1]d = or(y%[1]d, g%[2]d)\n"+
		"p%[1]d = forall(x%[1]d; a%[1]d)\nq%[1]d = exists(y%[1]d; b%[1]d)\ng%[1]d = and(p%[1]d, q%[1]d)\n"))
	assert.Equal(t, 2*n+1, variables(prenex(t, c)))
}

func TestDeepNestingNeedsNoRecursion(t *testing.T) {
	const n = 100_000
	c := read(t, tower(n, "a%[1]d = and(x%[1]d, -g%[2]d)\ng%[1]d = exists(x%[1]d; a%[1]d)\n"))
	assert.Len(t, prenex(t, c).Prefix, n+1)
}

func TestGrowthHasALimit(t *testing.T) {
	// Each level reads the one below twice, under different bindings of x.
	c := read(t, tower(60, "a%[1]d = xor(x, g%[2]d)\nq%[1]d = exists(x; a%[1]d)\ng%[1]d = and(q%[1]d, g%[2]d, x)\n"))
	_, err := circuit.Prenex(t.Context(), c, circuit.PrenexOptions{MaxGrowth: 10_000})
	require.ErrorIs(t, err, circuit.ErrGrowth)
}

func TestStrategiesPlaceIndependentQuantifiers(t *testing.T) {
	c := read(t, `output(g)  g = and(deep, e, a)  e = exists(x; x)  a = forall(u; u)
		deep = exists(p; d1)  d1 = forall(q; d2)  d2 = exists(r; d3)  d3 = forall(s; d4)  d4 = or(p, q, r, s)`)
	for strategy, want := range map[circuit.Strategy]string{
		circuit.ExistsUpForallUp:     "p x|q u|r|s",
		circuit.ExistsUpForallDown:   "p x|q|r|s u",
		circuit.ExistsDownForallUp:   "p|q u|r x|s",
		circuit.ExistsDownForallDown: "p|q|r x|s u",
	} {
		flat, err := circuit.Prenex(t.Context(), c, circuit.PrenexOptions{Strategy: strategy})
		require.NoError(t, err)
		var blocks []string
		for _, block := range flat.Prefix {
			var names []string
			for _, v := range block.Vars {
				names = append(names, flat.Names.Label(v))
			}
			blocks = append(blocks, strings.Join(names, " "))
		}
		assert.Equal(t, want, strings.Join(blocks, "|"), strategy)
	}
}

func TestReconstructionUndoesTheTseitinEncoding(t *testing.T) {
	sample.Each(t, 500, func(random *rand.Rand) {
		c := prenex(t, instance.RandomCircuit(random, instance.Shape{Vars: 20, Blocks: 3, Size: 60, Width: 4}))
		f, err := circuit.ToCNF(t.Context(), c, circuit.PrenexOptions{})
		require.NoError(t, err)
		found, err := circuit.Reconstruct(t.Context(), f)
		require.NoError(t, err)
		if c.Settled() == formula.Unknown {
			require.LessOrEqual(t, variables(found.Circuit), variables(c), "%v", sample.Text{Formula: c})
		}
	})
}

func TestReconstructionFindsEachKindOfDefinition(t *testing.T) {
	for name, test := range map[string]struct{ clauses, want string }{
		"or":           {"4 -1 0 4 -2 0 -4 1 2 0 4 0", "output(4)\n4 = or(1, 2)"},
		"xor":          {"-4 1 2 0 -4 -1 -2 0 4 -1 2 0 4 1 -2 0 4 0", "output(4)\n4 = xor(1, 2)"},
		"ite":          {"-4 -1 2 0 -4 1 3 0 4 -1 -2 0 4 1 -3 0 4 0", "output(4)\n4 = ite(1, 2, 3)"},
		"equivalence":  {"-4 1 0 4 -1 0 4 2 0", "or(1, 2)"},
		"one-sided":    {"e 5 0 -4 1 0 -4 2 0 -5 4 3 0 5 0", "4 = and(1, 2)"},
		"majority":     {"4 -1 -2 0 4 -1 -3 0 4 -2 -3 0 -4 1 2 0 -4 1 3 0 -4 2 3 0 4 0", "output(4)"},
		"deeper input": {"a 5 0 4 -5 0 -4 5 0", "exists(4)"},
	} {
		f, err := parse.Read(t.Context(), strings.NewReader("a 1 2 3 0 e 4 0 "+test.clauses), parse.Options{})
		require.NoError(t, err)
		found, err := circuit.Reconstruct(t.Context(), f.(*formula.CNF))
		require.NoError(t, err)
		assert.Contains(t, sample.Text{Formula: found.Circuit}.String(), test.want, name)
	}
}
