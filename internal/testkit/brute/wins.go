package brute

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// Wins reports whether a strategy for a prenex formula has an output for each of
// its player's variables, reads only the opponent's earlier ones, and wins each play.
func Wins(f formula.Formula, s *formula.Strategy) bool {
	head := f.Head()
	depths := head.Prefix.Depths(head.MaxVar)
	var own, opposing []formula.Var
	depthOf := map[string]formula.Depth{}
	for _, block := range head.Prefix {
		for _, v := range block.Vars {
			if block.Quantifier.Win() == s.Verdict {
				own = append(own, v)
			} else {
				opposing, depthOf[f.LitName(v.Pos())] = append(opposing, v), depths[v]
			}
		}
	}
	reads := []formula.Depth{0}
	for _, name := range s.Inputs {
		reads = append(reads, depthOf[name])
		if depthOf[name] == 0 {
			return false
		}
	}
	for _, gate := range s.Gates {
		reads = append(reads, max(reads[gate[0].Node()], reads[gate[1].Node()]))
	}
	isInTurn := func(v formula.Var, output formula.Function) bool {
		return output.Name == f.LitName(v.Pos()) && reads[output.Signal.Node()] < depths[v]
	}
	if !slices.EqualFunc(own, s.Outputs, isInTurn) {
		return false
	}

	g := game{values: make([]bool, head.MaxVar+1), given: make([]bool, head.MaxVar+1)}
	matrix := func() bool { return g.satisfies(f.(*formula.CNF)) }
	if c, isCircuit := f.(*formula.Circuit); isCircuit {
		matrix = g.evaluator(c)
	}
	played := map[string]bool{}
	return g.quantify(formula.Forall, opposing, func() bool {
		for _, v := range opposing {
			played[f.LitName(v.Pos())] = g.values[v]
		}
		answer := s.Answer(played)
		for _, v := range own {
			g.values[v] = answer[f.LitName(v.Pos())]
		}
		return matrix() == (s.Verdict == formula.True)
	})
}
