package instance

import (
	"math/rand/v2"
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// Shape describes a random formula.
type Shape struct {
	Vars int
	// Blocks is the number of quantifier blocks; the innermost is existential.
	Blocks int
	// Size is the number of clauses or gates.
	Size int
	// Width is the number of literals in a clause, or the most in a gate.
	Width int
}

// Source returns the random numbers of a seed.
func Source(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0x71706970)) }

// randomPrefix splits the variables over the blocks, existential blocks twice
// as large as universal ones, and returns each player's literals.
func randomPrefix(head *formula.Header, shape Shape) (lits [2][]formula.Lit) {
	blocks := min(shape.Blocks, shape.Vars)
	spare, shares := shape.Vars-blocks, blocks+(blocks+1)/2
	for left := blocks; left > 0; left-- {
		q := formula.Depth(left).Quantifier()
		share := 2 - int(q)
		extra := spare * share / shares
		spare, shares = spare-extra, shares-share
		lits[q] = append(lits[q], quantify(head, q, 1+extra)...)
	}
	return lits
}

func pick(random *rand.Rand, lits []formula.Lit) formula.Lit {
	return lits[random.IntN(len(lits))].NotIf(random.IntN(2) == 0)
}

// RandomCNF returns clauses over distinct variables. Where it can, it gives
// each two existential literals, so that reduction alone settles nothing.
func RandomCNF(random *rand.Rand, shape Shape) *formula.CNF {
	f := new(formula.CNF)
	lits := randomPrefix(&f.Header, shape)
	all := slices.Concat(lits[:]...)
	var clause []formula.Lit
	inClause := make([]int, f.MaxVar+1)
	for i := range shape.Size {
		for clause = clause[:0]; len(clause) < min(shape.Width, len(all)); {
			from := all
			if len(clause) < min(2, len(lits[formula.Exists])) {
				from = lits[formula.Exists]
			}
			if l := pick(random, from); inClause[l.Var()] != i+1 {
				inClause[l.Var()] = i + 1
				clause = append(clause, l)
			}
		}
		f.Clauses.Add(clause...)
	}
	return f
}

// RandomCircuit returns a prenex circuit whose output reads nearly every gate.
// Inputs of a gate may repeat or be complementary.
func RandomCircuit(random *rand.Rand, shape Shape) *formula.Circuit {
	c := new(formula.Circuit)
	lits := randomPrefix(&c.Header, shape)
	nodes := slices.Concat(lits[:]...)
	unread := slices.Clone(nodes)
	for left := max(shape.Size, 1); left > 0; left-- {
		op := [...]formula.Op{formula.And, formula.And, formula.Or, formula.Or, formula.Xor, formula.Ite}[random.IntN(6)]
		width := 2 + random.IntN(max(shape.Width-1, 1))
		for !op.Takes(width) {
			width = 2 + random.IntN(2)
		}
		inputs := make([]formula.Lit, width)
		for i := range inputs {
			if len(unread) == 0 || random.IntN(left) >= len(unread) {
				inputs[i] = pick(random, nodes)
				continue
			}
			at := random.IntN(len(unread))
			inputs[i] = pick(random, unread[at:at+1])
			unread[at] = unread[len(unread)-1]
			unread = unread[:len(unread)-1]
		}
		c.MaxVar++
		c.Gates = append(c.Gates, formula.Gate{Var: c.MaxVar, Op: op, Inputs: inputs})
		nodes, unread = append(nodes, c.MaxVar.Pos()), append(unread, c.MaxVar.Pos())
	}
	c.Output = c.MaxVar.Pos()
	return c
}
