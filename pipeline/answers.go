package pipeline

import (
	"context"
	"math/big"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/portfolio"
	"github.com/qpipe/qpipe/internal/session"
)

// Tally is the answer of [Enumerate] and [Count].
type Tally struct {
	Verdict formula.Verdict
	// Moves counts the winning moves that were found. It is never nil.
	Moves *big.Int
	// IsComplete tells that there are no more.
	IsComplete bool
	// Winner is the route that found the verdict, and Routes lists all that tried.
	Winner Report
	Routes []Report
}

func tallyOf(t session.Tally) Tally {
	first := exported(t.Result)
	return Tally{first.Verdict, t.Moves, t.IsComplete, first.Winner, first.Routes}
}

// Enumerate calls yield once for each winning move: each assignment of the whole
// outermost block with which that block's player wins. The result that it passes
// has the verdict and the move, as [Solve] gives them, and is yield's to keep. If f
// has [formula.Header.Shown] variables, a move is the part of such an assignment on those.
//
// It stops when yield returns false or ctx ends. Neither is an error. Its memory
// does not grow with the number of moves.
func Enumerate(ctx context.Context, f formula.Formula, options Options, yield func(Result) bool) (Tally, error) {
	if yield == nil {
		return Count(ctx, f, options)
	}
	tally, err := session.Enumerate(ctx, f, options.internal(), func(move portfolio.Result) bool { return yield(exported(move)) })
	return tallyOf(tally), err
}

// Count counts the moves that [Enumerate] lists. It finds them in disjoint cubes, and
// multiplies the counts of independent parts, so it need not visit each. If ctx ends first, the count is a lower bound.
func Count(ctx context.Context, f formula.Formula, options Options) (Tally, error) {
	tally, err := session.Enumerate(ctx, f, options.internal(), nil)
	return tallyOf(tally), err
}

// Objective gives each first move a value: the sum of the weights of its true literals.
type Objective struct {
	Terms []Term
	// Maximize asks for the highest value, and not the lowest.
	Maximize bool
}

// Term is a literal of the outermost block, with a weight of any sign and size.
type Term struct {
	// Lit is spelled as in [Result.Move].
	Lit    string
	Weight *big.Int
}

// Best is the best winning move that is known.
type Best struct {
	// Result has the move, and the routes of the search for the verdict.
	Result
	// Value is that of the move, and no move is better than Bound. Both are nil without a move.
	Value, Bound *big.Int
}

// IsOptimal reports whether there is a move, and proof that none is better.
func (b Best) IsOptimal() bool { return b.Value != nil && b.Value.Cmp(b.Bound) == 0 }

// Optimize finds the best winning move of the outermost block's player. It passes
// each move that beats the earlier ones to improved, unless that is nil.
//
// It stops when improved returns false or ctx ends. Neither is an error: the result
// is then the best so far.
func Optimize(ctx context.Context, f formula.Formula, objective Objective, options Options, improved func(Best) bool) (Best, error) {
	wanted := session.Objective{Maximize: objective.Maximize}
	for _, term := range objective.Terms {
		wanted.Terms = append(wanted.Terms, session.Term(term))
	}
	exportedBest := func(b session.Best) Best { return Best{exported(b.Result), b.Value, b.Bound} }
	best, err := session.Optimize(ctx, f, wanted, options.internal(), func(b session.Best) bool {
		return improved == nil || improved(exportedBest(b))
	})
	return exportedBest(best), err
}

// Synthesize decides a relation ∀X ∃Y φ, and returns functions for Y that satisfy φ
// for each X that allows it, also if the formula is false. Their domain is ∃Y φ without
// the quantifier. [Options.Verify] checks both. X also has the variables of
// [formula.Header.Shown], or else of [formula.Header.Free]; the verdict is still that of f.
//
// If ctx ends first, the verdict is unknown, and the synthesis and the error are nil.
func Synthesize(ctx context.Context, f formula.Formula, options Options) (Result, *formula.Synthesis, error) {
	result, s, err := session.Synthesize(ctx, f, options.internal())
	return exported(result), s, err
}
