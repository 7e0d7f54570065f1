package certify

import (
	"context"
	"math"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/aig"
	"github.com/qpipe/qpipe/internal/effort"
	"github.com/qpipe/qpipe/internal/sat"
)

// satisfy returns a play that makes goal true, or nil if there is none.
//
// It splits a disjunction, such as the negation of a clause set, into its cases.
// Those that a window does not settle go to one SAT solver, which keeps what it
// learns from each.
func satisfy(ctx context.Context, g *aig.Graph, goal aig.Signal) (valuation, error) {
	if goal == aig.False {
		return nil, nil
	}
	if play := simulate(g, goal); play != nil {
		return play, nil
	}
	e := newEncoder(g, goal, sat.New(effort.Allow(ctx, math.MaxInt64)))
	w := window{graph: g, tables: make(valuation, g.Len())}
	var open []aig.Signal
	for _, excluded := range e.conjuncts(nil, goal.Not()) {
		if !w.isFalse(excluded.Not()) {
			open = append(open, excluded.Not())
		}
	}
	for i, option := range open {
		switch verdict := e.solve(option, i == len(open)-1); {
		case verdict == formula.True:
			w.tables.evaluate(g, func(n int) uint64 {
				if v := e.vars[n]; v != 0 && e.solver.Holds(v.Pos()) {
					return 1
				}
				return 0
			})
			return w.tables, nil
		case verdict == formula.Unknown || ctx.Err() != nil:
			return nil, ctx.Err()
		}
	}
	return nil, nil
}

// solve decides one case. Nothing follows the last, so it may be asserted for good.
func (e *encoder) solve(option aig.Signal, isLast bool) formula.Verdict {
	var lits []formula.Lit
	for _, s := range e.conjuncts(nil, option) {
		if isLast {
			e.solver.Add(e.literals(e.conjuncts(nil, s.Not()), true)...)
		} else {
			lits = append(lits, e.literal(s))
		}
	}
	verdict := e.solver.Solve(lits...)
	if verdict == formula.False && !isLast {
		for i := range lits {
			lits[i] = lits[i].Not()
		}
		e.solver.Add(lits...)
	}
	return verdict
}

func (e *encoder) literals(signals []aig.Signal, negate bool) []formula.Lit {
	lits := make([]formula.Lit, len(signals))
	for i, s := range signals {
		lits[i] = e.literal(s).NotIf(negate)
	}
	return lits
}
