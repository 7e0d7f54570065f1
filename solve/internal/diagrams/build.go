package diagrams

import (
	"cmp"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// split returns nodes whose conjunction is the goal. It distributes a disjunction
// over its deepest conjunction: that is how games say "unless the opponent cheats".
func (s *Matrix) split() (parts []formula.Lit) {
	g := s.graph
	heights, readers := heightsOf(g), g.Readers(s.goal)
	isAnd := func(l formula.Lit) bool { return g.IsGate(l.Var()) && g.Op(l.Var()) == formula.And && !l.Negated() }
	type guarded struct{ guard, l formula.Lit }
	isSeen := map[guarded]bool{}
	for pending := []guarded{{logic.False, s.goal}}; len(pending) > 0 && !s.meter.Spent(); {
		top := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if isSeen[top] {
			continue
		}
		isSeen[top] = true
		inputs := g.Inputs(top.l.Var())
		// A shared gate would be taken apart once for each guard.
		mayOpen := top.guard == logic.False || readers[top.l.Var()] == 1
		if isAnd(top.l) && mayOpen {
			for _, l := range slices.Backward(inputs) {
				pending = append(pending, guarded{top.guard, l})
			}
			continue
		}
		if isAnd(top.l.Not()) && mayOpen {
			deepest := slices.MaxFunc(inputs, func(a, b formula.Lit) int { return cmp.Compare(heights[a.Var()], heights[b.Var()]) })
			if isAnd(deepest.Not()) && readers[deepest.Var()] == 1 && heights[deepest.Var()] > *leastDistributed {
				others := slices.DeleteFunc(slices.Clone(inputs), func(l formula.Lit) bool { return l == deepest })
				pending = append(pending, guarded{g.Or(top.guard, g.And(others...).Not()), deepest.Not()})
				continue
			}
		}
		parts = append(parts, g.Or(top.guard, top.l))
	}
	return parts
}

func heightsOf(g *logic.Graph) []uint32 {
	heights := make([]uint32, g.Len())
	for v := range g.Len() {
		for _, l := range g.Inputs(v) {
			heights[v] = max(heights[v], heights[l.Var()]+1)
		}
	}
	return heights
}

// builder makes the diagram of each gate. It holds that of node v at held[v], for
// as long as a reader is left.
type builder struct {
	*Matrix
	readers []int32
	sizes   []int32
}

// build makes a conjunct of each part.
func (s *Matrix) build(parts []formula.Lit) {
	g := s.graph
	nodes := depthFirst(g, parts, s.random)
	if s.meter.Spent() {
		return
	}
	b := builder{s, make([]int32, g.Len()), make([]int32, g.Len())}
	isPart := make([]logic.Polarity, g.Len())
	for _, l := range parts {
		isPart[l.Var()] |= logic.Positive.FlipIf(l.Negated())
	}
	for _, v := range nodes {
		for _, l := range g.Inputs(v) {
			b.readers[l.Var()]++
		}
	}
	// held[0] is the gate that is being built. A cut appends two more, which must not move the slice.
	s.held, s.IsRefuted = make([]Ref, g.Len(), g.Len()+2), slices.Contains(parts, logic.False)
	depths := s.head.Prefix.Depths(s.head.MaxVar)
	for level, v := range s.firstOrder(nodes, depths) {
		s.held[v] = s.newVar(v, depths[v], Level(level))
	}
	for _, v := range nodes {
		if s.isOver() {
			break
		}
		if g.IsGate(v) {
			s.held[v] = b.gate(v)
		}
		b.sizes[v] = int32(s.Manager.Size(s.held[v]))
		for _, side := range [...]logic.Polarity{logic.Positive, logic.Negative} {
			if isPart[v]&side != 0 {
				s.add(s.held[v].NotIf(side == logic.Negative))
			}
		}
		if b.readers[v] == 0 {
			s.held[v] = False
		}
	}
	s.held = nil
}

func (s *Matrix) newVar(node formula.Var, depth formula.Depth, at Level) Ref {
	if len(s.vars) > MaxVars {
		s.routine.GiveUp(variableLimit)
		return False
	}
	s.vars = append(s.vars, variable{node: node, input: s.script.graph.NewInput(), depth: depth})
	return s.Manager.Lit(s.Manager.NewVar(at).Pos())
}

func (b *builder) of(l formula.Lit) Ref { return b.held[l.Var()].NotIf(l.Negated()) }

func (b *builder) gate(v formula.Var) Ref {
	m, inputs := b.Manager, slices.Clone(b.graph.Inputs(v))
	for _, l := range inputs {
		if int(b.sizes[l.Var()]) > *cutNodes {
			b.cut(&b.held[l.Var()])
			b.sizes[l.Var()] = 1
		}
	}
	f := &b.held[0]
	switch b.graph.Op(v) {
	case formula.Xor:
		*f = b.compute(func() Ref { return m.Ite(b.of(inputs[0]), b.of(inputs[1]).Not(), b.of(inputs[1])) })
	case formula.Ite:
		*f = b.compute(func() Ref { return m.Ite(b.of(inputs[0]), b.of(inputs[1]), b.of(inputs[2])) })
	default:
		// From the bottom up, a long clause takes linear time.
		slices.SortStableFunc(inputs, func(x, y formula.Lit) int { return cmp.Compare(m.Level(m.Top(b.of(y))), m.Level(m.Top(b.of(x)))) })
		*f = True
		for i, l := range inputs {
			before := m.Live()
			*f = b.compute(func() Ref { return m.And(*f, b.of(l)) })
			if i < len(inputs)-1 && m.Live()-before > 2 && m.Size(*f) > *cutNodes {
				b.cut(f)
			}
		}
	}
	for _, l := range inputs {
		b.readers[l.Var()]--
		if b.readers[l.Var()] == 0 {
			b.held[l.Var()] = False
		}
	}
	return *f
}

// cut replaces a held diagram by a new variable of the prover, which a conjunct
// defines. It follows the diagram's variables, in the prefix and in the order.
func (b *builder) cut(f *Ref) {
	support, _ := b.Manager.Support(*f)
	var depth formula.Depth
	var level Level
	for _, v := range support {
		depth, level = max(depth, b.vars[v].depth), max(level, b.Manager.Level(v)+1)
	}
	own := b.newVar(0, depth.Next(b.prover), level)
	b.Cuts++
	b.recordCut(b.Manager.Top(own), *f)
	definition := *f
	b.held = append(b.held, own, definition)
	*f = own
	b.add(b.compute(func() Ref { return b.Manager.Ite(own, definition, definition.Not()) }))
	b.held = b.held[:len(b.held)-2]
}
