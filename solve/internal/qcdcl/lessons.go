package qcdcl

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// Lessons is what a search passes on to that of a related problem, in which its
// variables have their players and their order.
type Lessons struct {
	// Learned holds the clauses and the negated terms. It is for the caller to
	// remove those that do not hold in the next problem.
	Learned [2][]Lesson

	// phases lists the variables from the last to be decided to the first.
	phases       []formula.Lit
	dependencies [][2]formula.Var
	limits       [2]int
}

// Lesson is a learned constraint.
type Lesson struct {
	Lits     []formula.Lit
	glue     int
	activity float32
	isAlone  bool
}

// IsConclusion reports whether the lesson has ended a search. Its owner loses
// under any assumptions that make the owner's literals false, and no other true.
func (l Lesson) IsConclusion() bool { return l.glue == conclusionGlue }

// Detached returns the lesson in memory of its own, to keep it beyond the others.
func (l Lesson) Detached() Lesson {
	if !l.isAlone {
		l.Lits, l.isAlone = slices.Clone(l.Lits), true
	}
	return l
}

// Retire ends the search for good, and returns what it has learned.
func (s *Solver) Retire() *Lessons {
	// Even a conclusion that took no decision may spare the next search.
	s.decisionsBefore = -1
	s.Assume(nil)
	lessons := new(Lessons)
	exported := make([]formula.Lit, 0, len(s.arena)-s.inputWords)
	pass := func(r ref) {
		start := len(exported)
		for _, l := range s.arena.lits(r) {
			exported = append(exported, s.export(l))
		}
		activity := s.arena.activity(r) / s.databases[r.owner()].reward
		lesson := Lesson{Lits: slices.Clip(exported[start:]), glue: s.arena.glue(r), activity: activity}
		lessons.Learned[r.owner()] = append(lessons.Learned[r.owner()], lesson)
	}
	for owner, d := range s.databases {
		lessons.limits[owner], lessons.Learned[owner] = d.limit, make([]Lesson, 0, len(d.refs)+len(s.loners))
		for _, r := range d.refs {
			pass(r)
		}
	}
	for _, l := range s.loners {
		if s.arena.glue(l.ref) > 0 {
			pass(l.ref)
		}
	}
	for v := variable(1); int(v) < len(s.phase); v++ {
		s.queue.Offer(v)
	}
	for v := s.queue.Take(); v != 0; v = s.queue.Take() {
		lessons.phases = append(lessons.phases, s.export(s.phase[v]))
	}
	slices.Reverse(lessons.phases)
	for outer, inner := range s.Learned {
		lessons.dependencies = append(lessons.dependencies, [2]formula.Var{outer, inner})
	}
	return lessons
}

// markVariables marks those of the terms. A term may outlive the last
// clause of one of its variables.
func (lessons *Lessons) markVariables(marks []variable) {
	if lessons == nil {
		return
	}
	for _, lesson := range lessons.Learned[formula.Forall] {
		for _, l := range lesson.Lits {
			marks[l.Var()] = 1
		}
	}
}

// words returns the room that the constraints take in an arena.
func (lessons *Lessons) words() (words int) {
	if lessons == nil {
		return 0
	}
	for _, learned := range lessons.Learned {
		for _, lesson := range learned {
			words += headerWords + len(lesson.Lits)
		}
	}
	return words
}

func (s *Solver) recall(lessons *Lessons) {
	for _, l := range lessons.phases {
		if v := s.lookUp(l.Var()); v != 0 {
			s.phase[v] = v.Pos().NotIf(l.Negated())
			s.queue.Promote([]variable{v})
		}
	}
	for _, pair := range lessons.dependencies {
		if outer, inner := s.lookUp(pair[0]), s.lookUp(pair[1]); outer != 0 && inner != 0 {
			s.dependencies.learn(outer, inner)
		}
	}
	var lits []literal
	for owner, learned := range lessons.Learned {
		s.databases[owner].limit = lessons.limits[owner]
		for _, lesson := range learned {
			if s.arena.crowded() {
				break
			}
			lits = s.appendImported(lits[:0], lesson.Lits)
			r := s.store(player(owner), lits, lesson.glue)
			if s.arena.setActivity(r, lesson.activity); !s.enlist(r) {
				s.loners = append(s.loners, loner{ref: r})
			}
		}
	}
}
