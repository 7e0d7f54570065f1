package strict_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/emit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic/strict"
	"github.com/qpipe/qpipe/internal/testkit/brute"
	"github.com/qpipe/qpipe/internal/testkit/sample"
	"github.com/qpipe/qpipe/parse"
)

func TestWhatIsWritten(t *testing.T) {
	for text, want := range map[string]string{
		"p cnf 0 0\n":                    "p cnf 1 1\ne 1 0\n1 0\n",
		"p cnf 0 1\n0\n":                 "p cnf 1 2\ne 1 0\n1 0\n-1 0\n",
		"p cnf 2 1\ne 1 0\na 2 0\n0\n":   "p cnf 3 2\ne 1 0\na 2 0\ne 3 0\n3 0\n-3 0\n",
		"p cnf 1 1\na 1 0\n1 0\n":        "p cnf 2 2\na 1 0\ne 2 0\n1 0\n2 0\n",
		"exists(x)\noutput(-x)\n":        "#QCIR-G14\nexists(x)\noutput(2)\n2 = and(-x)\n",
		"output(g)\ng = or()\n":          "#QCIR-G14\nexists(2)\noutput(g)\ng = or()\n",
		"output(g)\ng = forall(x; x)\n":  "#QCIR-G14\noutput(g)\ng = forall(x; x)\n",
		"free(1)\noutput(2)\n2=and(1)\n": "#QCIR-G14\n# qpipe-inputs 1 1\nexists(1)\noutput(2)\n2 = and(1)\n",
	} {
		f, err := parse.Read(t.Context(), strings.NewReader(text), parse.Options{})
		require.NoError(t, err)
		for _, form := range []formula.Formula{f, strict.Formula(f)} {
			var written strings.Builder
			require.NoError(t, emit.Write(&written, form))
			assert.Equal(t, want, written.String())
		}
	}
}

func TestCleansedKeepsTheValue(t *testing.T) {
	sample.Each(t, 200, func(random *rand.Rand) {
		c := sample.Circuit(random)
		plain := strict.Cleansed(c)
		require.NoError(t, plain.Validate())
		require.Equal(t, brute.Verdict(c), brute.Verdict(plain))
		require.False(t, plain.Output.Negated())
		require.False(t, slices.ContainsFunc(plain.Gates, func(g formula.Gate) bool { return g.Op > formula.Or }))
	})
}
