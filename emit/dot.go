package emit

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/naming"
)

// These bounds keep the picture of a real formula readable.
const (
	maxClassesPerBlock = 12
	maxNamesPerClass   = 6
	maxEdges           = 150
)

// class is a node of the picture: variables of one block with the same
// dependencies and dependents. A mixed class gathers a block's small classes.
type class struct {
	block int
	vars  []formula.Var
	mixed bool
}

type edge struct{ from, to int }

// Dot writes the relation as a Graphviz graph, with a box per block and a node
// per class of variables that have the same dependencies and dependents. An
// edge is dashed if it holds for only some variables of its ends.
func Dot(w io.Writer, f formula.Formula, r Relation) error {
	classes, classOf := classify(f.Head(), r)
	p := newPrinter(w, namesOf(f))
	p.text("digraph dependencies {\n  node [shape=box, style=filled, fontname=\"Helvetica\"];\n")
	p.text("  graph [fontname=\"Helvetica\", color=gray70, style=rounded, labeljust=l];\n")
	next := 0
	for i, block := range f.Head().Prefix {
		p.text(fmt.Sprintf("  subgraph cluster_%d {\n    label=\"%d: %v\";\n", i+1, i+1, block.Quantifier))
		colour := [...]string{formula.Exists: "#cfe6fa", formula.Forall: "#fbdcc4"}[block.Quantifier]
		for ; next < len(classes) && classes[next].block == i; next++ {
			p.text(fmt.Sprintf("    n%d [label=\"%s\", fillcolor=\"%s\"];\n", next, classes[next].label(p.names), colour))
		}
		p.text("  }\n")
	}

	pairs := countPairs(classes, classOf, r)
	edges := slices.SortedFunc(maps.Keys(pairs), func(a, b edge) int { return cmp.Or(a.from-b.from, a.to-b.to) })
	if len(edges) > maxEdges {
		edges = transitiveReduction(edges, len(classes))
		p.text("  label=\"Edges that a longer path implies are left out.\";\n")
	}
	for _, e := range edges {
		style := ""
		if pairs[e] < len(classes[e.from].vars)*len(classes[e.to].vars) {
			style = " [style=dashed]"
		}
		p.text(fmt.Sprintf("  n%d -> n%d%s;\n", e.from, e.to, style))
	}
	p.text("}\n")
	return p.flush()
}

// classify returns the classes in prefix order, and the class of each variable.
func classify(head *formula.Header, r Relation) (classes []class, classOf []int) {
	// A sum of 64-bit hashes stands for the set of a variable's partners.
	partners := make([]uint64, head.MaxVar+1)
	hash := func(v formula.Var) uint64 {
		h := uint64(v) * 0x9e3779b97f4a7c15
		h = (h ^ h>>30) * 0xbf58476d1ce4e5b9
		return h ^ h>>27
	}
	classOf = make([]int, head.MaxVar+1)
	for i, block := range head.Prefix {
		var own []class
		index := map[uint64]int{}
		for _, outer := range block.Vars {
			for _, inner := range r.Dependents(outer) {
				partners[outer] += hash(inner)
				partners[inner] += hash(outer)
			}
			if _, known := index[partners[outer]]; !known {
				index[partners[outer]], own = len(own), append(own, class{block: i})
			}
			own[index[partners[outer]]].vars = append(own[index[partners[outer]]].vars, outer)
		}
		for _, c := range gatherSmall(own) {
			for _, v := range c.vars {
				classOf[v] = len(classes)
			}
			classes = append(classes, c)
		}
	}
	return classes, classOf
}

func gatherSmall(classes []class) []class {
	if len(classes) <= maxClassesPerBlock {
		return classes
	}
	slices.SortStableFunc(classes, func(a, b class) int { return len(b.vars) - len(a.vars) })
	rest := &classes[maxClassesPerBlock-1]
	rest.mixed = true
	for _, c := range classes[maxClassesPerBlock:] {
		rest.vars = append(rest.vars, c.vars...)
	}
	return classes[:maxClassesPerBlock]
}

func countPairs(classes []class, classOf []int, r Relation) map[edge]int {
	pairs := map[edge]int{}
	for from, c := range classes {
		vars, weight := c.vars[:1], len(c.vars)
		if c.mixed {
			vars, weight = c.vars, 1
		}
		for _, outer := range vars {
			for _, inner := range r.Dependents(outer) {
				pairs[edge{from, classOf[inner]}] += weight
			}
		}
	}
	return pairs
}

// transitiveReduction drops the edges that a longer path implies. The edges are sorted, and
// each leads to a higher node.
func transitiveReduction(edges []edge, nodes int) (kept []edge) {
	reach := make([]big.Int, nodes)
	// A node comes after all that it reaches, and takes its nearest targets first.
	slices.SortStableFunc(edges, func(a, b edge) int { return b.from - a.from })
	for _, e := range edges {
		if own := &reach[e.from]; own.Bit(e.to) == 0 {
			own.Or(own, &reach[e.to]).SetBit(own, e.to, 1)
			kept = append(kept, e)
		}
	}
	return kept
}

func (c class) label(names *formula.Names) string {
	escape := strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;")
	var shown []string
	for _, v := range c.vars[:min(len(c.vars), maxNamesPerClass)] {
		shown = append(shown, escape.Replace(naming.Escape(names.Label(v))))
	}
	switch {
	case c.mixed:
		return fmt.Sprintf("%d other variables", len(c.vars))
	case len(c.vars) > maxNamesPerClass:
		return fmt.Sprintf(`%s ...\n%d variables`, strings.Join(shown[:maxNamesPerClass/2], " "), len(c.vars))
	}
	return strings.Join(shown, " ")
}
