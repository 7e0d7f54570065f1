package parse_test

import (
	"bytes"
	"io"
	"maps"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/naming"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/internal/logic/strict"
	"github.com/qpipe/qpipe/internal/testkit/brute"
	"github.com/qpipe/qpipe/internal/testkit/sample"
	"github.com/qpipe/qpipe/parse"
)

func read(t *testing.T, text string) (f formula.Formula, warnings []string, err error) {
	t.Helper()
	options := parse.Options{Name: "in", Warn: func(e *parse.Error) { warnings = append(warnings, e.Error()) }}
	f, err = parse.Read(t.Context(), strings.NewReader(text), options)
	return f, warnings, err
}

func written(f formula.Formula) string { return sample.Text{Formula: f}.String() }

type oddity struct {
	name, text string
	want       formula.Verdict
	warning    string
}

const yes, no = formula.True, formula.False

var oddities = []oddity{
	{"empty clause", "p cnf 1 2\n1 0\n0\n", no, ""},
	{"no clause", "p cnf 0 0\nc nothing\n", yes, ""},
	{"no prefix", "p cnf 2 2\n1 2 0\n-1 0\n", yes, ""},
	{"free variables are outermost", "p cnf 2 2\na 1 0\n1 2 0\n-1 -2 0\n", no, ""},
	{"tautology under a universal", "p cnf 1 1\na 1 0\n1 -1 0\n", yes, ""},
	{"all-universal clause", "p cnf 2 1\na 1 2 0\n1 2 0\n", no, ""},
	{"innermost universal block", "p cnf 2 2\ne 1 0\na 2 0\n1 2 0\n-1 -2 0\n", no, ""},
	{"unused variables", "p cnf 9 1\na 7 8 0\ne 1 0\n1 0\n", yes, ""},
	{"adjacent and empty blocks", "p cnf 3 2\na 1 0\ne 0\na 2 1 1 0\ne 3 0\n2 3 0\n-2 -3 0\n", yes, ""},
	{"repeated literals", "p cnf 1 2\n1 1 0\n-1 -1 -1 0\n", no, ""},
	{"comments anywhere", "cs x\n  p cnf 2 2 c h\nc \xff\x00\r1 0\ne 1 2 0 c b\n1 c mid\n 2 0 c end\n\n\t-1 0\nc", yes, ""},
	{"clauses across and within lines", "p cnf 2 3\n1\n2\n0 -1 0 -2 0", no, ""},
	{"percent trailer", "p cnf 1 1\n1 0\n%\n0\n", yes, ""},
	{"percent comment", "p cnf 1 1\n1 0\n% later\n-1 0\n", no, "in:1: more clauses than declared"},
	{"percent comments before an empty clause", "% a\np cnf 1 2\ne 1 % b\n0\n% c\n1 % d\n0\n0\n", no, ""},
	{"percent trailer with comments", "p cnf 1 1\n1 0\n%\nc bye\n0\n%\n", yes, ""},
	{"block across lines", "p cnf 2 1\na 1\n2 0\n1 2 0\n", no, ""},
	{"comments that look like QCIR", "#QCIR-G14\nc = and(1, 2)\np cnf 1 1\n1 0\n", yes, ""},
	{"wide blanks", "p\u2009cnf 1 2\n1\u202f0\u200b\n-1\u30000\n", no, ""},
	{"byte-order mark and CRLF", "\ufeffp cnf 1 2\r\n1 0\r\n-1 0\r\n", no, ""},
	{"bare carriage returns", "c old\rp cnf 1 2\r1 0\r-1 0\r", no, ""},
	{"huge numbers", "p cnf 2147483647 2\na 2147483647 0\ne 5 0\n5 2147483647 0\n-5 -2147483647 0\n", yes, ""},
	{"low variable count", "p cnf 1 1\n1 7 0\n", yes, "in:1: more variables than declared"},
	{"low clause count", "p cnf 1 1\n1 0\n-1 0\n", no, "in:1: more clauses than declared"},
	{"header without a count", "p cnf 2\n1 2 0\n", yes, "in:1: the header lacks a count"},
	{"no header", "e 1 0\n1 0\n", yes, "no \"p cnf\" header"},

	{"no QCIR header", "forall(1)\noutput(1)", no, ""},
	{"late, numbered header", "# why\n\n#QCIR-14 2\nexists(1)\noutput(-2)\n2 = and(1, -1)\n", yes, ""},
	{"keywords in any case", "ForAll(a)\nEXISTS(b)\nOutput(g)\ng=XOR(a,b) # \u2227\n", yes, ""},
	{"odd names", "forall(x[0])\nexists(0, 00, c)\noutput(a-b)\na-b = ite(x[0], 0, -00)\n", yes, ""},
	{"free is outermost", "free(f)\nforall(u)\noutput(g)\ng = xor(f, u)\n", no, ""},
	{"empty and", "output(1)\n1 = and()\n", yes, ""},
	{"empty or", "output(1)\n1 = or()\n", no, ""},
	{"gates in any order", "g = or(h, x)\nh = and(-x)\nforall(x)\noutput(g)\n", yes, ""},
	{"unused gates", "exists(x)\noutput(x)\nd = or()\n", yes, ""},
	{"gate repeated", "exists(x, y)\noutput(g)\ng = and(x, y)\ng = and(y, x)\n", yes, ""},
	{"adjacent like QCIR blocks", "exists(x)\nforall()\nexists(y, x)\noutput(y)\n", yes, ""},
	{"quantifier gate", "forall(u)\noutput(q)\nq = exists(x; g)\ng = xor(u, x)\n", yes, ""},
	{"quantifier gate under both polarities", "output(g)\nq = exists(x; x)\ng = xor(q, q)\n", no, ""},
	{"QDIMACS comments before QCIR", "c made\n% by\nc1 = or()\noutput(c1)\n", no, ""},
	{"declared name with a sign", "forall(!x)\noutput(-!x)\n", no, ""},
	{"unseen blank in a name", "exists(y)\noutput(g)\ng = and(y, -y\u200b)\n", no, ""},
	{"free and bound", "output(g)\nh = or(x)\nq = forall(x; h)\ng = and(-q, h)\n", yes, "in:2: x is also read outside the gates that bind it"},
	{"undeclared name", "forall(u)\noutput(g)\ng = xor(u, f)\n", no, "in:3: f is neither quantified nor defined"},
}

func TestOdditiesAreRead(t *testing.T) {
	for _, odd := range oddities {
		t.Run(odd.name, func(t *testing.T) {
			f, warnings, err := read(t, odd.text)
			require.NoError(t, err)
			require.NoError(t, f.Validate())
			assert.Equal(t, odd.want, brute.Verdict(f))
			if odd.warning == "" {
				assert.Empty(t, warnings)
			} else {
				assert.Contains(t, strings.Join(warnings, "\n"), odd.warning)
			}

			again, warnings, err := read(t, written(f))
			require.NoError(t, err)
			assert.Empty(t, warnings)
			assert.Equal(t, odd.want, brute.Verdict(again))
		})
	}
}

var refusals = map[string]string{
	"":                                         "in:1: empty input",
	"c just a comment\n":                       "in:2: empty input",
	"#QCIR-G14\n":                              "in:2: empty input",
	"p cnf 2 3\n1 0\n2 0\n":                    "in:3: fewer clauses than declared: found 2, the header says 3",
	"p cnf 2 1\n1 2\n":                         "in:2: an unfinished last clause",
	"1 2\n3 4":                                 "in:2: an unfinished last clause",
	"p cnf 2":                                  "in:1: no clause, and no header that declares none",
	"p cnf 2 1\na 1 -2 0\n1 0\n":               "in:2: a negative number, -2, in a quantifier block",
	"p cnf 2 1\na 1 0\ne 2 1 0\n2 0\n":         "in:3: variable 1 is in two quantifier blocks",
	"p cnf 2 1\na 1\ne 2 0\n2 0\n":             "in:2: the quantifier block does not end with 0",
	"p cnf 2 2\n1 0\na 2 0\n2 0\n":             "in:3: a quantifier block after the first clause",
	"p cnf 2 1\na 1 0\nd 2 3 0\n2 0\n":         "in:3: variable 2 depends on 3, which is not universal",
	"p cnf 1 1\n1 0\np cnf 1 1\n":              "in:3: a second header",
	"p qbf 1 1\n1 0\n":                         "in:1: expected the header",
	"p cnf 1 1\n1x 0\n":                        `in:2: unexpected "x" after the number 1`,
	"p cnf 1 1\n1 -0\n":                        "in:2: -0 is not a literal",
	"p cnf 1 1\n99999999999999999999999 0\n":   "in:2: a variable number above the limit",
	"p cnf 1 1\n\u22121 0\n":                   "which does not negate: write -",
	"p cnf 2 2\ne 1\n-2 0\n1 0\n":              "in:2: the quantifier block does not end with 0",
	"aag 0 0 0 0 0\n":                          "in:1: the AIGER circuit has 0 outputs",
	"; why\n(set-logic UF)\n":                  "this is SMT-LIB",
	"#QCIR-G14\nexist(x)\n":                    `in:2: unknown statement "exist"`,
	"exist(x)\noutput(x)\n":                    `in:1: unknown statement "exist"`,
	"exists(y)\noutput(~y)\n":                  `in:2: "~y" starts with "~", which does not negate: write -`,
	"output(g)\ng = and(y, !y)\n":              `starts with "!"`,
	"output(g)\ng = and(y, \u00acy)\n":         "does not negate",
	"output(g)\ng = and(y, \xacy)\n":           "does not negate",
	"output(g)\ng = and(y, \u2013y)\n":         "does not negate",
	"hello\n":                                  `in:1: expected a clause, a quantifier block or a comment, found "hello"`,
	"exists(x)\nforall)\noutput(x)\n":          "in:2: a malformed statement",
	"exists(x)\n":                              "there is no output statement",
	"exists(x)\noutput(g)\n":                   "in:2: the output g is undefined",
	"exists(x)\noutput(x)\noutput(-x)\n":       "in:3: a second output",
	"exists(x)\nforall(x)\noutput(x)\n":        "in:2: variable x is in two quantifier blocks",
	"exists(-x)\noutput(x)\n":                  "in:1: a negated variable",
	"exists(x)\noutput(x)\nx = and()\n":        "in:3: x is both a variable and a gate",
	"output(g)\ng = and()\ng = or()\n":         "in:3: gate g has two definitions; the first is on line 2",
	"output(a)\na = and(b)\nb = or(-a)\n":      "in:2: the gates form a cycle: a -> b -> a",
	"exists(x)\noutput(g)\ng = nand(x)\n":      `in:3: unknown gate type "nand"`,
	"exists(x)\noutput(g)\ng = xor(x, x, x)\n": "in:3: gate g: xor cannot take 3 inputs",
	"exists(x)\noutput(g)\ng = and(x":          "in:3: expected ',' or ')', found the end of the input",
}

func TestRefusalsNameFileLineAndCause(t *testing.T) {
	for text, want := range refusals {
		_, _, err := read(t, text)
		assert.ErrorContains(t, err, want, "%q", text)
	}
}

func TestLenientAcceptsACutStream(t *testing.T) {
	f, err := parse.Read(t.Context(), strings.NewReader("p cnf 1 5\n1 0\n-1"), parse.Options{Lenient: true})
	require.NoError(t, err)
	assert.Equal(t, no, brute.Verdict(f))
}

func TestLenientDoesNotAcceptAMissingZero(t *testing.T) {
	for _, text := range []string{"p cnf 2 2\ne 1\n2 0\n-2 0\n", "p cnf 1 1\ne 1\n1 0\n-1 0\n-1 0\n", "p cnf 1 2\n1\n-1 0\n"} {
		_, err := parse.Read(t.Context(), strings.NewReader(text), parse.Options{Name: "in", Lenient: true})
		require.ErrorContains(t, err, "does not end with 0", text)
		assert.ErrorContains(t, err, "in:2: ")
		assert.NotErrorIs(t, err, parse.ErrCut)
	}
}

// The prefix gains exactly the variables that are read outside all their bindings.
func TestEscapingVariablesAreFree(t *testing.T) {
	sample.Each(t, 2000, func(random *rand.Rand) {
		c := sample.NonPrenex(random)
		free := map[formula.Var][]string{}
		freeIn := func(l formula.Lit) []string {
			if names, isGate := free[l.Var()]; isGate {
				return names
			}
			return []string{c.Names.Label(l.Var())}
		}
		for _, gate := range c.Gates {
			names := []string{}
			for _, l := range gate.Inputs {
				names = append(names, freeIn(l)...)
			}
			for _, v := range gate.Bound {
				names = slices.DeleteFunc(names, func(name string) bool { return name == c.Names.Label(v) })
			}
			free[gate.Var] = names
		}
		f, _, err := read(t, written(c))
		require.NoError(t, err)
		want := slices.Concat(freeIn(c.Output), slices.Collect(maps.Keys(naming.VarsByName(strict.Circuit(c)))))
		slices.Sort(want)
		require.ElementsMatch(t, slices.Compact(want), slices.Collect(maps.Keys(naming.VarsByName(f))), written(c))
	})
}

func TestRoundTrip(t *testing.T) {
	sample.Each(t, 2000, func(random *rand.Rand) {
		f := sample.Small(random)
		text := written(f)
		hasEscaped := false
		options := parse.Options{Warn: func(*parse.Error) { hasEscaped = true }}
		again, err := parse.Read(t.Context(), iotest.OneByteReader(strings.NewReader(text)), options)
		require.NoError(t, err, text)
		if !hasEscaped {
			require.Equal(t, text, written(again))
		}
		require.Equal(t, brute.Verdict(f), brute.Verdict(again), text)
	})
}

func TestRoundTripAcrossBuffers(t *testing.T) {
	shape := instance.Shape{Vars: 30_000, Blocks: 3, Size: 40_000, Width: 5}
	for _, f := range []formula.Formula{instance.RandomCNF(instance.Source(1), shape), instance.RandomCircuit(instance.Source(1), shape)} {
		text := written(f)
		again, _, err := read(t, text)
		require.NoError(t, err)
		assert.True(t, text == written(again), "the text changed")
	}
}

// Whatever is read from a cut stream must mean what the whole stream does.
func TestNoCutGoesUnnoticed(t *testing.T) {
	sample.Each(t, 60, func(random *rand.Rand) {
		f := sample.Small(random)
		text := written(f)
		for end := range len(text) - 1 {
			_, _, err := read(t, text[:end])
			if c, isCircuit := f.(*formula.Circuit); err == nil && isCircuit {
				require.NotEqual(t, c.Gates[c.Size()-1].Var, c.Output.Var(), "accepted %q", text[:end])
			} else {
				require.Error(t, err, "accepted %q", text[:end])
			}
		}
	})
}

func TestMemoryFollowsContent(t *testing.T) {
	for _, text := range []string{"p cnf 2000000000 1\n2000000000 0\n", "exists(2000000000)\noutput(2000000000)\n"} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		f, _, err := read(t, text)
		runtime.ReadMemStats(&after)
		require.NoError(t, err)
		assert.Contains(t, written(f), "2000000000")
		assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(1<<20))
	}
}

func TestSizeLimit(t *testing.T) {
	endless := io.MultiReader(strings.NewReader("p cnf 1 1\n1 0\n"), bytes.NewReader(bytes.Repeat([]byte{' '}, 1<<20)))
	_, err := parse.Read(t.Context(), endless, parse.Options{MaxBytes: 100_000})
	require.ErrorIs(t, err, parse.ErrTooLarge)
}
