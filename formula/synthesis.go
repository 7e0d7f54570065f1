package formula

import (
	"fmt"
	"slices"
	"strings"
)

// Synthesis solves a relation ∀X ∃Y φ wherever it has a solution. The functions
// satisfy φ for each X that allows it, and Domain is true for exactly these X.
type Synthesis struct {
	// Functions has X as inputs and Y as outputs. Its verdict is [True], as they are the
	// existential player's, though they win only within the domain.
	Functions *Strategy
	// Domain is a signal among the gates of Functions.
	Domain Signal
}

// In a file, the domain is the last output. Its name holds the version of that format.
const (
	domainStem = "qpipe_domain_v"
	domainName = domainStem + "1"
)

// Flat returns the functions with the domain as one more output, as a file has them.
func (s *Synthesis) Flat() *Strategy {
	flat := *s.Functions
	flat.Outputs = append(slices.Clip(flat.Outputs), Function{flat.Namespace().Invent(domainName), s.Domain})
	return &flat
}

// SynthesisOf is the inverse of [Synthesis.Flat]. It returns nil if the last output is not
// named as a domain. Only the formula can tell that such an output is one of its variables.
func SynthesisOf(flat *Strategy) (*Synthesis, error) {
	last := len(flat.Outputs) - 1
	if last < 0 || !strings.HasPrefix(flat.Outputs[last].Name, domainStem) {
		return nil, nil
	}
	if name := flat.Outputs[last].Name; strings.TrimRight(name, "_") != domainName {
		return nil, fmt.Errorf("the output %s is of a later version of qpipe", name)
	}
	functions := *flat
	functions.Verdict, functions.Outputs = True, flat.Outputs[:last]
	return &Synthesis{&functions, flat.Outputs[last].Signal}, nil
}

// Answer returns the values of the functions, and whether they satisfy the relation.
// An input that is left out counts as false.
func (s *Synthesis) Answer(inputs map[string]bool) (outputs map[string]bool, isInDomain bool) {
	flat := s.Flat()
	outputs, domain := flat.Answer(inputs), flat.Outputs[len(s.Functions.Outputs)].Name
	isInDomain = outputs[domain]
	delete(outputs, domain)
	return outputs, isInDomain
}
