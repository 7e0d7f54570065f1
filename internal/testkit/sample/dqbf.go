package sample

import (
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/qpipe/qpipe/emit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/logic/henkin"
	"github.com/qpipe/qpipe/internal/testkit/brute"
)

// DQBF returns a small formula whose sets are not nested, and its verdict by brute force.
// Half are true. Most of the others are false only because of their sets.
func DQBF(random *rand.Rand) (*formula.DQBF, formula.Verdict) {
	wanted, style, needsSets := formula.True+formula.Verdict(random.IntN(2)), random.IntN(dqbfStyles), random.IntN(4) > 0
	for {
		d := drawDQBF(random, style, between(random, 2, 4), between(random, 2, 3), 2)
		if needsSets && brute.Verdict(d.Relaxation) == formula.False {
			continue
		}
		if brute.DQBF(d) == wanted {
			return d, wanted
		}
	}
}

// MidSizedDQBF returns one that is beyond brute force, but not beyond expansion.
func MidSizedDQBF(random *rand.Rand) *formula.DQBF {
	return drawDQBF(random, random.IntN(dqbfStyles), between(random, 6, 9), between(random, 4, 9), 4)
}

// DQBFText is [Text] for a DQBF.
type DQBFText struct{ *formula.DQBF }

func (t DQBFText) String() string {
	var text strings.Builder
	if err := emit.DQBF(&text, t.DQBF); err != nil {
		return err.Error()
	}
	return text.String()
}

const dqbfStyles = 5

// dqbfBuilder builds a DQBF whose first variables are the universal ones.
type dqbfBuilder struct {
	*rand.Rand
	universals int
	maxVar     formula.Var
	sets       []formula.Dependency
	gates      []formula.Gate
}

func drawDQBF(random *rand.Rand, style, universals, functions, largestSet int) *formula.DQBF {
	for {
		w := &dqbfBuilder{Rand: random, universals: universals, maxVar: formula.Var(universals)}
		for range functions {
			w.maxVar++
			w.sets = append(w.sets, formula.Dependency{Var: w.maxVar, On: w.subset(max(w.IntN(largestSet+1), w.IntN(largestSet+1)))})
		}
		w.maxVar += formula.Var(w.IntN(3))
		head := formula.Header{MaxVar: w.maxVar}
		for v := range w.maxVar {
			head.Prefix = head.Prefix.Append(formula.Quantifier(logic.Constant(int(v) < universals)), v+1)
		}
		d := &formula.DQBF{Relaxation: w.matrix(style, head)}
		d.Dependencies = w.sets
		if len(henkin.Normal(d).Dependencies) > 0 {
			return d
		}
	}
}

func (w *dqbfBuilder) matrix(style int, head formula.Header) formula.Formula {
	switch style {
	case 0:
		return w.clauses(head)
	case 1:
		return w.circuit(head, w.gatesOver(between(w.Rand, 3, int(head.MaxVar))))
	case 2:
		return w.encode(w.circuit(head, w.gatesOver(between(w.Rand, 2, int(head.MaxVar)-1))))
	case 3:
		return w.circuit(head, w.tiedGates())
	}
	return w.encode(w.circuit(head, w.tiedGates()))
}

func (w *dqbfBuilder) subset(size int) (vars []formula.Var) {
	for _, i := range w.Perm(w.universals)[:min(size, w.universals)] {
		vars = append(vars, formula.Var(i+1))
	}
	return vars
}

func (w *dqbfBuilder) litFrom(first formula.Var) formula.Lit {
	return formula.Lit(between(w.Rand, int(first.Pos()), int(w.maxVar.Neg())))
}

// clauses has some equivalences and tautologies too.
func (w *dqbfBuilder) clauses(head formula.Header) *formula.CNF {
	f := &formula.CNF{Header: head}
	for range between(w.Rand, int(head.MaxVar)/2, 2*int(head.MaxVar)) {
		own := w.litFrom(formula.Var(w.universals + 1))
		if other := w.litFrom(1); w.IntN(3*int(head.MaxVar)/2) == 0 {
			f.Clauses.Add(own, other.Not())
			f.Clauses.Add(own.Not(), other)
		} else {
			f.Clauses.Add([]formula.Lit{own, w.litFrom(1), other, w.litFrom(1), w.litFrom(1)}[:between(w.Rand, 3, min(3+w.universals/3, 5))]...)
		}
	}
	return f
}

func (w *dqbfBuilder) gate(op formula.Op, inputs ...formula.Lit) formula.Lit {
	w.maxVar++
	w.gates = append(w.gates, formula.Gate{Var: w.maxVar, Op: op, Inputs: inputs})
	return w.maxVar.Pos()
}

// gatesOver returns the last of so many gates, each of which reads the one before.
func (w *dqbfBuilder) gatesOver(count int) formula.Lit {
	last := w.litFrom(formula.Var(w.universals + 1))
	for range count {
		op, inputs := formula.Op(w.IntN(4)), []formula.Lit{last.NotIf(w.IntN(2) == 0), w.litFrom(1), w.litFrom(1)}
		if op != formula.Ite {
			inputs = inputs[:2]
		}
		last = w.gate(op, inputs...)
	}
	return last
}

// tiedGates is how partial designs and synthesis apply a function to a signal: the
// opponent loses unless some universal variables equal their signals.
func (w *dqbfBuilder) tiedGates() formula.Lit {
	var ways []formula.Lit
	for _, x := range w.subset(between(w.Rand, 1, w.universals/2)) {
		ways = append(ways, w.gate(formula.Xor, x.Pos(), w.litFrom(1)))
	}
	return w.gate(formula.Or, append(ways, w.gatesOver(between(w.Rand, 1, w.universals)))...)
}

func (w *dqbfBuilder) circuit(head formula.Header, output formula.Lit) *formula.Circuit {
	head.MaxVar = w.maxVar
	return &formula.Circuit{Header: head, Gates: w.gates, Output: output}
}

// encode may leave out a side of the gates, and may give one a set that is too small.
func (w *dqbfBuilder) encode(c *formula.Circuit) *formula.CNF {
	f := &formula.CNF{Header: c.Header}
	encoder, polarities := logic.Tseitin{Add: f.Clauses.Add}, logic.Polarities(c)
	if w.IntN(3) > 0 {
		polarities = slices.Repeat([]logic.Polarity{logic.Both}, len(polarities))
	}
	for _, gate := range c.Gates {
		encoder.Define(gate, polarities[gate.Var])
		f.Prefix = f.Prefix.Append(formula.Exists, gate.Var)
	}
	if w.IntN(2) == 0 {
		w.sets = append(w.sets, formula.Dependency{Var: c.Gates[w.IntN(len(c.Gates))].Var, On: w.subset(2)})
	}
	f.Clauses.Add(c.Output)
	return f
}
