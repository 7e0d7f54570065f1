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

// interpolate sets the condition under which a play reaches each branch.
func (c *treeExtraction) interpolate(proof *sat.Proof, solver *BlockSolver, reached []formula.Lit) error {
	isNeeded, isUsed := c.trim(proof)
	r := c.newInterpolator(isUsed)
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
			buffer = r.resolve(buffer, annotations[link.Step], solver.NodeOf(link.Pivot))
		}
		annotations[step] = slices.Clone(buffer)
		if err := c.extraction.check(); err != nil {
			return err
		}
	}
	for b := range c.all {
		if depth := c.depthOf(b); isUsed[b] && len(annotations[proof.Empty]) >= r.starts[depth] {
			reached[b] = c.extraction.Graph.And(reached[c.at(b).parent], r.agrees(annotations[proof.Empty], r.paths[b], depth))
		}
	}
	return nil
}

// trim marks the steps that lead to the empty clause, and the branches that
// they mention.
func (c *treeExtraction) trim(proof *sat.Proof) (isNeeded, isUsed []bool) {
	isNeeded, isUsed = make([]bool, proof.Len()), make([]bool, len(c.branches)+1)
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
	for b := Branch(len(c.branches)); b > Root; b-- {
		isUsed[c.at(b).parent] = isUsed[c.at(b).parent] || isUsed[b]
	}
	return isNeeded, isUsed
}

func (c *treeExtraction) newInterpolator(isUsed []bool) *interpolator {
	r := &interpolator{treeExtraction: c, starts: []int{0}, paths: make([]annotation, len(isUsed))}
	numbers, children := make([]uint, len(isUsed)), make([]uint, len(isUsed))
	for b := range c.all {
		if !isUsed[b] {
			continue
		}
		own := c.at(b)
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
	for b := range c.all {
		if isUsed[b] {
			path := slices.Clone(r.paths[c.at(b).parent])
			for number := numbers[b]; len(path) < r.starts[c.depthOf(b)]; number >>= 1 {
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
	r.extraction.graph.Meter.Spend(4 + len(own))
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
	for depth := 1; depth <= r.depthOf(owner); depth++ {
		takesOwn = g.Or(takesOwn, g.And(takesOther.Not(), r.agrees(own, path, depth).Not()))
		if r.starts[depth] < shared {
			takesOther = g.Or(takesOther, g.And(takesOwn.Not(), r.agrees(other, path, depth).Not()))
		}
		choose(r.starts[depth-1], r.starts[depth], takesOwn)
	}
	if !slices.Equal(own[len(path):shared], other[len(path):shared]) {
		choose(len(path), shared, g.Or(takesOwn, g.And(takesOther.Not(), r.extraction.Signal(pivot))))
	}
	return append(own, other[shared:]...)
}
