package formula

import (
	"errors"
	"fmt"
)

// Signal is node n of a [Strategy] or its negation, encoded as 2n or 2n+1, as
// in AIGER. Node 0 is the constant false.
type Signal uint32

// The constant signals.
const (
	Low Signal = iota
	High
)

// Node returns the number of the node that s reads.
func (s Signal) Node() int { return int(s >> 1) }

// Not returns the complement of s.
func (s Signal) Not() Signal { return s ^ 1 }

// Negated reports whether s is the negation of its node.
func (s Signal) Negated() bool { return s&1 == 1 }

// NotIf returns the complement of s if negate holds, and s otherwise.
func (s Signal) NotIf(negate bool) Signal {
	if negate {
		return s ^ 1
	}
	return s
}

// Strategy gives each variable of one player as a function of the opponent's
// variables: Skolem functions for a true formula, and Herbrand functions for a
// false one. It is an and-inverter graph, and spells variables as
// [Formula.LitName] does.
type Strategy struct {
	// Verdict is what the strategy claims, and so tells whose it is.
	Verdict Verdict
	// Inputs names the opponent's variables. Input i is node i+1.
	Inputs []string
	// Gates are the nodes after the inputs. Each is the conjunction of two
	// signals of earlier nodes.
	Gates   [][2]Signal
	Outputs []Function
}

// Function is the value that a [Strategy] gives to one variable.
type Function struct {
	Name   string
	Signal Signal
}

// Validate reports the first broken rule of a strategy built by hand. It does
// not tell whether the strategy wins: package certify does.
func (s *Strategy) Validate() error {
	if s.Verdict != True && s.Verdict != False {
		return errors.New("the strategy claims no verdict")
	}
	for i, gate := range s.Gates {
		if node := len(s.Inputs) + 1 + i; max(gate[0], gate[1]).Node() >= node {
			return fmt.Errorf("node %d reads a node that is not earlier", node)
		}
	}
	for _, output := range s.Outputs {
		if output.Signal.Node() > len(s.Inputs)+len(s.Gates) {
			return fmt.Errorf("output %s reads node %d, which does not exist", output.Name, output.Signal.Node())
		}
	}
	return nil
}

// Answer returns the value of each output under the opponent's values. A
// variable that is left out counts as false. In a winning strategy, it has no
// effect on the outputs of earlier blocks.
func (s *Strategy) Answer(opponent map[string]bool) map[string]bool {
	values := make([]bool, 1, 1+len(s.Inputs)+len(s.Gates))
	holds := func(signal Signal) bool { return values[signal.Node()] != signal.Negated() }
	for _, name := range s.Inputs {
		values = append(values, opponent[name])
	}
	for _, gate := range s.Gates {
		values = append(values, holds(gate[0]) && holds(gate[1]))
	}
	answer := make(map[string]bool, len(s.Outputs))
	for _, output := range s.Outputs {
		answer[output.Name] = holds(output.Signal)
	}
	return answer
}
