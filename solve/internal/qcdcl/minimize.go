package qcdcl

// Minimization drops a primary literal from the resolvent if the other
// literals imply that it is false. Resolving with the reasons involved would
// add only secondary literals that the resolvent has already or that reduction
// removes again. All of those are false, so the steps merge nothing.
type minimizer struct {
	verdicts []implication // by variable
	touched  []variable
}

type implication uint8

const (
	undecided implication = iota
	implied
	notImplied
)

// maxMinimizeDepth bounds the recursion, whatever the input.
const maxMinimizeDepth = 100

func (s *Solver) minimize(asserted literal) {
	r, m := &s.derived, &s.minimizer
	for _, l := range r.primaries {
		if r.has[l] && l != asserted && r.atLevel[s.levelOf(l)] > 1 {
			s.isImplied(l, 0)
		}
	}
	if s.tracer.enabled {
		s.citeImplied()
	}
	for _, v := range m.touched {
		if l := v.Pos().NotIf(s.status[v.Pos()]&isTrue != 0); m.verdicts[v] == implied && r.has[l] {
			s.removePrimary(l)
		}
		m.verdicts[v] = undecided
	}
	m.touched = m.touched[:0]
	r.incoming = r.incoming[:0]
	s.addSecondaries()
}

// isImplied reports whether the rest of the resolvent makes l false.
func (s *Solver) isImplied(l literal, depth int) bool {
	m, v := &s.minimizer, l.Var()
	if m.verdicts[v] == undecided {
		m.verdicts[v] = notImplied
		m.touched = append(m.touched, v)
		if reason := s.origins[v].reason; reason != noRef && depth < maxMinimizeDepth && s.reasonIsImplied(reason, l.Not(), depth) {
			m.verdicts[v] = implied
		}
	}
	return m.verdicts[v] == implied
}

func (s *Solver) reasonIsImplied(reason ref, forced literal, depth int) bool {
	r := &s.derived
	for _, l := range s.arena.lits(reason) {
		switch {
		case l == forced:
		case s.playerOf(l) != r.owner:
			if s.status[l]&isFalse == 0 || r.has[l.Not()] || !r.has[l] && s.depth[l.Var()] < r.deepest {
				return false
			}
		case r.has[l] || s.fixed[l.Var()]:
		case s.levelOf(l) > 0 && r.atLevel[s.levelOf(l)] == 0 || !s.isImplied(l, depth+1):
			return false
		}
	}
	return true
}
