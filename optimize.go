package qpipe

import (
	"context"
	"fmt"
	"math/big"

	"github.com/qpipe/qpipe/pipeline"
)

// Term adds its weight to the value of a first move in which Lit holds. Lit is a
// variable of the outermost block, or its negation.
type Term struct {
	Lit    Expr
	Weight *big.Int
}

// Sum returns terms that count how many of the literals hold.
func Sum(lits ...Expr) (terms []Term) {
	for _, e := range lits {
		terms = append(terms, Term{e, big.NewInt(1)})
	}
	return terms
}

// Binary returns terms that read literals as a number, the highest bit first.
func Binary(bits ...Expr) []Term {
	terms := Sum(bits...)
	for i, term := range terms {
		term.Weight.Lsh(term.Weight, uint(len(bits)-1-i))
	}
	return terms
}

// Best is the best winning first move that is known.
type Best struct {
	Verdict Verdict
	// Assignment has the value Value, and no winning one is better than Bound. Both are
	// nil unless the outermost block's player is known to win.
	Assignment   Assignment
	Value, Bound *big.Int
	// IsOptimal tells that Value is Bound.
	IsOptimal bool
}

// Minimize finds a winning first move with the lowest sum of terms. It passes each
// move that beats the earlier ones to improved, unless that is nil. If improved returns
// false or ctx ends, the result is the best so far, and the error nil.
func (f *Formula) Minimize(ctx context.Context, terms []Term, improved func(Best) bool) (Best, error) {
	return f.optimize(ctx, terms, pipeline.Objective{}, improved)
}

// Maximize is [Formula.Minimize] for the highest sum.
func (f *Formula) Maximize(ctx context.Context, terms []Term, improved func(Best) bool) (Best, error) {
	return f.optimize(ctx, terms, pipeline.Objective{Maximize: true}, improved)
}

func (f *Formula) optimize(ctx context.Context, terms []Term, objective pipeline.Objective, improved func(Best) bool) (Best, error) {
	c, err := f.circuit(ctx)
	if err != nil {
		return Best{}, unlessStopped(err)
	}
	for _, term := range terms {
		if term.Lit.Name() == "" {
			return Best{}, fmt.Errorf("qpipe: %v is not a variable or its negation", term.Lit)
		}
		objective.Terms = append(objective.Terms, pipeline.Term{Lit: term.Lit.String(), Weight: term.Weight})
	}
	named := func(b pipeline.Best) Best {
		return Best{b.Verdict, assignmentOf(c.Names.Labels, b.Assignment), b.Value, b.Bound, b.IsOptimal()}
	}
	best, err := pipeline.Optimize(ctx, c, objective, pipeline.Options{}, func(b pipeline.Best) bool { return improved == nil || improved(named(b)) })
	return named(best), err
}
