package depscheme

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/dense"
)

// The c-forest of Lonsing and Biere shows how clauses grow together as the
// existential blocks join in, from the innermost outwards. Its leaves are the
// clauses. An inner node is a class: existential variables of one block that
// are connected through that block and deeper ones.
//
// H(x) holds the highest nodes above x's clauses that are deeper than x. Their
// subtrees are all that a path from x can reach.

type node uint32

// forest numbers its nodes in preorder, so a subtree is a range. Node 0 is a
// root above all trees.
type forest struct {
	parent []node
	end    []node // the first node after the subtree
	class  []node // by existential variable; 0 if it does not occur
	h      dense.Table[formula.Var, node]
}

func (t *forest) covers(ancestor, n node) bool { return ancestor <= n && n < t.end[ancestor] }

// coveredBy reports whether n is in the subtree of one of the sorted, disjoint tops.
func (t *forest) coveredBy(tops []node, n node) bool {
	after, found := slices.BinarySearch(tops, n)
	return found || after > 0 && t.covers(tops[after-1], n)
}

// forestBuilder builds the forest. It numbers nodes as it makes them, children first.
type forestBuilder struct {
	occurs dense.Occurrences
	// top is the highest node so far of each leader's component.
	leader dense.UnionFind[dense.Clause]
	top    []node
	seenBy []formula.Var // by leader

	parent []node
	class  []node
	h      []attachment
}

// attachment says that a node is in H(of).
type attachment struct {
	of   formula.Var
	node node
	via  dense.Clause
}

func newForest(f *formula.CNF) forest {
	g := forestBuilder{
		occurs: occurrences(f), leader: dense.NewUnionFind[dense.Clause](f.Size()), top: make([]node, f.Size()),
		seenBy: make([]formula.Var, f.Size()), parent: make([]node, f.Size()+1, f.Size()+1+int(f.MaxVar)),
		class: make([]node, f.MaxVar+1), h: make([]attachment, 0, len(f.Clauses.Lits())),
	}
	for id := range g.leader {
		g.top[id] = node(id + 1)
	}
	for i, block := range slices.Backward(f.Prefix) {
		first := len(g.h)
		for _, v := range block.Vars {
			g.attach(v)
		}
		if block.Quantifier == formula.Exists {
			g.formClasses(g.h[first:])
			if i == len(f.Prefix)-1 {
				g.h = g.h[:0] // nothing depends on the innermost block
			}
		}
	}
	return g.inPreorder()
}

func (g *forestBuilder) attach(v formula.Var) {
	for _, id := range g.occurs.Span(v.Pos(), v.Neg()+1) {
		if leader := g.leader.Find(id); g.seenBy[leader] != v {
			g.seenBy[leader] = v
			g.h = append(g.h, attachment{v, g.top[leader], leader})
		}
	}
}

// formClasses unites the components that share a variable of one block.
func (g *forestBuilder) formClasses(block []attachment) {
	for i := 1; i < len(block); i++ {
		if block[i].of == block[i-1].of {
			g.leader.Unite(block[i-1].via, block[i].via)
		}
	}
	firstNew := node(len(g.parent))
	for _, a := range block {
		top := &g.top[g.leader.Find(a.via)]
		if *top < firstNew {
			*top = node(len(g.parent))
			g.parent = append(g.parent, 0)
		}
		g.parent[a.node], g.class[a.of] = *top, *top
	}
}

func (g *forestBuilder) inPreorder() forest {
	n := node(len(g.parent))
	size := make([]node, n)
	for child := node(1); child < n; child++ {
		size[child]++
		size[g.parent[child]] += size[child]
	}
	t := forest{parent: make([]node, n), end: make([]node, n), class: g.class}
	renamed := make([]node, n)
	// While a node's children are placed, its end is where the next one goes.
	t.end[0] = 1
	for child := n - 1; child > 0; child-- {
		parent := renamed[g.parent[child]]
		at := t.end[parent]
		t.end[parent] += size[child]
		renamed[child], t.parent[at], t.end[at] = at, parent, at+1
	}
	for v, class := range t.class {
		t.class[v] = renamed[class]
	}
	t.h = dense.Tabulate(len(t.class), func(table *dense.Table[formula.Var, node]) {
		for _, a := range g.h {
			table.Add(a.of, renamed[a.node])
		}
	})
	for v := range formula.Var(len(t.class)) {
		slices.Sort(t.h.At(v))
	}
	return t
}
