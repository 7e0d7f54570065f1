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
}

// Clone returns a lesson that shares no memory with others.
func (l Lesson) Clone() Lesson { return Lesson{slices.Clone(l.Lits), l.glue, l.activity} }

// Retire ends the search for good, and returns what it has learned.
func (s *Solver) Retire() *Lessons {
	s.Assume(nil)
	lessons := new(Lessons)
	exported := make([]formula.Lit, 0, len(s.arena)-s.inputWords)
	pass := func(r ref) {
		start := len(exported)
		for _, l := range s.arena.lits(r) {
			exported = append(exported, s.export(l))
		}
		lesson := Lesson{slices.Clip(exported[start:]), s.arena.glue(r), s.arena.activity(r) / s.databases[r.owner()].reward}
		lessons.Learned[r.owner()] = append(lessons.Learned[r.owner()], lesson)
	}
	for owner, d := range s.databases {
		lessons.limits[owner] = d.limit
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

// markVariables marks those of the constraints. A term may outlive the last
// clause of one of its variables.
func (lessons *Lessons) markVariables(marks []variable) {
	if lessons == nil {
		return
	}
	for _, lesson := range slices.Concat(lessons.Learned[:]...) {
		for _, l := range lesson.Lits {
			marks[l.Var()] = 1
		}
	}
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
			lits = s.appendImported(lits[:0], lesson.Lits)
			slices.Sort(lits)
			r := s.store(player(owner), s.reduced(player(owner), lits), lesson.glue)
			if s.arena.setActivity(r, lesson.activity); !s.enlist(r) {
				s.loners = append(s.loners, loner{ref: r})
			}
		}
	}
}
