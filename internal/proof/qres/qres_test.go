package qres_test

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/certify"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/proof/qres"
	"github.com/qpipe/qpipe/internal/testkit/sample"
	"github.com/qpipe/qpipe/parse"
	"github.com/qpipe/qpipe/solve"
)

// refute returns the search's proof for either verdict, and its root.
func refute(t *testing.T, f *formula.CNF) (p *qres.Proof, root qres.Step, rules qres.Rules) {
	var qrp bytes.Buffer
	_, err := solve.Solve(t.Context(), f, solve.Options{Engine: solve.QCDCL, Proof: &qrp})
	require.NoError(t, err)
	p = new(qres.Proof)
	steps := map[uint32]qres.Step{}
	trace, err := parse.QRP(t.Context(), &qrp, parse.Options{}, func(step parse.Step) error {
		var premises []qres.Step
		for _, id := range step.Antecedents {
			premises = append(premises, steps[id])
		}
		root = p.Add(step.Lits, premises...)
		steps[step.ID] = root
		return nil
	})
	require.NoError(t, err)
	return p, root, qres.Rules{Prefix: f.Prefix, MaxVar: f.MaxVar, Winner: logic.Winner(trace.Verdict), Negate: trace.Verdict == formula.True}
}

// Few random proofs need a scheme, but restriction must serve for all.
func TestBothExtractionsWin(t *testing.T) {
	var withGates int
	sample.Each(t, 80, func(random *rand.Rand) {
		f := sample.MidSizedCNF(random)
		p, root, rules := refute(t, f)
		refutation, err := qres.Check(t.Context(), p, root, rules)
		require.NoError(t, err)
		restricted, err := refutation.Restrict(t.Context())
		require.NoError(t, err)
		for _, fs := range []logic.Functions{refutation.Functions, restricted} {
			s := fs.Closed(f).Export(f)
			require.NoError(t, certify.Check(t.Context(), f, s, certify.Options{}), "%v", sample.Text{Formula: f})
			withGates += min(len(s.Gates), 1)
		}
	})
	assert.Greater(t, withGates, 50)
}

func TestExtractPassesOverStepsThatAreNotNeeded(t *testing.T) {
	const x, u formula.Var = 1, 2
	rules := qres.Rules{Prefix: formula.Prefix{}.Append(formula.Exists, x).Append(formula.Forall, u), MaxVar: u, Winner: formula.Forall}
	var p qres.Proof
	first, second := p.Add([]formula.Lit{x.Pos(), u.Pos()}), p.Add([]formula.Lit{x.Neg(), u.Neg()})
	wrong := p.Add(nil, first, first)
	root := p.Add(nil, first, second)

	refutation, err := qres.Check(t.Context(), &p, root, rules)
	require.NoError(t, err)
	assert.Equal(t, x.Pos(), refutation.Functions.Of[u])

	var flaw *qres.Flaw
	_, err = qres.Check(t.Context(), &p, wrong, rules)
	require.ErrorAs(t, err, &flaw)
	assert.Equal(t, wrong, flaw.Step)
}
