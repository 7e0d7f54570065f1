package cluster

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/testkit/brute"
	"github.com/qpipe/qpipe/internal/testkit/sample"
	"github.com/qpipe/qpipe/parse"
	"github.com/qpipe/qpipe/pipeline"
)

// degenerate returns a formula that may lack clauses, literals or quantifiers, may end
// in a universal block, and may have unused or free variables, with gaps in their numbers.
func degenerate(random *rand.Rand) string {
	vars, gap := random.Perm(random.IntN(7)), 1+random.IntN(2)
	some := func(most int) (lits []string) {
		for range random.IntN(most+1) * min(len(vars), 1) {
			lits = append(lits, fmt.Sprint((1-2*random.IntN(2))*gap*(1+random.IntN(len(vars)))))
		}
		return lits
	}
	var dimacs, qcir, gates strings.Builder
	var quantified []string
	for _, v := range vars[:random.IntN(len(vars)+1)] {
		quantified = append(quantified, fmt.Sprint(gap*(v+1)))
		player := []string{"exists", "forall"}[random.IntN(2)]
		fmt.Fprintf(&dimacs, "%s %d 0\n", map[string]string{"exists": "e", "forall": "a"}[player], gap*(v+1))
		fmt.Fprintf(&qcir, "%s(%d)\n", player, gap*(v+1))
	}
	var clauses []string
	for i := range random.IntN(6) {
		lits := append(some(3), some(2)...)
		clauses = append(clauses, fmt.Sprint("c", i))
		fmt.Fprintln(&dimacs, strings.Join(lits, " "), 0)
		fmt.Fprintf(&gates, "c%d = or(%s)\n", i, strings.Join(lits, ","))
	}
	fmt.Fprintf(&gates, "all = and(%s)\nbound = %s(q; some)\nsome = xor(q, all)\n", strings.Join(clauses, ","), []string{"exists", "forall"}[random.IntN(2)])
	switch random.IntN(6) {
	case 0:
		return fmt.Sprintf("%soutput(bound)\n%s", &qcir, &gates)
	case 1, 2:
		prenex, _, _ := strings.Cut(gates.String(), "bound =")
		outputs := slices.Concat(quantified, []string{"all", "-all", "all", "-all"})
		return fmt.Sprintf("%soutput(%s)\n%s", &qcir, outputs[random.IntN(len(outputs))], prenex)
	}
	return fmt.Sprintf("p cnf %d %d\n%s", gap*len(vars)+random.IntN(2), len(clauses), &dimacs)
}

func readText(t *testing.T, text string) formula.Formula {
	t.Helper()
	f, err := parse.Read(t.Context(), strings.NewReader(text), parse.Options{})
	require.NoError(t, err, text)
	return f
}

func TestACertificateIsForTheFormulaAsGiven(t *testing.T) {
	sample.Each(t, 200, func(random *rand.Rand) {
		f := readText(t, degenerate(random))
		if random.IntN(5) == 0 {
			f = sample.Small(random)
		}
		d := splitWith(t, f, Options{Parts: 1 + random.IntN(3), Strategies: random.IntN(2) == 0})
		if random.IntN(3) == 0 {
			_, err := d.Work(t.Context(), Whole, pipeline.Options{})
			require.NoError(t, err)
		}
		conquerAndDivide(t, random, d)
		require.Equal(t, brute.Verdict(f), join(t, d).Verdict)
		again := requireCertified(t, d, f)
		kept, err := d.Formula(t.Context())
		require.NoError(t, err)
		if d.manifest.WantsStrategies && kept.Settled() == formula.Unknown {
			require.Empty(t, again, "%v", sample.Text{Formula: f})
		}
	})
}

func TestWhatTheFileAddsIsNotInTheFormula(t *testing.T) {
	for text, variables := range map[string]int{
		"p cnf 2 1\ne 1 0\na 2 0\n1 2 0\n": 2, "p cnf 0 0\n": 0, "p cnf 0 1\n0\n": 0, "p cnf 1 2\na 1 0\n1 0\n0\n": 1,
		"p cnf 1 2\n1 0\n-1 0\n": 1, "p cnf 2 1\na 1 0\ne 2 0\n2 0\n": 2, "output(g)\ng = or()\n": 0, "exists(x)\noutput(x)\n": 1,
	} {
		f, err := split(t, readText(t, text), 2).Formula(t.Context())
		require.NoError(t, err)
		require.NoError(t, f.Validate())
		assert.Equal(t, variables, variablesOf(f), text)
	}
}
