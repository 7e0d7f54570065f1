package clauses

import (
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// MergeCongruentGates is structural hashing on clauses: two gates with the same
// inputs have the same output. Encoders number a gate after its inputs, so one
// sweep in that order merges whole copies of a circuit.
func MergeCongruentGates(s *Store) (changes int) {
	g := logic.New(logic.AllGates, s.maxVar())
	var outputs []formula.Lit // of the graph's gates, in order
	firstGate := s.maxVar() + 1
	for v := range s.vars {
		if !s.isOurs(v.Pos()) || !s.working() {
			continue
		}
		gate, isGate := s.definitionOf(v)
		if !isGate || len(gate.Inputs) == 1 {
			continue
		}
		value := g.Gate(gate.Op, gate.Inputs...)
		if value.Var() < firstGate {
			continue
		}
		output := gate.Output.NotIf(value.Negated())
		if int(value.Var()-firstGate) == len(outputs) {
			outputs = append(outputs, output)
			continue
		}
		twin := &outputs[value.Var()-firstGate]
		if s.depthOf(output) < s.depthOf(*twin) {
			output, *twin = *twin, output
		}
		if s.equate(output, *twin) {
			changes++
		}
	}
	return changes
}
