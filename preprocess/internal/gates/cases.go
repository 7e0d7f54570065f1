package gates

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// A player who needs one of a few cases may solve each on its own, as a quantifier goes into
// a disjunction (miniscoping): ∃y ((y = t ∧ φ) ∨ ψ) becomes φ[t/y] ∨ ∃y ψ. The player then
// plays t wherever φ[t/y] holds, so the case must read no deeper variable than y.

// solveCases takes a scope of the opponent, whose inner scopes are the cases. As it copies what
// they share, it leaves them alone unless each loses most of the shared variables that it reads.
func (n *Network) solveCases(s *system, cases *scope) (goals map[formula.Var]formula.Lit, changes int) {
	g, goals := s.graph, map[formula.Var]formula.Lit{}
	var choices [][]definition
	for _, one := range cases.inner {
		readers := g.Readers(one.goal)
		unknowns := slices.DeleteFunc(slices.Clone(cases.shared), func(v formula.Var) bool {
			return readers[v] == 0 || n.depth[v] < s.depthOf(one.goal)
		})
		if len(unknowns) == 0 {
			continue
		}
		definitions, solved := s.solve([]*scope{{goal: one.goal, unknowns: unknowns}})
		if 2*len(definitions) <= len(unknowns) || len(definitions) < *leastCaseTerms || n.Meter.Spent() {
			return nil, 0
		}
		node := one.goal.Var() // The goal of an inner scope is never negated.
		goals[node], changes = solved[node], changes+len(definitions)
		for i, d := range definitions {
			definitions[i].term = g.Ite(solved[node], d.term, d.v.Pos())
		}
		if solved[node] != logic.False {
			choices = append(choices, definitions)
		}
	}
	for _, definitions := range choices {
		n.recordTerms(g, cases.player().Opponent(), definitions)
	}
	return goals, changes
}
