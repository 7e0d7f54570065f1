package qcdcl

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// Carryover is what a search passes on to that of a related problem, in which its
// variables have their players and their order.
type Carryover struct {
	// Learned holds the clauses and the negated terms. It is for the caller to
	// remove those that do not hold in the next problem.
	Learned [2][]Constraint

	// phases lists the variables from the last to be decided to the first.
	phases       []formula.Lit
	dependencies [][2]formula.Var
	limits       [2]int
}

// Constraint is a learned constraint.
type Constraint struct {
	Lits     []formula.Lit
	glue     int
	activity float32
	isAlone  bool
}

// IsConclusion reports whether the constraint has ended a search. Its owner loses
// under any assumptions that make the owner's literals false, and no other true.
func (l Constraint) IsConclusion() bool { return l.glue == conclusionGlue }

// Detached returns the constraint in memory of its own, to keep it beyond the others.
func (l Constraint) Detached() Constraint {
	if !l.isAlone {
		l.Lits, l.isAlone = slices.Clone(l.Lits), true
	}
	return l
}

// Retire ends the search for good, and returns what it has learned.
func (s *Solver) Retire() *Carryover {
	// Even a conclusion that took no decision may spare the next search.
	s.decisionsBefore = -1
	s.Assume(nil)
	carryover := new(Carryover)
	exported := make([]formula.Lit, 0, len(s.arena)-s.inputWords)
	pass := func(r ref) {
		start := len(exported)
		for _, l := range s.arena.lits(r) {
			exported = append(exported, s.export(l))
		}
		activity := s.arena.activity(r) / s.databases[r.owner()].reward
		constraint := Constraint{Lits: slices.Clip(exported[start:]), glue: s.arena.glue(r), activity: activity}
		carryover.Learned[r.owner()] = append(carryover.Learned[r.owner()], constraint)
	}
	for owner, d := range s.databases {
		carryover.limits[owner], carryover.Learned[owner] = d.limit, make([]Constraint, 0, len(d.refs)+len(s.pending))
		for _, r := range d.refs {
			pass(r)
		}
	}
	for _, l := range s.pending {
		if s.arena.glue(l.ref) > 0 {
			pass(l.ref)
		}
	}
	for v := variable(1); int(v) < len(s.phase); v++ {
		s.queue.Offer(v)
	}
	for v := s.queue.Take(); v != 0; v = s.queue.Take() {
		carryover.phases = append(carryover.phases, s.export(s.phase[v]))
	}
	slices.Reverse(carryover.phases)
	for outer, inner := range s.Learned {
		carryover.dependencies = append(carryover.dependencies, [2]formula.Var{outer, inner})
	}
	return carryover
}

// markVariables marks those of the terms. A term may outlive the last
// clause of one of its variables.
func (carryover *Carryover) markVariables(marks []variable) {
	if carryover == nil {
		return
	}
	for _, constraint := range carryover.Learned[formula.Forall] {
		for _, l := range constraint.Lits {
			marks[l.Var()] = 1
		}
	}
}

// words returns the room that the constraints take in an arena.
func (carryover *Carryover) words() (words int) {
	if carryover == nil {
		return 0
	}
	for _, learned := range carryover.Learned {
		for _, constraint := range learned {
			words += headerWords + len(constraint.Lits)
		}
	}
	return words
}

func (s *Solver) recall(carryover *Carryover) {
	for _, l := range carryover.phases {
		if v := s.lookUp(l.Var()); v != 0 {
			s.phase[v] = v.Pos().NotIf(l.Negated())
			s.queue.Promote([]variable{v})
		}
	}
	for _, pair := range carryover.dependencies {
		if outer, inner := s.lookUp(pair[0]), s.lookUp(pair[1]); outer != 0 && inner != 0 {
			s.dependencies.learn(outer, inner)
		}
	}
	var lits []literal
	for owner, learned := range carryover.Learned {
		s.databases[owner].limit = carryover.limits[owner]
		for _, constraint := range learned {
			if s.arena.crowded() {
				break
			}
			lits = s.appendImported(lits[:0], constraint.Lits)
			r := s.store(player(owner), lits, constraint.glue)
			s.arena.setActivity(r, constraint.activity)
			if !s.attachPending(r) {
				s.pending = append(s.pending, pendingConstraint{ref: r})
			}
		}
	}
}
