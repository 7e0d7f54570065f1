package qcdcl

import (
	"cmp"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/engine"
)

// Model generation turns an assignment that satisfies all clauses, but for
// blocked ones, into a term: a set of true literals that meets each of them.
//
// Reduction takes innermost existential literals out of the term, so a clause
// that one of them satisfies is free. Each clause remembers the last such
// literal, and most cost a single look-up.
type modelGenerator struct {
	clauses   []ref
	witnesses []literal
	// innermost is the first literal that is deeper than all universal ones,
	// and not part of the first move.
	innermost literal

	chosen      []bool        // by literal
	choices     []clauseIndex // clauses with several true literals, none innermost
	term, spare []literal
	skipBlocked bool

	generated, comparisons int
}

// A term that relies on blocked clauses is usually the shorter one, but not
// always. So every few terms, the search completes the assignment and compares
// with the plain term. It keeps doing that while plain terms win.
func (m *modelGenerator) wantsComparison() bool {
	return m.comparisons > 0 || m.generated%(*termsPerComparison) == *termsPerComparison-1
}

// learnFromModel analyses a term that the trail makes true.
func (s *Solver) learnFromModel() {
	m := &s.models
	m.generated++
	m.comparisons--
	term := s.generateModel(s.tracker.enabled)
	if s.tracker.enabled && s.config.Blocking != engine.NoBlocking && len(s.trail) == len(s.phase)-1 {
		m.term, m.spare = m.spare, m.term
		if plain := s.generateModel(false); s.countUniversals(plain) < s.countUniversals(term) {
			m.comparisons = *comparisonsPerWin
			s.analyzeModel(plain, false)
			return
		}
	}
	if !s.mustUnblock(term) {
		s.analyzeModel(term, s.config.Blocking != engine.NoBlocking)
	}
}

func (s *Solver) analyzeModel(term []literal, needsRepairs bool) {
	if s.tracer.enabled {
		s.startChainWithModel(term, needsRepairs)
	}
	s.analyze(formula.Forall, term)
}

func (s *Solver) countUniversals(lits []literal) (count int) {
	for _, l := range lits {
		count += int(s.playerOf(l))
	}
	return count
}

func (s *Solver) lastUniversal(term []literal) (last literal) {
	for _, l := range term {
		if s.playerOf(l) == formula.Forall {
			last = max(last, l)
		}
	}
	return last
}

// generateModel returns the negated literals of the term.
func (s *Solver) generateModel(skipBlocked bool) []literal {
	m := &s.models
	m.skipBlocked = skipBlocked
	s.spend(len(m.witnesses))
	m.term, m.choices = m.term[:0], m.choices[:0]
	for i, witness := range m.witnesses {
		if c := clauseIndex(i + 1); !s.covers(witness, c) && (!skipBlocked || !s.tracker.isBlocked[c]) {
			s.coverIfForced(c)
		}
	}
	for _, c := range m.choices {
		s.cover(c)
	}
	for _, l := range m.term {
		m.chosen[l.Not()] = false
	}
	return m.term
}

// covers reports whether the term can rely on l to satisfy a clause. It cannot
// if l's complement blocks, as a repair could then undo l, unless l came first.
func (s *Solver) covers(l literal, c clauseIndex) bool {
	t := &s.tracker
	return s.status[l]&isTrue != 0 && (!s.models.skipBlocked || t.blocks[l.Not()] == 0 || t.retiredBy[c] == l || t.retiredBy[c] == 0)
}

func (s *Solver) coverIfForced(c clauseIndex) {
	m := &s.models
	s.spend(10)
	var only literal
	count := 0
	for _, l := range s.inputClause(c) {
		switch {
		case !s.covers(l, c):
		case l >= m.innermost:
			m.witnesses[c-1] = l
			return
		case m.chosen[l]:
			return
		default:
			only = l
			count++
		}
	}
	if count == 1 {
		m.choose(only)
	} else {
		m.choices = append(m.choices, c)
	}
}

func (m *modelGenerator) choose(l literal) {
	m.chosen[l] = true
	m.term = append(m.term, l.Not())
}

// cover picks a literal of the clause unless the term has one: the deepest
// existential one, which reduction removes first, or else the earliest
// universal one.
func (s *Solver) cover(c clauseIndex) {
	var existential, earliest literal
	for _, l := range s.inputClause(c) {
		switch {
		case !s.covers(l, c):
		case s.models.chosen[l]:
			return
		case s.playerOf(l) == formula.Exists:
			existential = max(existential, l)
		case earliest == 0 || s.levelOf(l) < s.levelOf(earliest):
			earliest = l
		}
	}
	s.models.choose(cmp.Or(existential, earliest))
}
