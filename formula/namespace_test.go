package formula_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/qpipe/qpipe/formula"
)

func TestAnInventedNameIsNew(t *testing.T) {
	used := (&formula.Strategy{Inputs: []string{"x", "x_[2]"}}).Namespace()
	assert.Equal(t, []string{"x__", "x___", "y"}, []string{used.Invent("x"), used.Invent("x"), used.Invent("y")})
}

func TestAVariableMayBeNamedLikeTheDomain(t *testing.T) {
	own := formula.Function{Name: "qpipe_domain_v1", Signal: formula.High}
	s := &formula.Synthesis{Functions: &formula.Strategy{Verdict: formula.True, Outputs: []formula.Function{own}}, Domain: formula.Low}
	outputs, isInDomain := s.Answer(nil)
	assert.Equal(t, map[string]bool{own.Name: true}, outputs)
	assert.False(t, isInDomain)
	again, err := formula.SynthesisOf(s.Flat())
	assert.NoError(t, err)
	assert.Equal(t, s, again)
}
