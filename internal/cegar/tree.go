package cegar

import (
	"errors"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/engine"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/sat"
)

// Tree is an expansion: the replies of one player, each with a copy of the other's next
// block to answer it. If no copies can answer them all, then in every play some reply
// leaves no answer, and a resolution proof tells which. The zero value holds the root alone.
type Tree struct {
	// branches has Branch b at b-1.
	branches []branch
	bytes    int64
}

// Branch is a reply in a [Tree].
type Branch int32

// Root is the state before any reply.
const Root Branch = 0

type branch struct {
	parent Branch
	depth  int
	move   []bool
	copies []formula.Var
	isLeaf bool
	goal   formula.Lit
}

// Grow adds a reply, and the inputs that answer it.
func (t *Tree) Grow(parent Branch, move []bool, copies []formula.Var) Branch {
	t.branches = append(t.branches, branch{parent: parent, depth: t.depth(parent) + 1, move: move, copies: copies})
	t.bytes += int64(80 + len(move) + 4*len(copies))
	return Branch(len(t.branches))
}

// size counts the branches and the root.
func (t *Tree) size() int { return len(t.branches) + 1 }

func (t *Tree) parent(b Branch) Branch { return t.at(b).parent }

// depth counts the replies from the root.
func (t *Tree) depth(b Branch) int {
	if b == Root {
		return 0
	}
	return t.at(b).depth
}

// all yields the branches, parents first.
func (t *Tree) all(yield func(Branch) bool) {
	for b := Branch(1); int(b) < t.size() && yield(b); {
		b++
	}
}

// End makes a branch a leaf: the loser needs goal, whatever is played later.
func (t *Tree) End(b Branch, goal formula.Lit) { t.at(b).isLeaf, t.at(b).goal = true, goal }

// Bytes estimates the memory in use.
func (t *Tree) Bytes() int64 { return t.bytes }

func (t *Tree) at(b Branch) *branch { return &t.branches[b-1] }

// Refutation is a [Tree] that its loser cannot meet.
type Refutation struct {
	Tree *Tree
	// Level is the loser's block at the root, and InGraph its level in the graph. For
	// the levels before that, the current play counts.
	Level, InGraph Level
	// Goals are the loser's other needs. Where one fails, the extraction wins already.
	Goals []formula.Lit
}

// treeExtraction turns a refutation into moves.
type treeExtraction struct {
	*Tree
	extraction *Extraction
	// owners holds the deepest branch among the copies that a node reads.
	owners []Branch
	solver *BlockSolver
}

// AddTree adds the replies of a tree to the extraction.
func (x *Extraction) AddTree(r Refutation) error {
	t := &treeExtraction{Tree: r.Tree, extraction: x}
	t.findOwners()
	needsProof := false
	for b := range t.all {
		x.Bind(r.Level+Level(2*t.depth(b)), t.at(b).copies)
		needsProof = needsProof || !t.isDirect(b)
	}
	reached := make([]formula.Lit, len(t.branches)+1)
	reached[Root] = logic.True
	if needsProof {
		proof, err := t.refute(r)
		if err == nil {
			reached, err = t.reached(proof)
		}
		if err != nil {
			return err
		}
	}
	// A reply that wins outright goes first: it may leave the path that the proof takes.
	for _, isDirect := range [...]bool{true, false} {
		for b := range t.all {
			if err := checkSize(x.Graph); err != nil {
				return err
			}
			condition := reached[b]
			if t.isDirect(b) != isDirect {
				continue
			} else if parent := reached[t.parent(b)]; isDirect && parent != logic.False {
				condition = x.Graph.And(parent, x.Signal(t.at(b).goal).Not())
			}
			if condition != logic.False {
				x.Play(r.Level+Level(2*t.depth(b)-1), condition, t.at(b).move)
			}
		}
	}
	return nil
}

// findOwners goes by the order of the branches: the copies that one node reads
// lie on one path, along which branches ascend.
func (t *treeExtraction) findOwners() {
	g := t.extraction.graph
	t.owners = make([]Branch, g.Len())
	for b := range t.all {
		for _, v := range t.at(b).copies {
			t.owners[v] = b
		}
	}
	for v := range g.Len() {
		for _, l := range g.Inputs(v) {
			t.owners[v] = max(t.owners[v], t.owners[l.Var()])
		}
	}
}

// isDirect reports whether b is a leaf whose goal has its value before the reply.
func (t *treeExtraction) isDirect(b Branch) bool {
	return t.at(b).isLeaf && t.owners[t.at(b).goal.Var()] != b
}

// refute proves the contradiction again. It tags each clause with the branch
// that a play must reach for the clause to hold, or the loser to have lost.
func (t *treeExtraction) refute(r Refutation) (*sat.Proof, error) {
	solver := t.extraction.graph.NewBlockSolver(r.InGraph)
	proof := solver.Solver.Prove()
	t.solver = solver
	for _, goal := range r.Goals {
		solver.Demand(goal)
	}
	for b := range t.all {
		proof.Tag = sat.Tag(b)
		if t.isDirect(b) {
			proof.Tag = sat.Tag(t.parent(b))
		}
		if t.at(b).isLeaf {
			solver.Demand(t.at(b).goal)
		}
	}
	for len(solver.Pending) > 0 {
		proof.Tag = sat.Tag(t.ownerOf(solver.Pending[len(solver.Pending)-1]))
		solver.DefineNext()
	}
	proof.Tag = sat.Tag(Root)
	for _, l := range solver.assume() {
		solver.Solver.Add(l)
	}
	const conflictsBetweenChecks, maxLinks = 50_000, 1 << 26
	for proof.Links() < maxLinks {
		switch solver.Solver.SolveWithin(conflictsBetweenChecks) {
		case formula.False:
			return proof, nil
		case formula.True:
			return nil, errors.New("internal error: a refuted expansion has a model")
		}
		if err := checkSize(t.extraction.Graph); err != nil {
			return nil, err
		}
	}
	return nil, engine.ErrTooLarge
}

// ownerOf also serves the gates that a solver has joined from earlier levels.
func (t *treeExtraction) ownerOf(l formula.Lit) Branch {
	if int(l.Var()) >= len(t.owners) {
		return Root
	}
	return t.owners[l.Var()]
}
