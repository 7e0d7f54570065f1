// Package sample supplies tests with seeded random formulas, and checks
// answers against brute force.
package sample

import (
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/emit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/testkit/brute"
)

// Each calls check with the random numbers of so many seeds. For a long run,
// the environment variable QPIPE_TEST_SCALE multiplies their number.
func Each(t *testing.T, seeds int, check func(random *rand.Rand)) {
	t.Helper()
	if scale, err := strconv.Atoi(os.Getenv("QPIPE_TEST_SCALE")); err == nil {
		seeds *= scale
	}
	seed := 0
	defer func() {
		if seed < seeds {
			t.Logf("at seed %d", seed)
		}
	}()
	for ; seed < seeds; seed++ {
		check(instance.Source(uint64(seed)))
	}
}

func between(random *rand.Rand, least, most int) int { return least + random.IntN(most-least+1) }

// Small returns a formula of any kind that brute force can decide.
func Small(random *rand.Rand) formula.Formula {
	switch random.IntN(5) {
	case 0:
		return Circuit(random)
	case 1:
		return NonPrenex(random)
	default:
		return CNF(random)
	}
}

// CNF returns small clause sets of several styles. About half are true.
func CNF(random *rand.Rand) *formula.CNF {
	switch random.IntN(5) {
	case 0:
		return oddCNF(random)
	case 1, 2:
		return encodedCircuit(random, between(random, 3, 7), between(random, 3, 7))
	default:
		return plainCNF(random, between(random, 6, 13))
	}
}

// Modest returns a formula between small and mid-sized, which decision diagrams decide quickly.
func Modest(random *rand.Rand) formula.Formula {
	switch vars := between(random, 10, 17); random.IntN(3) {
	case 0:
		return instance.RandomCircuit(random, instance.Shape{Vars: vars, Blocks: between(random, 2, 9), Size: 3 * vars, Width: 3})
	case 1:
		return encodedCircuit(random, vars-3, between(random, 10, 20))
	default:
		return plainCNF(random, vars)
	}
}

// MidSized returns a formula that takes a search tens to thousands of conflicts.
func MidSized(random *rand.Rand) formula.Formula {
	if random.IntN(3) == 0 {
		vars := between(random, 14, 26)
		return instance.RandomCircuit(random, instance.Shape{Vars: vars, Blocks: between(random, 2, 7), Size: 4 * vars, Width: 3})
	}
	return MidSizedCNF(random)
}

// MidSizedCNF is [MidSized] for clause sets alone.
func MidSizedCNF(random *rand.Rand) *formula.CNF {
	if random.IntN(2) == 0 {
		return encodedCircuit(random, between(random, 10, 18), between(random, 20, 60))
	}
	return plainCNF(random, between(random, 22, 42))
}

func plainCNF(random *rand.Rand, vars int) *formula.CNF {
	width := between(random, 3, 5)
	return instance.RandomCNF(random, instance.Shape{
		Vars: vars, Blocks: between(random, 2, 7), Width: width, Size: between(random, 3*vars/2, vars*(3*width-5)),
	})
}

// oddCNF has short clauses, repeated literals, tautologies and any prefix.
func oddCNF(random *rand.Rand) *formula.CNF {
	f := new(formula.CNF)
	f.MaxVar = formula.Var(between(random, 1, 10))
	for _, i := range random.Perm(int(f.MaxVar)) {
		f.Prefix = f.Prefix.Append(formula.Quantifier(random.IntN(3)/2), formula.Var(i+1))
	}
	for range random.IntN(2 * int(f.MaxVar)) {
		clause := make([]formula.Lit, max(random.IntN(6), random.IntN(4)))
		for i := range clause {
			clause[i] = formula.Lit(between(random, 2, int(f.MaxVar.Neg())))
		}
		f.Clauses.Add(clause...)
	}
	return f
}

// encodedCircuit returns a Tseitin encoding with some flaws: one-sided gates,
// gates in any block after or even before their inputs, and stray clauses.
func encodedCircuit(random *rand.Rand, vars, gates int) *formula.CNF {
	c := instance.RandomCircuit(random, instance.Shape{Vars: vars, Blocks: between(random, 2, 5), Size: gates, Width: 3})
	depths := c.Prefix.Depths(c.MaxVar)
	innermost := slices.Max(depths)
	var clauses formula.Clauses
	encoder := logic.Tseitin{Add: clauses.Add}
	polarities := logic.Polarities(c)
	isOneSided, isEarly := random.IntN(3) == 0, random.IntN(3) == 0
	for _, gate := range c.Gates {
		depths[gate.Var] = innermost
		if isEarly {
			depths[gate.Var] = 1
			for _, l := range gate.Inputs {
				if random.IntN(2*gates) > 0 {
					depths[gate.Var] = max(depths[gate.Var], depths[l.Var()].Next(formula.Exists))
				}
			}
		}
		if isOneSided {
			encoder.Define(gate, polarities[gate.Var])
		} else {
			encoder.Define(gate, logic.Both)
		}
	}
	anyLit := func() formula.Lit { return formula.Lit(between(random, 2, int(c.MaxVar.Neg()))) }
	clauses.Add(c.Output)
	clauses.Add(anyLit(), c.Output.Var().Pos()-formula.Lit(between(random, 1, 2)))
	for range random.IntN(3) {
		clauses.Add(anyLit(), anyLit(), anyLit(), anyLit())
	}
	return &formula.CNF{Header: formula.Header{MaxVar: c.MaxVar, Prefix: formula.PrefixOf(depths)}, Clauses: clauses}
}

// Circuit returns a small prenex circuit. It may have constant gates, and gates
// such as and(x, -x) and xor(x, x).
func Circuit(random *rand.Rand) *formula.Circuit {
	vars := between(random, 2, 9)
	c := instance.RandomCircuit(random, instance.Shape{
		Vars: vars, Blocks: between(random, 1, 6), Size: between(random, 1, 4*vars), Width: 3,
	})
	for i := range c.Gates {
		switch gate := &c.Gates[i]; random.IntN(30) {
		case 0:
			gate.Inputs[1] = gate.Inputs[0].NotIf(random.IntN(2) == 0)
		case 1:
			gate.Op, gate.Inputs = formula.Op(random.IntN(2)), gate.Inputs[:random.IntN(2)]
		}
	}
	if random.IntN(2) == 0 {
		negate(c)
	}
	return c
}

// negate balances the verdicts, as the generator's prefixes make most formulas true.
func negate(c *formula.Circuit) {
	c.Output = c.Output.Not()
	c.Prefix = logic.SwapPlayers(c.Prefix)
}

// NonPrenex returns a small circuit with quantifier gates. They are shared,
// read under both polarities, and bind the same variables again.
func NonPrenex(random *rand.Rand) *formula.Circuit {
	vars := between(random, 2, 4)
	c := instance.RandomCircuit(random, instance.Shape{Vars: vars, Blocks: between(random, 1, 3), Size: between(random, 3, 9), Width: 2})
	isBound := make([]bool, vars+1)
	for quantifiers := between(random, 1, 3); quantifiers > 0; quantifiers-- {
		gate := &c.Gates[between(random, 1, len(c.Gates)-1)]
		gate.Op, gate.Inputs = formula.ExistsGate+formula.Op(random.IntN(2)), []formula.Lit{slices.Max(gate.Inputs)}
		for range between(random, 1, 2) {
			v := formula.Var(between(random, 1, vars))
			gate.Bound, isBound[v] = append(gate.Bound, v), true
		}
	}
	if random.IntN(2) == 0 {
		negate(c)
	}
	c.Prefix = c.Prefix.Filter(func(v formula.Var) bool { return !isBound[v] || random.IntN(3) == 0 })
	return c
}

// Text defers the printing of a formula to the moment a test fails.
type Text struct{ formula.Formula }

func (t Text) String() string {
	var text strings.Builder
	if err := emit.Write(&text, t.Formula); err != nil {
		return err.Error()
	}
	return text.String()
}

// RequireAnswer checks a verdict against brute force, and that the assignment
// is a whole winning move exactly if the outermost block's player wins.
func RequireAnswer(t *testing.T, f formula.Formula, verdict formula.Verdict, assignment []formula.Lit) {
	t.Helper()
	require.Equal(t, brute.Verdict(f), verdict, "verdict of\n%v", Text{f})
	if c, isCircuit := f.(*formula.Circuit); isCircuit && !c.IsPrenex() {
		return // its outermost block is that of its prenex form
	}
	outermost := f.Head().Prefix.Outermost()
	if verdict != outermost.Quantifier.Win() {
		require.Empty(t, assignment, "%v", Text{f})
		return
	}
	require.Len(t, assignment, len(outermost.Vars), "%v", Text{f})
	for i, l := range assignment {
		require.Equal(t, outermost.Vars[i], l.Var(), "%v", Text{f})
	}
	require.Equal(t, verdict, brute.Verdict(f, assignment...), "the move %v loses\n%v", assignment, Text{f})
}
