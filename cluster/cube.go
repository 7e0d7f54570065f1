package cluster

import (
	"context"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/dense"
)

// cube is a node of the tree while it grows. Its formula is the whole one under
// the literals from the root down to the cube.
type cube struct {
	play
	parent *cube
	// children is empty for a leaf. Otherwise player chooses between them, and the
	// first literal of each is the choice.
	children []*cube
	player   formula.Quantifier
	depth    int
	// isDropped tells that a cube above has a verdict.
	isDropped bool
}

func (c *cube) isOpen() bool {
	return len(c.children) == 0 && c.verdict == formula.Unknown && !c.isDropped
}

func (c *cube) path() (lits []formula.Lit) {
	for ; c != nil; c = c.parent {
		lits = append(lits, c.lits...)
	}
	return lits
}

// cuber splits the hardest leaf until there are enough open ones.
type cuber struct {
	whole formula.Formula
	// leaves has the hardest first: few choices lead to it, and little of the formula is gone.
	leaves dense.Heap[*cube]
	open   int
}

// growTree returns the root of a tree with at most so many open leaves.
func growTree(ctx context.Context, f formula.Formula, parts int) (*cube, error) {
	root := new(cube)
	c := cuber{whole: f, open: 1}
	c.leaves.Push(root, 0)
	// Look-ahead may decide leaves as fast as it makes them. The bound on the splits
	// keeps it from solving a hard formula all by itself.
	for splits := 0; c.open < parts && c.leaves.Len() > 0 && (splits-*spareSplits) / *splitsPerPart < parts; {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if leaf, _ := c.leaves.Pop(); leaf.isOpen() {
			splits++
			if err := c.split(ctx, leaf); err != nil {
				return nil, err
			}
		}
	}
	return root, nil
}

func (c *cuber) split(ctx context.Context, leaf *cube) error {
	rest := restrict(c.whole, leaf.path())
	leaf.verdict = rest.Settled()
	for blocks := 0; leaf.isOpen() && blocks < *blocksPerSplit; blocks++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		found, err := lookAhead(ctx, rest, false)
		if err != nil {
			return err
		}
		leaf.lits, leaf.verdict = append(leaf.lits, found.forced.lits...), found.forced.verdict
		if len(found.branches) > 0 {
			c.branch(leaf, rest, found)
			return nil
		}
		if leaf.verdict == formula.Unknown {
			rest = restrict(rest, found.forced.lits)
			leaf.verdict = rest.Settled()
		}
	}
	if leaf.verdict != formula.Unknown {
		c.open--
		c.passUp(leaf)
	}
	return nil
}

func (c *cuber) branch(leaf *cube, f formula.Formula, found findings) {
	c.open--
	leaf.player = f.Head().Prefix.Outermost().Quantifier
	for _, branch := range found.branches {
		child := &cube{play: branch, parent: leaf, depth: leaf.depth + 1}
		leaf.children = append(leaf.children, child)
		if child.verdict != formula.Unknown {
			continue
		}
		rest := restrict(f, slices.Concat(found.forced.lits, branch.lits))
		child.verdict = rest.Settled()
		if child.verdict == formula.Unknown {
			c.leaves.Push(child, int64(child.depth)*int64(1+c.whole.Size()-rest.Size()))
			c.open++
		}
	}
	c.passUp(leaf.children[0])
}

// passUp turns the cubes above a leaf into leaves, as far as they have verdicts.
func (c *cuber) passUp(leaf *cube) {
	for at := leaf.parent; at != nil; at = at.parent {
		at.verdict = fold(at.player, at.children[0].verdict, at.children[1].verdict)
		if at.verdict == formula.Unknown {
			return
		}
		if at.verdict == at.player.Win() {
			winner := slices.IndexFunc(at.children, func(child *cube) bool { return child.verdict == at.verdict })
			at.lits = append(at.lits, at.children[winner].lits...)
		}
		c.dropBelow(at)
	}
}

func (c *cuber) dropBelow(top *cube) {
	for below := top.children; len(below) > 0; below = below[1:] {
		if below[0].isOpen() {
			c.open--
		}
		below[0].isDropped = true
		below = append(below, below[0].children...)
	}
	top.children = nil
}

// fold returns the verdict of a choice that player has between two formulas.
func fold(player formula.Quantifier, first, second formula.Verdict) formula.Verdict {
	switch {
	case first == player.Win() || second == player.Win():
		return player.Win()
	case first == second:
		return first
	}
	return formula.Unknown
}
