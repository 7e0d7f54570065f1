package parse_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/testkit/brute"
	"github.com/qpipe/qpipe/internal/testkit/sample"
	"github.com/qpipe/qpipe/parse"
)

func readDQBF(t *testing.T, text string, netlist *parse.Netlist) (*formula.DQBF, error) {
	t.Helper()
	return parse.DQBF(t.Context(), strings.NewReader(text), parse.Options{Name: "in", Netlist: netlist, MaxBytes: 1 << 20})
}

func writtenDQBF(d *formula.DQBF) string { return sample.DQBFText{DQBF: d}.String() }

// spellings holds odd texts, and how they are written back.
var spellings = map[string]string{
	// An e line sees the a lines before it, wherever the d lines stand.
	"p cnf 5 1\nd 4 2 0\na 1 0\ne 3 0\nD 5\n 1 1 0 c twice\na 2 0\n3 4 5 6 0\n": "p cnf 6 1\ne 6 0\na 1 0\ne 3 0\na 2 0\nd 4 2 0\nd 5 1 1 0\n3 4 5 6 0\n",
	"p cnf 9000000 1\na 7 9000000 0\nd 80000 7 0\nd 5 9000000 0\n5 80000 0\n":   "p cnf 9000000 1\na 7 9000000 0\nd 80000 7 0\nd 5 9000000 0\n5 80000 0\n",
	// Nested sets are a prefix.
	"p cnf 5 1\na 1 2 0\nd 3 1 2 0\nd 4 2 0\nd 5 0\n3 4 5 0\n":            "p cnf 5 1\ne 5 0\na 2 0\ne 4 0\na 1 0\ne 3 0\n3 4 5 0\n",
	"DEPEND(y, a)\nforall(a, b)\ndepend(z, b)\noutput(g)\ng = or(y, z)\n": "#QCIR-G14\nforall(a, b)\ndepend(y, a)\ndepend(z, b)\noutput(g)\ng = or(y, z)\n",
	// These are QCIR gates, though they start as other formats do.
	"aag = and(d)\nexists(d)\noutput(aag)\n": "#QCIR-G14\nexists(d)\noutput(aag)\naag = and(d)\n",
	"d = and(x)\nexists(x)\noutput(d)\n":     "#QCIR-G14\nexists(x)\noutput(d)\nd = and(x)\n",
}

func TestDependencySetsAreRead(t *testing.T) {
	for text, want := range spellings {
		d, err := readDQBF(t, text, nil)
		require.NoError(t, err, text)
		assert.Equal(t, want, writtenDQBF(d))
	}
}

func TestADQBFReadsBackTheSame(t *testing.T) {
	sample.Each(t, 200, func(random *rand.Rand) {
		d, want := sample.DQBF(random)
		again, err := readDQBF(t, writtenDQBF(d), nil)
		require.NoError(t, err)
		require.Equal(t, writtenDQBF(d), writtenDQBF(again))
		require.Equal(t, want, brute.DQBF(again))
	})
}

var dqbfRefusals = map[string]string{
	"p cnf 3 1\ne 1 0\nd 2 1 0\n2 0\n":                       "in:3: variable 2 depends on 1, which is not universal",
	"p cnf 3 1\na 1 0\ne 2 0\nd 2 1 0\n2 0\n":                "in:4: variable 2 is in two quantifier blocks",
	"p cnf 3 1\na 1 0\nd 2 1 0\ne 2 0\n2 0\n":                "in:4: variable 2 is in two quantifier blocks",
	"p cnf 3 1\na 1 0\nd 2 1 0\nd 2 0\n2 0\n":                "in:4: variable 2 is in two quantifier blocks",
	"p cnf 3 1\na 1 0\nd 0\n2 0\n":                           "in:3: the d line names no variable",
	"p cnf 3 1\na 1 0\nd 2 -1 0\n2 0\n":                      "in:3: a negative number",
	"p cnf 3 1\na 1 0\nd 2 1\nd 3 0\n2 0\n":                  "in:3: the quantifier block does not end with 0",
	"p cnf 3 2\na 1 3 0\nd 2 1\n3 0\n2 0\n":                  "seems to have swallowed a clause",
	"p cnf 3 2\na 1 0\n2 0\nd 2 1 0\n":                       "in:4: a quantifier block after the first clause",
	"p cnf 3 1\na 1 0\nd 2 1 0\n":                            "fewer clauses than declared",
	"forall(x)\ndepend()\noutput(x)\n":                       "in:2: the depend statement names no variable",
	"forall(x)\ndepend(x)\noutput(x)\n":                      "in:2: variable x is in two quantifier blocks",
	"depend(y, x)\noutput(y)\n":                              "in:1: variable y depends on x, which is not universal",
	"forall(x)\ndepend(y, x)\noutput(g)\ng = exists(z; y)\n": "in:2: depend statements do not mix with quantifier gates",
	"forall(x)\ndepend(y, g)\noutput(g)\ng = and(x)\n":       "g is both a variable and a gate",
	"aag 1 0 1 1 0\n2 3\n2\n":                                "in:1: the AIGER circuit has latches",
	"aag 1 1 0 1 0 0 0 1\n2\n2\n":                            "justice or fairness",
	"aag 1 1 0 1 0\n2\n2\n":                                  "and i0 has none",
	"aag 1 1 0 1 0\n2\n2\ni0 1\n":                            "and 1 has none",
	"aag 1 1 0 2 0\n2\n2\n3\ni0 1 x\n":                       "has 2 outputs",
	"aag 2 2 0 1 0\n2\n4\n2\ni0 1 x\n":                       "only 1 of the 2 inputs have a name",
	"aag 2 2 0 1 0\n2\n4\n2\ni0 1 x\ni1 2 x\n":               "two inputs are named x",
	"aag 2 2 0 1 0\n2\n4\n2\ni0 1 x\ni1 2 y":                 "cut short",
	"aag 3 1 0 1 2\n2\n4\n4 6 2\n6 4 2\ni0 1 x\n":            "a cycle",
	"aig 2000000000 2000000000 0 1 0\n4000000000\n":          "more than the limit of 1048576 are neither named nor read",
	"aag 1 1 0 0 0 4000000000 4000000000\n2\n2\n":            "cut short",
}

func TestDQBFsAndNetlistsAreRefusedWithACause(t *testing.T) {
	for text, want := range dqbfRefusals {
		_, err := readDQBF(t, text, nil)
		assert.ErrorContains(t, err, want, "%q", text)
	}
}

// FuzzDQBF is like FuzzQDIMACS, for dependency sets and netlists.
func FuzzDQBF(f *testing.F) {
	for text := range spellings {
		f.Add(text, "")
	}
	for text := range dqbfRefusals {
		f.Add(text, "")
	}
	for _, example := range netlists {
		f.Add(example.text, "")
		f.Add(example.text, "?")
	}
	f.Fuzz(func(t *testing.T, text, pattern string) {
		var netlist *parse.Netlist
		if pattern != "" {
			netlist = &parse.Netlist{Prefix: []parse.Ports{forall("*")}, Holes: []parse.Hole{{Patterns: []string{pattern}}}}
		}
		checkReading(t, text, netlist)
	})
}

// checkReading wants a proper error, or a formula that reads back as it is written.
func checkReading(t *testing.T, text string, netlist *parse.Netlist) {
	t.Helper()
	first, err := readDQBF(t, text, netlist)
	if err != nil {
		var flaw *parse.Error
		require.ErrorAs(t, err, &flaw)
		return
	}
	require.NoError(t, first.Validate())
	again, err := readDQBF(t, writtenDQBF(first), nil)
	require.NoError(t, err)
	require.Equal(t, writtenDQBF(first), writtenDQBF(again))
}
