package depscheme

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/dense"
)

// Of several shortest paths, the order of ports decides which one is found. The script in
// cmd/qpipe/internal/page repeats this search, and has to find the same.

// Step is a clause on a path.
type Step struct {
	// Clause counts from 0. On a circuit's gates it has no meaning, and the first of
	// Lits is the gate that the clause defines.
	Clause int
	Lits   []formula.Lit
	// The path comes in by Entry and leaves by Exit.
	Entry, Exit formula.Lit
}

// Why returns the shortest paths that make inner depend on outer, or none if it
// does not. AnyPolarity has one. Other rules have two: from outer's positive
// literal to a literal of inner, and between the complements.
func (r *ResolutionPaths) Why(outer, inner formula.Var) (shortest [][]Step) {
	if !r.mayDepend(outer, inner) {
		return nil
	}
	g := r.outward.graph
	if r.isUniversal(outer) {
		g = r.inward.graph
	}
	pos, neg := newPathTree(g, outer.Pos(), r.depth[outer]), newPathTree(g, outer.Neg(), r.depth[outer])
	least := 0
	consider := func(ends ...pathEnd) {
		length := 0
		for _, end := range ends {
			if end.length() == 0 {
				return
			}
			length += end.length()
		}
		if shortest == nil || length < least {
			shortest, least = nil, length
			for _, end := range ends {
				shortest = append(shortest, r.stepsTo(end))
			}
		}
	}
	for p := range port(len(g.linkDepth)) {
		switch {
		case g.literalOf(p).Var() != inner:
		case g.rule == AnyPolarity:
			consider(pathEnd{pos, p})
			consider(pathEnd{neg, p})
		default:
			for _, q := range g.appendLinked(nil, p) {
				consider(pathEnd{pos, p}, pathEnd{neg, q})
			}
		}
	}
	return shortest
}

// pathTree holds the shortest paths from one literal, by the port that they end in.
type pathTree struct {
	*graph
	lastSteps []lastStep
}

type lastStep struct {
	length          int // 0 if there is no path
	clause          dense.Clause
	previous, entry port
}

type pathEnd struct {
	tree pathTree
	exit port
}

func (e pathEnd) length() int { return e.tree.lastSteps[e.exit].length }

func newPathTree(g *graph, origin formula.Lit, floor formula.Depth) pathTree {
	t := pathTree{g, make([]lastStep, len(g.linkDepth))}
	isEntered, visits := make([]bool, len(g.linkDepth)), make([]uint8, g.clauses.Len())
	if g.rule == UniversalPure {
		for _, id := range g.occurs.At(origin.Not()) {
			visits[id] = 2
		}
	}
	var queue []port
	enter := func(previous, entry port) {
		isEntered[entry] = true
		for _, id := range slices.Compact(slices.Clone(g.occurs.At(entry))) {
			if visits[id] == 2 {
				continue
			}
			visits[id]++
			for _, exit := range g.clauses.At(int(id)) {
				if exit != entry && t.lastSteps[exit].length == 0 {
					t.lastSteps[exit], queue = lastStep{t.lastSteps[previous].length + 1, id, previous, entry}, append(queue, exit)
				}
			}
		}
	}
	for enter(0, origin); len(queue) > 0; queue = queue[1:] {
		if g.linkDepth[queue[0]] <= floor {
			continue
		}
		for _, entry := range g.appendLinked(nil, queue[0]) {
			if !isEntered[entry] {
				enter(queue[0], entry)
			}
		}
	}
	return t
}

func (r *ResolutionPaths) stepsTo(end pathEnd) (steps []Step) {
	t := end.tree
	spell := func(p port) formula.Lit {
		l := t.literalOf(p)
		if r.spelling == nil {
			return l
		}
		return r.spelling[l.Var()].NotIf(l.Negated())
	}
	for exit := end.exit; exit != 0; exit = t.lastSteps[exit].previous {
		last := t.lastSteps[exit]
		step := Step{Clause: int(last.clause), Entry: spell(last.entry), Exit: spell(exit)}
		for _, p := range t.clauses.At(step.Clause) {
			step.Lits = append(step.Lits, spell(p))
		}
		steps = append(steps, step)
	}
	slices.Reverse(steps)
	return steps
}
