package sample

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/tune"
	"github.com/qpipe/qpipe/internal/engine"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/testkit/brute"
)

var frantic = map[string][]string{
	"cegar":     {"patience=2", "least-patience=2", "least-call=40", "prover-share=1000", "least-sampled=0", "costly-search=0", "least-promise=0", "full-promise=0.01"},
	"walk":      {"hard-call=0", "share=1000", "least-credit=0", "most-credit=1000"},
	"sweep":     {"rounds=1", "conflicts=1", "restart=1", "kept-literals=20", "nodes-per-counterexample=16", "kept-values=60"},
	"qcdcl":     {"first-restart=1", "first-limit=2", "limit-increment=1", "first-sweep=0", "sweep-growth=0"},
	"diagrams":  {"cut-nodes=3", "first-capacity=8", "first-sift=4", "step-nodes=4", "inner-step-nodes=12"},
	"positions": {"first-collection=30"},
}

// Frantic makes rare maintenance of some parts, such as "qcdcl", happen even on small
// formulas, until the test ends. The test must not be parallel.
func Frantic(t *testing.T, parts ...string) {
	for _, part := range parts {
		require.Contains(t, frantic, part)
		for _, setting := range frantic[part] {
			Tune(t, part+"."+setting)
		}
	}
}

// TuneToLeast gives each tuned number that is linked in the least value of its range.
func TuneToLeast(t *testing.T) {
	for _, number := range tune.All() {
		Tune(t, fmt.Sprintf("%s=%v", number.Name, number.Least))
	}
}

// CheckEngine holds an engine's verdicts, moves and strategies against brute force. It
// runs the engine alone and in teams, in short turns, both as tuned and at the least values.
func CheckEngine(t *testing.T, start engine.Constructor, mode engine.Mode, seeds int) {
	CheckEngineOn(t, start, mode, seeds, func(random *rand.Rand) formula.Formula {
		if f := CNF(random); random.IntN(2) != 0 {
			return f
		}
		// Rebuilding brings the gates into normal form.
		return logic.Cofactor(Circuit(random))
	})
}

// CheckEngineOn is [CheckEngine] on the formulas of a generator.
func CheckEngineOn(t *testing.T, start engine.Constructor, mode engine.Mode, seeds int, generate func(*rand.Rand) formula.Formula) {
	check := func(t *testing.T) {
		Each(t, seeds, func(random *rand.Rand) {
			f := generate(random)
			// A strategy takes a proof, which only these schemes have.
			config := engine.Config{Mode: mode, Strategy: random.IntN(2) == 0 && (mode.Scheme == engine.TrivialScheme || mode.Scheme == engine.ResolutionPathScheme)}
			workers := make([]engine.Engine, 1+random.IntN(3))
			if len(workers) > 1 {
				config.Team = new(engine.Team)
			}
			for i := range workers {
				e, err := start(t.Context(), f, config)
				require.NoError(t, err)
				defer e.Close()
				workers[i], config.Worker = e, config.Worker+1
			}
			for {
				e := workers[random.IntN(len(workers))]
				if verdict := e.Search(t.Context(), 1+random.Int64N(2000)); verdict != formula.Unknown {
					requireEvidence(t, f, e, verdict, config.Strategy)
					return
				}
				require.NoError(t, e.Err())
				e.Share()
			}
		})
	}
	t.Run("tuned", check)
	t.Run("least", func(t *testing.T) {
		TuneToLeast(t)
		check(t)
	})
}

func requireEvidence(t *testing.T, f formula.Formula, e engine.Engine, verdict formula.Verdict, hasStrategy bool) {
	var move []formula.Lit
	if first := f.Head().Prefix.Outermost(); verdict == first.Quantifier.Win() {
		move = first.Complete(e.Winning())
	}
	RequireAnswer(t, f, verdict, move)
	if hasStrategy {
		fs, err := e.Strategy(t.Context())
		require.NoError(t, err)
		require.True(t, brute.Wins(f, fs.Closed(f).Export(f)), "%v", Text{f})
	}
}
