package gates

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// scope is a conjunction that one player wants to be true. A single path of and-gates leads
// from it to the output, so nothing else in the circuit tells against that wish.
type scope struct {
	goal   formula.Lit
	parent *scope
	// level counts the scopes above. The players take turns with it.
	level int
	// unknowns are the player's variables that are read only below the goal.
	unknowns []formula.Var
	// shared are the opponent's such variables that no inner scope has to itself.
	shared []formula.Var
	inner  []*scope
}

func (s *scope) player() formula.Quantifier {
	return [...]formula.Quantifier{formula.Exists, formula.Forall}[s.level%2]
}

// around returns the least scope that holds both. A nil scope holds nothing.
func (s *scope) around(other *scope) *scope {
	for s != nil && s != other {
		if s.level < other.level {
			s, other = other, s
		}
		s = s.parent
	}
	return other
}

// scopesOf lists by level the scopes that have unknowns. Of those with a few inner ones, it
// also returns the one that shares the most variables among them.
func (n *Network) scopesOf(g *logic.Graph, output formula.Lit) (levels [][]*scope, cases *scope) {
	readers, within, isOnPath := g.Readers(output), make([]*scope, g.Len()), make([]bool, g.Len())
	read := func(l formula.Lit, by *scope, mayBeOnPath bool) {
		v := l.Var()
		isOnPath[v] = mayBeOnPath && readers[v] == 1 && g.IsGate(v) && g.Op(v) == formula.And && (!l.Negated() || by.level+1 < *scopeLevels)
		if isOnPath[v] && l.Negated() {
			by = &scope{goal: l.Not(), parent: by, level: by.level + 1}
			by.parent.inner = append(by.parent.inner, by)
		}
		within[v] = within[v].around(by)
	}
	read(output, &scope{goal: output}, true)
	for v := g.Len() - 1; v > 0; v-- {
		if readers[v] > 0 {
			for _, l := range g.Inputs(v) {
				read(l, within[v], isOnPath[v])
			}
		}
	}
	g.Meter.Spend(8 * len(readers))

	levels, cases = make([][]*scope, *scopeLevels), new(scope)
	for _, block := range n.Prefix {
		for _, v := range block.Vars {
			s := within[v]
			if s == nil || n.isFrozen(v) {
				continue
			}
			if s.player() != block.Quantifier {
				s.shared = append(s.shared, v)
				if len(s.shared) > len(cases.shared) && len(s.inner) <= *mostCases {
					cases = s
				}
				s = s.parent
				if s == nil {
					continue
				}
			}
			s.unknowns = append(s.unknowns, v)
			if len(s.unknowns) == 1 {
				levels[s.level] = append(levels[s.level], s)
			}
		}
	}
	return levels, cases
}

// conjunctsOf opens the conjunctions that read an unknown, except those that spell an equation.
func (s *system) conjunctsOf(goal formula.Lit) (conjuncts []formula.Lit) {
	isSeen := map[formula.Lit]bool{}
	for pending := []formula.Lit{goal}; len(pending) > 0; pending = pending[1:] {
		switch l, v := pending[0], pending[0].Var(); {
		case isSeen[l]:
		case !l.Negated() && !s.isKnown(v) && s.isAnd(v) && s.parities.of(v) == nil:
			isSeen[l], pending = true, append(pending, s.graph.Inputs(v)...)
		default:
			isSeen[l], conjuncts = true, append(conjuncts, l)
		}
		s.graph.Meter.Spend(10)
	}
	return conjuncts
}

func (s *system) isAnd(v formula.Var) bool { return s.graph.IsGate(v) && s.graph.Op(v) == formula.And }

// withEquations replaces the clauses among some conjuncts that define a node, as Tseitin's
// do, by one equation.
func (s *system) withEquations(conjuncts []formula.Lit) []formula.Lit {
	clauses, holders := make([][]formula.Lit, len(conjuncts)), map[formula.Var][]int{}
	var nodes []formula.Var
	for i, l := range conjuncts {
		if !l.Negated() || s.isKnown(l.Var()) || !s.isAnd(l.Var()) {
			continue
		}
		for _, input := range s.graph.Inputs(l.Var()) {
			clauses[i] = append(clauses[i], input.Not())
			if v := input.Var(); !s.isKnown(v) {
				holders[v] = append(holders[v], i)
				if len(holders[v]) == 2 {
					nodes = append(nodes, v)
				}
			}
		}
		s.graph.Meter.Spend(20 * len(clauses[i]))
	}
	var finder logic.DefinitionFinder
	var own [][]formula.Lit
	var gates []formula.Lit
	isGate, hasCopies := make([]bool, len(conjuncts)), false
	for _, v := range nodes {
		places := slices.DeleteFunc(holders[v], func(i int) bool { return clauses[i] == nil })
		own = own[:0]
		for _, i := range places {
			own = append(own, clauses[i])
		}
		found, isFound := finder.Find(v, own)
		if !isFound {
			continue
		}
		equation := s.graph.Xor(found.Output.Not(), s.graph.Gate(found.Op, found.Inputs...))
		isCopy := len(found.Inputs) == 1 && s.isUnknown(v) && s.isUnknown(found.Inputs[0].Var())
		for _, at := range found.Clauses {
			clauses[places[at]], isGate[places[at]] = nil, !isCopy
			if isCopy {
				conjuncts[places[at]], hasCopies = equation, true
			}
		}
		if !isCopy {
			gates, s.isOutput[v] = append(gates, equation), found.Op == formula.And
		}
	}
	// A copy hides which of its two variables is a gate's output, so gates wait for the next round.
	if hasCopies && s.round < *sparseRounds {
		return conjuncts
	}
	for i := range conjuncts {
		if isGate[i] {
			conjuncts[i] = logic.True
		}
	}
	return append(conjuncts, gates...)
}
