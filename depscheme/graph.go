package depscheme

import (
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/dense"
)

// A port is where a path leaves or enters a clause. It is a literal, unless the
// rule has to tell a literal's occurrences apart.
type port = formula.Lit

// graph is a formula as the paths of one rule see it.
type graph struct {
	rule    Rule
	prefix  formula.Prefix
	clauses *formula.Clauses  // of ports
	occurs  dense.Occurrences // by port
	// linkDepth is, by port, the depth of an existential variable, and else 0.
	linkDepth []formula.Depth
	// ignoresSign marks the variables that also link clauses with the same literal.
	ignoresSign []bool
	// contexts is set for TautologyFree.
	contexts *contexts
}

// newGraph is for all rules but TautologyFree, which refines a graph.
func newGraph(f *formula.CNF, rule Rule, depth []formula.Depth) *graph {
	g := &graph{
		rule: rule, prefix: f.Prefix, clauses: &f.Clauses, occurs: occurrences(f),
		linkDepth: make([]formula.Depth, 2*len(depth)), ignoresSign: make([]bool, len(depth)),
	}
	for v := range formula.Var(len(depth)) {
		if depth[v].Quantifier() == formula.Exists {
			g.linkDepth[v.Pos()], g.linkDepth[v.Neg()] = depth[v], depth[v]
		}
		g.ignoresSign[v] = rule == AnyPolarity
	}
	return g
}

func (g *graph) literalOf(p port) formula.Lit {
	if g.contexts == nil {
		return p
	}
	return g.contexts.literal[p]
}

// appendLinked adds the ports by which a path goes on once it has left by exit.
func (g *graph) appendLinked(entries []port, exit port) []port {
	switch {
	case g.contexts != nil:
		for across := g.contexts.ports.At(g.literalOf(exit).Not()); len(across) > 0; {
			clashing := g.contexts.clashing(exit, across)
			if clashing == 0 {
				entries = append(entries, across[0])
			}
			across = across[max(clashing, 1):]
		}
		return entries
	case g.ignoresSign[exit.Var()]:
		return append(entries, exit.Not(), exit)
	}
	return append(entries, exit.Not())
}

// occurrences lists the clauses of each literal. It leaves out tautologies,
// which connect nothing since the formula is the same without them.
func occurrences(f *formula.CNF) dense.Occurrences {
	isTautology, lastSeen := make([]bool, f.Size()), make([]uint32, f.MaxVar.Neg()+1)
	for id := range uint32(f.Size()) {
		for _, l := range f.Clauses.At(int(id)) {
			lastSeen[l], isTautology[id] = id+1, isTautology[id] || lastSeen[l.Not()] == id+1
		}
	}
	return dense.IndexClauses(f.MaxVar, f.Size(), func(id int) []formula.Lit {
		if isTautology[id] {
			return nil
		}
		return f.Clauses.At(id)
	})
}
