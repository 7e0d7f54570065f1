package parse_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/parse"
)

// asked is ∃ 1 2 12, with no clause.
var asked = &formula.CNF{Header: formula.Header{MaxVar: 12, Prefix: formula.Prefix{{Vars: []formula.Var{1, 2, 12}}}}}

var wholeAnswers = []string{
	"s cnf 1 12 0\nV -1 0\nV 2 0\nV 12 0\n",
	"c hello\ns cnf 1 12 0\nV -1 0\nV 2 0\nV 12 0\n\nc Satisfiable\n",
	"SAT\nv -1 2 12 0\n",
	"V -1 2 12 0\nr SAT\n",
	"c pure 1\nV  -1 +2 +12\ns cnf 1\n",
	"s cnf 1\nv -1 +2 +12\n",
	"v -1 +2 +12 0\nc solved 0\ns cnf 1\n",
	"\ufeffs\u00a0SATISFIABLE\r\nv\t-1 2\r\nv 12 0\r\n",
}

func TestSolutionReadsEachSolverAndNoWrongValueFromACut(t *testing.T) {
	want := []formula.Lit{formula.Var(1).Neg(), formula.Var(2).Pos(), formula.Var(12).Pos()}
	for _, text := range wholeAnswers {
		verdict, move, err := parse.Solution(strings.NewReader(text), "in", asked)
		require.NoError(t, err, text)
		assert.Equal(t, yes, verdict, text)
		assert.Equal(t, want, move, text)
		for end := range len(text) {
			if verdict, move, err := parse.Solution(strings.NewReader(text[:end]), "in", asked); err == nil {
				assert.NotEqual(t, no, verdict, text[:end])
				assert.Subset(t, want, move, text[:end])
			}
		}
	}
}

func TestSolutionVerdictsAndFlaws(t *testing.T) {
	for text, want := range map[string]string{
		"c Unsatisfiable\n":         "false [] <nil>",
		"c Unknown\n":               "unknown [] <nil>",
		"V  ?1 +2\ns cnf 1\n":       "true [2] <nil>",
		"s cnf 1\nV 1\n":            "in:2: a V line without its closing 0",
		"SAT\nUNSAT\n":              "in:2: a second verdict",
		"UNSAT\nV 1 0\n":            "does not win",
		"V 1 -1 0\n":                "1 has both values",
		"p cnf 1 1\n1 0\n":          "this is QDIMACS, but a solver's answer is expected",
		"c it is sat, we believe\n": "neither a verdict nor a V line",
	} {
		verdict, move, err := parse.Solution(strings.NewReader(text), "in", asked)
		assert.Contains(t, fmt.Sprintf("%v %v %v", verdict, move, err), want)
	}
}

func FuzzSolution(f *testing.F) {
	for _, text := range wholeAnswers {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		verdict, move, err := parse.Solution(strings.NewReader(text), "in", asked)
		if err != nil {
			requireLocated(t, err)
			return
		}
		require.True(t, verdict == yes || len(move) == 0)
		require.Subset(t, asked.Prefix[0].Complete(move), move)
	})
}
