package logic

import (
	"errors"
	"math"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/dense"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/logic/henkin"
)

// ErrGrowth tells that an expansion has passed its limit.
var ErrGrowth = errors.New("the expansion passes the growth limit")

// Expansion is a DQBF without some of its universal variables.
type Expansion struct {
	// Formula is of the input's kind, and has the input's variables and their copies.
	Formula *formula.DQBF
	// Repairs make one Skolem function of a variable's and its copies', as in a record.
	Repairs formula.Clauses
}

// expander replaces each conjunct by its two cofactors. In the one where the universal
// variable is true, those that depend on it are copies. A conjunct that reads neither
// stays as it is, and so each grows only with the variables that concern it.
type expander struct {
	Expansion
	sets      *henkin.Prefix
	graph     *Graph
	conjuncts []formula.Lit
	// originOf leads from each existential variable and each copy to the input's variable.
	originOf []formula.Var
	holders  dense.Table[formula.Var, class]
}

// ExpandDQBF expands some universal variables of the matrix that p is the prefix of. It
// gives up if the result is bound to have more than limit literals, or the meter is spent.
func ExpandDQBF(matrix formula.Formula, p *henkin.Prefix, universals []formula.Var, limit int64, meter *effort.Meter) (Expansion, error) {
	e := expander{sets: p, originOf: make([]formula.Var, matrix.Head().MaxVar+1)}
	for _, y := range p.Existentials {
		e.originOf[y] = y
	}
	var goal formula.Lit
	e.graph, goal = Load(AllGates, matrix, meter)
	e.conjuncts = e.graph.Conjuncts(goal)
	e.holders = classesHolding(p, universals, matrix.Head().MaxVar)
	for before := limit; len(universals) > 0; {
		if meter.Spent() {
			return Expansion{}, ErrGrowth
		}
		readers := e.graph.Readers(e.conjuncts...)
		b, rest := e.nextBatch(universals, readers)
		literals := e.expand(b, readers)
		if literals > limit || isHopeless(before, literals, len(rest)/len(b.vars), limit) || meter.Spent() {
			return Expansion{}, ErrGrowth
		}
		before, universals = literals, rest
	}
	e.finish(matrix)
	return e.Expansion, nil
}

// isHopeless reports whether a formula of some size still nearly doubles, and at that
// rate would end far above the limit.
func isHopeless(before, after int64, stepsLeft int, limit int64) bool {
	margin := *hopelessMargin
	growth := float64(after) / float64(before)
	return after > limit/margin && growth > *hopelessGrowth && float64(after)*math.Pow(growth, float64(stepsLeft)) > float64(margin)*float64(limit)
}

// expand builds a new graph, to leave the old gates behind, and returns its size. The
// inputs of a graph come first, so the copies are numbered before any gate is built.
func (e *expander) expand(b batch, readers []uint8) (literals int64) {
	old, maxVar := e.graph, formula.Var(len(e.originOf)-1)
	ifFalse, ifTrue := Identity(maxVar), Identity(maxVar)
	for _, x := range b.vars {
		ifFalse[x], ifTrue[x] = False, True
	}
	for v, origin := range e.originOf {
		if x := b.ownerOf[e.sets.ClassOf(origin)]; origin != 0 && readers[v] > 0 && x != 0 {
			y, twin := formula.Var(v), formula.Var(len(e.originOf))
			ifTrue[y], e.originOf = twin.Pos(), append(e.originOf, origin)
			e.Repairs.Add(y.Pos(), x.Neg(), twin.Neg())
			e.Repairs.Add(y.Neg(), x.Neg(), twin.Pos())
		}
	}
	e.graph = New(AllGates, formula.Var(len(e.originOf)-1))
	e.graph.Meter = old.Meter
	low := Substitute(old, e.graph, func(v formula.Var) formula.Lit { return ifFalse[v] })
	high := Substitute(old, e.graph, func(v formula.Var) formula.Lit { return ifTrue[v] })
	cofactors := make([]formula.Lit, 0, 2*len(e.conjuncts))
	for _, l := range e.conjuncts {
		if !old.Meter.Spent() {
			cofactors = append(cofactors, low.Of(l), high.Of(l))
		}
	}
	e.conjuncts = e.graph.Conjuncts(cofactors...)
	for v := range e.graph.Len() {
		literals += int64(1 + len(e.graph.Inputs(v)))
	}
	old.Meter.Spend(int(literals))
	return literals
}

func (e *expander) finish(matrix formula.Formula) {
	readers := e.graph.Readers(e.conjuncts...)
	universals := slices.DeleteFunc(slices.Clone(e.sets.Universals), func(x formula.Var) bool { return readers[x] == 0 })
	head := formula.Header{MaxVar: formula.Var(len(e.originOf) - 1), Prefix: formula.Prefix{}.Append(formula.Forall, universals...)}
	head.Names = matrix.Head().Names.Extend(head.MaxVar)
	grown := e.sets.WithCopies(e.originOf)
	for v, origin := range e.originOf {
		if origin != 0 && readers[v] > 0 {
			head.Prefix = head.Prefix.Append(formula.Exists, formula.Var(v))
		}
	}
	if _, isCNF := matrix.(*formula.CNF); isCNF {
		e.Formula = henkin.Normal(grown.Over(e.clauses(head)))
	} else {
		e.Formula = henkin.Normal(grown.Over(e.circuit(head, readers)))
	}
}

func (e *expander) clauses(head formula.Header) *formula.CNF {
	f := &formula.CNF{Header: head}
	var clause []formula.Lit
	for _, l := range e.conjuncts {
		clause = clause[:0]
		for _, input := range e.graph.Inputs(l.Var()) {
			clause = append(clause, input.Not())
		}
		if len(clause) == 0 && l != False {
			clause = append(clause, l)
		}
		f.Clauses.Add(clause...)
	}
	return f
}

func (e *expander) circuit(head formula.Header, readers []uint8) *formula.Circuit {
	b, images := NewNetlist(head.MaxVar), Identity(e.graph.Len()-1)
	var inputs []formula.Lit
	for v := head.MaxVar + 1; v < e.graph.Len(); v++ {
		if readers[v] > 0 {
			inputs = images.Append(inputs[:0], e.graph.Inputs(v))
			images[v] = b.Add(0, e.graph.Op(v), inputs...)
		}
	}
	return b.Circuit(head, b.Add(0, formula.And, images.Append(nil, e.conjuncts)...))
}
