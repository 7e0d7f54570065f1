package certify

import (
	"math/rand/v2"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// A strategy often restates gates of its formula, but in another shape, which hashing does
// not see. Simulation pairs them up, and short searches prove each pair from those before it.

// pair is a signal of the formula, and a gate that agrees with it in random plays.
type pair struct{ own, other formula.Lit }

// pairsOf looks among the strategy's nodes for gates that seem to equal some signals. In
// each argument, other is what to simulate: the signal itself, or for a variable the
// function that the clauses suggest for it.
func (s *search) pairsOf(signals []pair, strategyNodes formula.Var) (pairs []pair) {
	rounds := *signatureRounds
	plays, random := make(logic.Simulation, s.Len()), rand.NewPCG(3, 4)
	signatures, isNegated := make([]uint64, s.Len()), make([]bool, s.Len())
	for round := range rounds {
		for v := formula.Var(1); v < s.Len(); v++ {
			plays[v] = random.Uint64()
		}
		plays.Run(s.Graph)
		for v, values := range plays {
			isNegated[v] = isNegated[v] || round == 0 && values&1 == 1
			signatures[v] = (signatures[v] ^ signatures[v]>>31 + plays.Of(formula.Var(v).Pos().NotIf(isNegated[v]))) * 0x9e3779b97f4a7c15
		}
	}
	s.meter.Spend(4 * rounds * len(plays))
	// Signature 0 is that of a gate which has never changed, and so tells nothing.
	first := map[uint64]formula.Var{}
	for v := strategyNodes - 1; v > 0; v-- {
		if s.IsGate(v) && s.Readers[v] > 0 && signatures[v] != 0 {
			first[signatures[v]] = v
		}
	}
	for _, t := range signals {
		n := t.other.Var()
		if other := first[signatures[n]]; other != 0 && (n >= strategyNodes || !s.IsGate(n)) {
			t.other = other.Pos().NotIf(isNegated[other] != isNegated[n] != t.other.Negated())
		}
		if v := t.other.Var(); s.IsGate(v) && v < strategyNodes && v != t.own.Var() && s.Readers[t.own.Var()] > 0 {
			pairs = append(pairs, t)
		}
	}
	return pairs
}

// sweep proves that the signals of each pair imply each other, for as long as that mostly succeeds.
func (s *search) sweep(pairs []pair) formula.Verdict {
	s.progress.Parts += len(pairs)
	for credit := *sweepPatience; len(pairs) > 0 && credit > 0 && !s.meter.Spent(); pairs = pairs[1:] {
		credit--
		for _, isNegated := range [...]bool{false, true} {
			switch verdict, proved := s.exclude(*pairConflicts, pairs[0].own.NotIf(isNegated), pairs[0].other.NotIf(!isNegated)); verdict {
			case formula.True:
				return verdict
			case formula.False:
				credit++
				s.learn(proved)
			}
		}
		s.advance()
	}
	return formula.Unknown
}
