package portfolio

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/instance"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/solve"
)

// builder makes a circuit block by block.
type builder struct {
	*logic.Netlist
	prefix formula.Prefix
}

func newBuilder() *builder { return &builder{Netlist: logic.NewNetlist(0)} }

func (b *builder) block(q formula.Quantifier, size int) (lits []formula.Lit) {
	for range size {
		v := b.NewVar()
		b.prefix, lits = b.prefix.Append(q, v), append(lits, v.Pos())
	}
	return lits
}

func (b *builder) and(lits ...formula.Lit) formula.Lit { return b.Add(0, formula.And, lits...) }
func (b *builder) or(lits ...formula.Lit) formula.Lit  { return b.Add(0, formula.Or, lits...) }
func (b *builder) xor(x, y formula.Lit) formula.Lit    { return b.Add(0, formula.Xor, x, y) }

func (b *builder) circuit(output formula.Lit) formula.Formula {
	return b.Circuit(formula.Header{Prefix: b.prefix}, output)
}

func (b *builder) multiply(x, y []formula.Lit) []formula.Lit {
	product := make([]formula.Lit, len(x)+len(y))
	for i := range x {
		carry := logic.False
		for j := range y {
			sum, bit := product[i+j], b.and(x[i], y[j])
			product[i+j], carry = b.xor(b.xor(sum, bit), carry), b.or(b.and(sum, bit), b.and(carry, b.or(sum, bit)))
		}
		product[i+len(y)] = carry
	}
	return product
}

// lockedMultiplier asks for the key with which (x xor key) * y is x * y.
func lockedMultiplier(width int) formula.Formula {
	b := newBuilder()
	key, x, y := b.block(formula.Exists, width), b.block(formula.Forall, width), b.block(formula.Forall, width)
	var locked, agree []formula.Lit
	for i := range x {
		locked = append(locked, b.xor(x[i], key[i]).NotIf(i%3 == 0))
	}
	right := b.multiply(x, y)
	for i, bit := range b.multiply(locked, y) {
		agree = append(agree, b.xor(bit, right[i]).Not())
	}
	return b.circuit(b.and(agree...))
}

// nim has the players take one to three matches in turn. Who takes the last one wins.
func nim(heap int) formula.Formula {
	b := newBuilder()
	exceeds := make([]formula.Lit, heap+3)
	for n := range heap {
		exceeds[n] = logic.True
	}
	var wins []formula.Lit
	for turn := range heap {
		more, wasOpen := b.block(formula.Quantifier(turn%2), 2), exceeds[0]
		for n := range heap {
			exceeds[n] = b.or(exceeds[n+3], b.and(exceeds[n+2], b.and(more...).Not()), b.and(exceeds[n+1], b.or(more...).Not()))
		}
		if turn%2 == 0 {
			wins = append(wins, b.and(wasOpen, exceeds[0].Not()))
		}
	}
	return b.circuit(b.or(wins...))
}

// outvoted asks for votes that no other votes can match in number, while some are against.
func outvoted(voters int) formula.Formula {
	b := newBuilder()
	count := func(votes []formula.Lit) []formula.Lit {
		atLeast := append([]formula.Lit{logic.True}, make([]formula.Lit, voters)...)
		for _, vote := range votes {
			for n := voters; n > 0; n-- {
				atLeast[n] = b.or(atLeast[n], b.and(atLeast[n-1], vote))
			}
		}
		return atLeast
	}
	own, other := b.block(formula.Forall, voters), b.block(formula.Exists, voters)
	var isApart []formula.Lit
	for i := range own {
		isApart = append(isApart, b.and(own[i], other[i]).Not())
	}
	return b.circuit(b.or(count(own)[voters/2+1], b.and(b.and(isApart...), count(other)[voters/2])))
}

func TestTheRouteThatSuitsAFormulaAnswers(t *testing.T) {
	for _, suited := range []struct {
		route   string
		formula formula.Formula
		verdict formula.Verdict
	}{
		{"expansion, as given", lockedMultiplier(16), formula.True},
		{"positions, as given", nim(29), formula.True},
		{"diagrams, as given", outvoted(20), formula.True},
		{"abstraction, as a circuit", instance.BridgedParity(40), formula.False},
		{"qcdcl (dependencies standard, qbce dynamic), as given", instance.TwinEquality(30), formula.False},
	} {
		result, err := Solve(t.Context(), suited.formula, Options{Solve: solve.Options{VerdictOnly: true}})
		require.NoError(t, err)
		assert.Equal(t, suited.verdict, result.Verdict, suited.route)
		assert.Equal(t, suited.route, result.Winner.Route)
	}
}
