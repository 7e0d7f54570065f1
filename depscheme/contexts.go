package depscheme

import (
	"encoding/binary"
	"slices"
	"sort"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/dense"
)

// contexts tells the occurrences of a literal apart.
//
// Whether a tautology-free path may go from one clause to the next depends on the
// outermost literals of both. The context of an occurrence holds those of its
// clause that some clause across the link contradicts. Each context of a literal
// has a port, and the empty one has the literal's own number.
//
// Contexts rename the variables, the most frequent first. A literal's ports are sorted
// by context, so those that clash for one reason, such as a guard, are neighbours.
type contexts struct {
	ports   dense.Table[formula.Lit, port]
	literal []formula.Lit   // by port
	lits    formula.Clauses // by port, sorted
}

// clashing returns 0 if the first of entries does not clash with exit. Otherwise it counts
// the ports at the start of entries that clash with exit for the same reason.
func (c *contexts) clashing(exit port, entries []port) int {
	own, first := c.lits.At(int(exit)), c.lits.At(int(entries[0]))
	for i, l := range first {
		for len(own) > 0 && own[0].Var() < l.Var() {
			own = own[1:]
		}
		if len(own) > 0 && own[0] == l.Not() {
			return sort.Search(len(entries), func(at int) bool {
				other := c.lits.At(int(entries[at]))
				return len(other) <= i || !slices.Equal(other[:i+1], first[:i+1])
			})
		}
	}
	return 0
}

// outermostLits returns, by clause, its outermost existential literals as contexts name them.
func (g *graph) outermostLits() (outermost formula.Clauses) {
	var vars []formula.Var
	if len(g.prefix) > 0 && g.prefix[0].Quantifier == formula.Exists {
		vars = slices.Clone(g.prefix[0].Vars)
	}
	frequency := func(v formula.Var) int { return len(g.occurs.Span(v.Pos(), v.Neg()+1)) }
	slices.SortStableFunc(vars, func(a, b formula.Var) int { return frequency(b) - frequency(a) })
	renamed := make([]formula.Var, len(g.linkDepth)/2)
	for i, v := range vars {
		renamed[v] = formula.Var(i + 1)
	}
	var lits []formula.Lit
	for clause := range g.clauses.All() {
		lits = lits[:0]
		for _, l := range clause {
			if v := renamed[l.Var()]; v != 0 {
				lits = append(lits, v.Pos().NotIf(l.Negated()))
			}
		}
		lits, _ = formula.Normalize(lits)
		outermost.Add(lits...)
	}
	return outermost
}

// tautologyFree returns the graph with a port for each context.
func (g *graph) tautologyFree() *graph {
	s := splitter{graph: g, outermost: g.outermostLits(), seenBy: make([]formula.Lit, len(g.linkDepth)), portOf: map[string]port{}}
	for l := range formula.Lit(len(g.linkDepth)) {
		s.made.literal = append(s.made.literal, l)
		s.made.lits.Add()
	}
	for clause := range g.clauses.All() {
		s.renamed.Add(clause...)
	}
	for l := range formula.Lit(len(g.linkDepth)) {
		if g.linkDepth[l] > 1 {
			s.split(l)
		}
	}

	refined := &graph{rule: TautologyFree, prefix: g.prefix, clauses: &s.renamed, contexts: &s.made}
	for _, l := range s.made.literal {
		refined.linkDepth = append(refined.linkDepth, g.linkDepth[l])
	}
	s.made.ports = dense.Tabulate(len(g.linkDepth), func(table *dense.Table[formula.Lit, port]) {
		for p, l := range s.made.literal {
			table.Add(l, port(p))
		}
	})
	for l := range formula.Lit(len(g.linkDepth)) {
		slices.SortFunc(s.made.ports.At(l), func(p, q port) int { return slices.Compare(s.made.lits.At(int(p)), s.made.lits.At(int(q))) })
	}
	// The graph's own lists tell which clauses are tautologies.
	isListed := make([]bool, g.clauses.Len())
	for _, id := range g.occurs.Span(0, formula.Lit(len(g.linkDepth))) {
		isListed[id] = true
	}
	refined.occurs = dense.IndexClauses(port(len(s.made.literal)).Var(), len(isListed), func(id int) []port {
		if !isListed[id] {
			return nil
		}
		return s.renamed.At(id)
	})
	return refined
}

// splitter gives out the ports, one literal at a time.
type splitter struct {
	*graph
	made               contexts
	outermost, renamed formula.Clauses // by clause
	// seenBy is, by outermost literal, the last literal that has met it across a link.
	seenBy []formula.Lit
	portOf map[string]port
}

func (s *splitter) split(l formula.Lit) {
	for _, id := range s.occurs.At(l.Not()) {
		for _, outer := range s.outermost.At(int(id)) {
			s.seenBy[outer] = l
		}
	}
	var context []formula.Lit
	var key []byte
	for _, id := range s.occurs.At(l) {
		context, key = context[:0], binary.LittleEndian.AppendUint32(key[:0], uint32(l))
		for _, outer := range s.outermost.At(int(id)) {
			if s.seenBy[outer.Not()] == l {
				context, key = append(context, outer), binary.LittleEndian.AppendUint32(key, uint32(outer))
			}
		}
		if len(context) == 0 {
			continue
		}
		p, isKnown := s.portOf[string(key)]
		if !isKnown {
			p = port(len(s.made.literal))
			s.portOf[string(key)], s.made.literal = p, append(s.made.literal, l)
			s.made.lits.Add(context...)
		}
		clause := s.renamed.At(int(id))
		for i := range clause {
			if clause[i] == l {
				clause[i] = p
			}
		}
	}
}
