package gates

import (
	"cmp"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/dense"
	"github.com/qpipe/qpipe/internal/logic"
)

// system solves the equations of some scopes by propagation, with terms in place of values.
//
// Each node that reads an unknown gets a term, which it equals wherever the goal holds. Terms
// go up through any gate, and down through a true conjunction and through an exclusive or
// with one input left. So a sum is solved from its lowest bit, as each carry becomes known.
// Where nothing is left to propagate, an unknown becomes its own term. A term that has come
// down to a gate and gone no further is a condition on the gate's inputs, and these
// conditions are the new goal. If they hold, each node equals its term, by induction from the
// inputs. So the new goal is the old one with the terms in place of the unknowns.
type system struct {
	graph    *logic.Graph
	parities parities
	round    int
	// hasLeftovers tells that the round has left an equation unsolved.
	hasLeftovers bool
	// depths is that of the deepest variable below each node.
	depths []formula.Depth

	terms logic.Images
	// missing counts a gate's inputs without a term, and readers leads from those to the gate.
	missing []int32
	readers dense.Table[formula.Var, formula.Var]
	// isOutput marks the unknowns that a term is likeliest to reach.
	isOutput []bool
	// settled holds the nodes whose new terms are still to be passed on.
	settled []formula.Var

	// The rest is about one scope.
	demands     []demand
	equations   []*equation
	waiting     map[formula.Var][]*equation
	stuck       []formula.Var
	conditions  []formula.Lit
	definitions []definition
}

// noTerm is a literal of no graph.
const noTerm = ^formula.Lit(0)

// demand says that the goal makes a node equal to a term.
type demand struct{ node, term formula.Lit }

// equation says that the exclusive or of its leaves is a term.
type equation struct {
	leaves []formula.Lit
	term   formula.Lit
	// gate is where it comes from, or 0.
	gate     formula.Var
	missing  int
	isSolved bool
}

func newSystem(g *logic.Graph, depths []formula.Depth) *system {
	return &system{graph: g, parities: parities{graph: g}, depths: slices.Clone(depths[:min(len(depths), int(g.Len()))])}
}

func (s *system) isKnown(v formula.Var) bool { return int(v) >= len(s.terms) || s.terms[v] != noTerm }

func (s *system) isUnknown(v formula.Var) bool { return !s.isKnown(v) && !s.graph.IsGate(v) }

// termOf returns l itself, as long as it has no term.
func (s *system) termOf(l formula.Lit) formula.Lit {
	if int(l.Var()) >= len(s.terms) || s.terms[l.Var()] == noTerm {
		return l
	}
	return s.terms.Of(l)
}

func (s *system) depthOf(l formula.Lit) formula.Depth {
	for v := formula.Var(len(s.depths)); v <= l.Var(); v++ {
		var deepest formula.Depth
		for _, input := range s.graph.Inputs(v) {
			deepest = max(deepest, s.depths[input.Var()])
		}
		s.depths = append(s.depths, deepest)
	}
	return s.depths[l.Var()]
}

// solve takes scopes of one level, which share no node that reads an unknown. It returns the
// definitions, and what then becomes of the goals' nodes.
func (s *system) solve(scopes []*scope) (definitions []definition, goals map[formula.Var]formula.Lit) {
	s.terms, s.isOutput = logic.Identity(s.graph.Len()-1), make([]bool, s.graph.Len())
	var roots []formula.Lit
	for _, one := range scopes {
		roots = append(roots, one.goal)
		for _, v := range one.unknowns {
			s.terms[v] = noTerm
		}
	}
	s.open(roots)
	conjuncts := make([][]formula.Lit, len(scopes))
	for i, one := range scopes {
		conjuncts[i] = s.withEquations(s.conjunctsOf(one.goal))
	}
	s.index(s.open(slices.Concat(conjuncts...)))

	goals = map[formula.Var]formula.Lit{}
	for i, one := range scopes {
		if goal, isSolved := s.solveScope(conjuncts[i], one.unknowns); isSolved {
			definitions, goals[one.goal.Var()] = append(definitions, s.definitions...), goal.NotIf(one.goal.Negated())
		}
	}
	return definitions, goals
}

// open takes the terms from the gates under some roots that read an unknown, and lists those.
func (s *system) open(roots []formula.Lit) (opened []formula.Var) {
	for v, readers := range s.graph.Readers(roots...) {
		gate := formula.Var(v)
		if v == len(s.terms) {
			s.terms, s.isOutput = append(s.terms, gate.Pos()), append(s.isOutput, false)
		}
		if readers > 0 && slices.ContainsFunc(s.graph.Inputs(gate), func(l formula.Lit) bool { return !s.isKnown(l.Var()) }) {
			s.terms[v], opened = noTerm, append(opened, gate)
		}
	}
	s.graph.Meter.Spend(6 * len(s.terms))
	return opened
}

func (s *system) index(gates []formula.Var) {
	s.missing = make([]int32, len(s.terms))
	s.readers = dense.Tabulate(len(s.terms), func(readers *dense.Table[formula.Var, formula.Var]) {
		for _, gate := range gates {
			s.missing[gate] = 0
			for _, l := range s.graph.Inputs(gate) {
				if !s.isKnown(l.Var()) {
					s.missing[gate]++
					readers.Add(l.Var(), gate)
				}
			}
		}
	})
}

// solveScope returns the new goal, if an unknown has got a definition.
func (s *system) solveScope(conjuncts []formula.Lit, unknowns []formula.Var) (goal formula.Lit, isSolved bool) {
	s.equations, s.waiting, s.stuck, s.conditions, s.definitions = nil, map[formula.Var][]*equation{}, nil, nil, nil
	for _, l := range conjuncts {
		s.demands = append(s.demands, demand{l, logic.True})
	}
	s.propagate()
	if len(s.equations)+len(s.definitions) == 0 {
		return 0, false
	}
	if s.round >= *sparseRounds {
		s.eliminate()
		s.propagate()
	}
	for _, v := range s.inOrderOfFreedom(unknowns) {
		if !s.isKnown(v) {
			s.settle(v, v.Pos())
			s.propagate()
		}
	}
	for _, e := range s.equations {
		s.hasLeftovers = s.hasLeftovers || !e.isSolved
		if !e.isSolved && e.gate != 0 {
			s.stuck = append(s.stuck, e.gate)
		} else if !e.isSolved {
			s.conditions = append(s.conditions, s.sum(e).Not())
		}
	}
	for _, gate := range s.stuck {
		s.conditions = append(s.conditions, s.graph.Xor(s.rebuilt(gate), s.terms[gate]).Not())
	}
	return s.graph.And(s.conditions...), len(s.definitions) > 0
}

// inOrderOfFreedom goes by blocks. In each, the unknowns that no equation can reach come
// first, and then those of the earliest equations.
func (s *system) inOrderOfFreedom(unknowns []formula.Var) []formula.Var {
	ranks := map[formula.Var]int{}
	slices.SortStableFunc(s.equations, func(a, b *equation) int { return cmp.Compare(a.gate, b.gate) })
	for _, e := range s.equations {
		for pending := slices.Clone(e.leaves); len(pending) > 0 && !e.isSolved; pending = pending[1:] {
			if v := pending[0].Var(); !s.isKnown(v) && ranks[v] == 0 {
				ranks[v], pending = len(ranks)+1, append(pending, s.parities.of(v)...)
			}
		}
	}
	for _, v := range unknowns {
		if s.isOutput[v] && ranks[v] > 0 {
			ranks[v] += len(s.terms)
		}
	}
	return slices.SortedStableFunc(slices.Values(unknowns), func(a, b formula.Var) int {
		return cmp.Or(cmp.Compare(s.depths[a], s.depths[b]), cmp.Compare(ranks[a], ranks[b]))
	})
}

// propagate passes terms up before it passes one down, as that keeps a gate as it is.
func (s *system) propagate() {
	for len(s.settled)+len(s.demands) > 0 {
		s.graph.Meter.SpentAfter(20) // The work is linear, and so only pauses.
		if len(s.settled) > 0 {
			v := s.settled[0]
			s.settled = s.settled[1:]
			s.passOn(v)
		} else {
			d := s.demands[0]
			s.demands = s.demands[1:]
			s.passDown(d.node.Var(), d.term.NotIf(d.node.Negated()))
		}
	}
}

func (s *system) settle(v formula.Var, term formula.Lit) {
	s.terms[v], s.settled = term, append(s.settled, v)
}

func (s *system) passOn(v formula.Var) {
	for _, gate := range s.readers.At(v) {
		s.missing[gate]--
		if s.missing[gate] == 0 && !s.isKnown(gate) {
			s.settle(gate, s.rebuilt(gate))
		}
	}
	for _, e := range s.waiting[v] {
		e.missing--
		s.try(e)
	}
}

func (s *system) rebuilt(gate formula.Var) formula.Lit {
	return s.graph.Gate(s.graph.Op(gate), s.terms.Append(nil, s.graph.Inputs(gate))...)
}

func (s *system) passDown(v formula.Var, term formula.Lit) {
	if s.isKnown(v) {
		s.conditions = append(s.conditions, s.graph.Xor(s.termOf(v.Pos()), term).Not())
		return
	}
	s.settle(v, term)
	switch leaves := s.parities.of(v); {
	case !s.graph.IsGate(v):
		s.definitions = append(s.definitions, definition{v, term})
	case leaves != nil:
		s.add(&equation{leaves: leaves, term: term, gate: v})
	case term == logic.True && s.isAnd(v):
		for _, l := range s.graph.Inputs(v) {
			s.demands = append(s.demands, demand{l, logic.True})
		}
	default:
		s.stuck = append(s.stuck, v)
	}
}

func (s *system) add(e *equation) {
	s.equations = append(s.equations, e)
	for _, l := range e.leaves {
		if !s.isKnown(l.Var()) {
			e.missing++
			s.waiting[l.Var()] = append(s.waiting[l.Var()], e)
		}
	}
	s.try(e)
}

// try solves an equation for its last leaf without a term, unless that cannot see the others.
func (s *system) try(e *equation) {
	if e.missing != 1 || e.isSolved {
		return
	}
	if at := slices.IndexFunc(e.leaves, func(l formula.Lit) bool { return !s.isKnown(l.Var()) }); at >= 0 {
		if term := s.sum(e); s.depthOf(term) <= s.depthOf(e.leaves[at]) {
			e.isSolved, s.demands = true, append(s.demands, demand{e.leaves[at], term})
		}
	}
}

// sum returns the exclusive or of an equation's term and the terms that its leaves have.
func (s *system) sum(e *equation) formula.Lit {
	sum := e.term
	for _, l := range e.leaves {
		if s.isKnown(l.Var()) {
			sum = s.graph.Xor(sum, s.termOf(l))
		}
	}
	return sum
}
