package naming

import (
	"slices"
	"strings"

	"github.com/qpipe/qpipe/formula"
)

const verdictName = "result"

// WithVerdict returns the outputs of s as a file has them: a last one is 1 for true and 0 for false.
func WithVerdict(s *formula.Strategy) []formula.Function {
	verdict := formula.Function{Name: s.Namespace().Invent(verdictName), Signal: formula.Low.NotIf(s.Verdict == formula.True)}
	return append(slices.Clip(s.Outputs), verdict)
}

// CutVerdict turns the last output of a file into the verdict of s, if it is one. Other
// tools and earlier releases call it result even if a variable has that name.
func CutVerdict(s *formula.Strategy) {
	last := len(s.Outputs) - 1
	if last < 0 || s.Outputs[last].Signal.Node() != 0 {
		return
	}
	output, rest := s.Outputs[last], formula.Strategy{Inputs: s.Inputs, Outputs: s.Outputs[:last]}
	if output.Name == verdictName || output.Name == rest.Namespace().Invent(verdictName) {
		s.Verdict, s.Outputs = [...]formula.Verdict{formula.Low: formula.False, formula.High: formula.True}[output.Signal], rest.Outputs
	}
}

// MayBeVerdict reports whether [WithVerdict] can give an output this name.
func MayBeVerdict(name string) bool { return strings.TrimRight(name, "_") == verdictName }

// MayBeDomain reports whether a name is one of a relation's domain, in any version of that format.
func MayBeDomain(name string) bool {
	return strings.HasPrefix(name, "qpipe_domain_v")
}
