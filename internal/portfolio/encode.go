package portfolio

import (
	"context"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/solve"
)

// encode makes clauses of a circuit.
func encode(ctx context.Context, f formula.Formula, _ solve.Options) (Step, error) {
	return encodeFor(ctx, f.(*formula.Circuit), false)
}

// encodeNegation makes clauses of a circuit with the players' parts exchanged, so
// that the passes on clauses work for the other side.
func encodeNegation(ctx context.Context, f formula.Formula, _ solve.Options) (Step, error) {
	return encodeFor(ctx, f.(*formula.Circuit), true)
}

func encodeFor(ctx context.Context, c *formula.Circuit, negate bool) (Step, error) {
	posed, turn := *c, func(q formula.Quantifier) formula.Quantifier { return q }
	if negate {
		posed.Output, posed.Prefix, turn = c.Output.Not(), logic.SwapPlayers(c.Prefix), formula.Quantifier.Opponent
	}
	f, err := circuit.ToCNF(ctx, &posed, circuit.PrenexOptions{})
	return Step{Formula: f, Back: func(_ context.Context, answer Result) (Result, error) {
		winner, outermost := turn(logic.Winner(answer.Verdict)), c.Prefix.Outermost()
		answer.Verdict, answer.Assignment = winner.Win(), outermost.Complete(answer.Assignment)
		if winner != outermost.Quantifier {
			answer.Assignment = nil
		}
		if answer.Strategy != nil {
			fs := logic.Adapt(answer.Strategy, f, 0)
			fs.Winner = winner
			answer.Strategy = fs.Export(c)
		}
		return answer, nil
	}}, err
}
