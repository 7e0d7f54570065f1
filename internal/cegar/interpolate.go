package cegar

import (
	"math/bits"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/sat"
)

// annotation is a path down a tree as a function of the play: for each depth, the
// binary number of the child to take. Where it ends, any path will do.
//
// Each clause of a refutation gets an annotation such that a play which takes it is
// won, or makes true a literal whose copies lie on the annotation. The empty clause
// has no literal, so its annotation wins. This is the local soundness of Suda and
// Gleiss. Numbering the children in binary keeps the cost of a resolution step
// logarithmic in their number.
type annotation []formula.Lit

// interpolator derives annotations.
type interpolator struct {
	*treeExtraction
	// The number for depth d lies at starts[d-1]:starts[d].
	starts []int
	// paths holds the constant annotation to each branch that the proof uses.
	paths []annotation
}

// reached returns for each branch the signal under which the winner takes it. The
// proof refutes clauses that are tagged with the branch in whose plays they hold.
func (t *treeExtraction) reached(proof *sat.Proof) ([]formula.Lit, error) {
	g := t.extraction.Graph
	isNeeded, isUsed := t.trim(proof)
	r := t.newInterpolator(isUsed)
	annotations := make([]annotation, proof.Len())
	var buffer annotation
	for step := sat.Step(1); step <= proof.Empty; step++ {
		if !isNeeded[step] {
			continue
		}
		chain, tag := proof.Chain(step)
		if len(chain) == 0 {
			annotations[step] = r.paths[tag]
			continue
		}
		buffer = append(buffer[:0], annotations[chain[0].Step]...)
		for _, link := range chain[1:] {
			buffer = r.resolve(buffer, annotations[link.Step], t.solver.NodeOf(link.Pivot))
		}
		annotations[step] = slices.Clone(buffer)
		if err := checkSize(g); err != nil {
			return nil, err
		}
	}
	reached := make([]formula.Lit, t.size())
	reached[Root] = logic.True
	for b := range t.all {
		if depth := t.depth(b); isUsed[b] && len(annotations[proof.Empty]) >= r.starts[depth] {
			reached[b] = g.And(reached[t.parent(b)], r.agrees(annotations[proof.Empty], r.paths[b], depth))
		}
	}
	return reached, nil
}

// trim marks the steps that lead to the empty clause, and the branches that
// they mention.
func (t *Tree) trim(proof *sat.Proof) (isNeeded, isUsed []bool) {
	isNeeded, isUsed = make([]bool, proof.Len()), make([]bool, t.size())
	isNeeded[proof.Empty] = true
	for step := proof.Empty; step > 0; step-- {
		if !isNeeded[step] {
			continue
		}
		chain, tag := proof.Chain(step)
		if len(chain) == 0 {
			isUsed[tag] = true
		}
		for _, link := range chain {
			isNeeded[link.Step] = true
		}
	}
	for b := Branch(t.size() - 1); b > Root; b-- {
		isUsed[t.parent(b)] = isUsed[t.parent(b)] || isUsed[b]
	}
	return isNeeded, isUsed
}

func (t *treeExtraction) newInterpolator(isUsed []bool) *interpolator {
	r := &interpolator{treeExtraction: t, starts: []int{0}, paths: make([]annotation, len(isUsed))}
	numbers, children := make([]uint, len(isUsed)), make([]uint, len(isUsed))
	for b := range t.all {
		if !isUsed[b] {
			continue
		}
		own := t.branches[b-1]
		numbers[b] = children[own.parent]
		children[own.parent]++
		if own.depth == len(r.starts) {
			r.starts = append(r.starts, 0)
		}
		// One bit at least, so that an annotation's length tells how deep it goes.
		r.starts[own.depth] = max(r.starts[own.depth], bits.Len(numbers[b]), 1)
	}
	for depth := 1; depth < len(r.starts); depth++ {
		r.starts[depth] += r.starts[depth-1]
	}
	for b := range t.all {
		if isUsed[b] {
			path := slices.Clone(r.paths[t.parent(b)])
			for number := numbers[b]; len(path) < r.starts[t.depth(b)]; number >>= 1 {
				path = append(path, logic.False.NotIf(number&1 == 1))
			}
			r.paths[b] = path
		}
	}
	return r
}

// agrees returns the condition that two annotations take the same child at a depth.
// The second must be constant.
func (r *interpolator) agrees(some, constant annotation, depth int) formula.Lit {
	all := logic.True
	for i := r.starts[depth-1]; i < r.starts[depth]; i++ {
		all = r.extraction.Graph.And(all, some[i].NotIf(constant[i] == logic.False))
	}
	return all
}

// resolve overwrites own, the annotation of a clause with the pivot's complement, with
// that of the resolvent. It follows whichever annotation first leaves the path to the
// pivot's copies. If neither does, it follows the one whose literal is false.
func (r *interpolator) resolve(own, other annotation, pivot formula.Lit) annotation {
	g, owner := r.extraction.Graph, r.ownerOf(pivot)
	path := r.paths[owner]
	g.Meter.Spend(4 + len(own))
	switch {
	case slices.Equal(other, path), slices.Equal(other, own):
		return own
	case slices.Equal(own, path):
		return append(own[:0], other...)
	}
	takesOwn, takesOther := logic.False, logic.False
	choose := func(from, to int, condition formula.Lit) {
		for i := from; i < to; i++ {
			own[i] = g.Ite(condition, own[i], other[i])
		}
	}
	shared := min(len(own), len(other))
	for depth := 1; depth <= r.depth(owner); depth++ {
		takesOwn = g.Or(takesOwn, g.And(takesOther.Not(), r.agrees(own, path, depth).Not()))
		if r.starts[depth] < shared {
			takesOther = g.Or(takesOther, g.And(takesOwn.Not(), r.agrees(other, path, depth).Not()))
		}
		if depth > 1 {
			choose(r.starts[depth-1], r.starts[depth], takesOwn)
			continue
		}
		// A bit that differs from the path implies takesOwn, which saves a gate.
		for i, onPath := range path[:r.starts[1]] {
			own[i] = g.Or(own[i]^onPath, g.And(takesOwn.Not(), other[i]^onPath)) ^ onPath
		}
	}
	if !slices.Equal(own[len(path):shared], other[len(path):shared]) {
		choose(len(path), shared, g.Or(takesOwn, g.And(takesOther.Not(), r.extraction.Signal(pivot))))
	}
	return append(own, other[shared:]...)
}
