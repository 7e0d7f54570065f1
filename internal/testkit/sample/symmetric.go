package sample

import (
	"math/rand/v2"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// Symmetric returns a small formula that one or two random renamings leave as it is.
func Symmetric(random *rand.Rand) formula.Formula {
	var head formula.Header
	for q, blocks := formula.Quantifier(random.IntN(2)), between(random, 1, 4); len(head.Prefix) < blocks; q = q.Opponent() {
		for range between(random, 2, 10/blocks) {
			head.MaxVar++
			head.Prefix = head.Prefix.Append(q, head.MaxVar)
		}
	}
	renamings := []logic.Images{renaming(random, head), renaming(random, head)}[random.IntN(2):]
	if random.IntN(3) == 0 {
		f := &formula.CNF{Header: head}
		for range between(random, 1, 2) {
			for _, triple := range orbit(random, head.MaxVar, renamings) {
				f.Clauses.Add(triple[:]...)
			}
		}
		return f
	}
	n := logic.NewNetlist(head.MaxVar)
	anyGate := func(ops int, in [3]formula.Lit) formula.Lit {
		op := formula.Op(ops)
		return n.Add(0, op, in[:[...]int{3, 3, 2, 3}[op]]...)
	}
	var parts [3]formula.Lit
	for i := range parts {
		var gates []formula.Lit
		op := random.IntN(4)
		for _, triple := range orbit(random, head.MaxVar, renamings) {
			gates = append(gates, anyGate(op, triple))
		}
		parts[i] = n.Add(0, formula.And, gates...).NotIf(random.IntN(2) == 0)
	}
	return n.Circuit(head, anyGate(random.IntN(4), parts))
}

// renaming shuffles each block, and sometimes flips signs.
func renaming(random *rand.Rand, head formula.Header) logic.Images {
	images, flips := logic.Identity(head.MaxVar), random.IntN(3) == 0
	for _, block := range head.Prefix {
		for i, j := range random.Perm(len(block.Vars)) {
			images[block.Vars[i]] = block.Vars[j].Pos().NotIf(flips && random.IntN(2) == 0)
		}
	}
	return images
}

// orbit returns three random literals, and all that the renamings make of them.
func orbit(random *rand.Rand, maxVar formula.Var, renamings []logic.Images) [][3]formula.Lit {
	triples := make([][3]formula.Lit, 1)
	for i := range triples[0] {
		triples[0][i] = formula.Var(between(random, 1, int(maxVar))).Pos().NotIf(random.IntN(2) == 0)
	}
	for i := 0; i < len(triples); i++ {
		for _, images := range renamings {
			if image := [3]formula.Lit(images.Append(nil, triples[i][:])); !slices.Contains(triples, image) {
				triples = append(triples, image)
			}
		}
	}
	return triples
}

// Pigeons says, in random numbers and signs, that one pigeon more than there are holes
// finds a hole of its own. That is false.
func Pigeons(random *rand.Rand, holes int) *formula.CNF {
	f := new(formula.CNF)
	var places []formula.Lit
	for _, v := range random.Perm(holes * (holes + 1)) {
		f.MaxVar++
		f.Prefix = f.Prefix.Append(formula.Exists, f.MaxVar)
		places = append(places, formula.Var(v+1).Pos().NotIf(random.IntN(2) == 0))
	}
	for i, place := range places {
		if i%holes == 0 {
			f.Clauses.Add(places[i:][:holes]...)
		}
		for other := i % holes; other < i; other += holes {
			f.Clauses.Add(place.Not(), places[other].Not())
		}
	}
	return f
}
