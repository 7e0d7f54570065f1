// Package sat is an incremental CDCL solver.
//
// Its users make many small calls, so it keeps its trail between them: adding a
// clause or changing the assumptions undoes only what it must. Only a hard call
// simplifies the clauses, and its caller need not know.
package sat

import (
	"math"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/base/tune"
)

type (
	variable = formula.Var
	literal  = formula.Lit
	level    int32
	value    int8
)

const (
	isFalse value = iota - 1
	isOpen
	isTrue
)

// maxVars keeps levels, heap positions and the queue's slots within 32 bits.
const maxVars = 1 << 30

type origin struct {
	level  level
	reason ref
}

// Solver holds a growing set of clauses.
type Solver struct {
	meter   *effort.Meter
	refuted bool

	values      []value // by literal
	origins     []origin
	trail       []literal
	levelStarts []int32
	propagated  int
	// farthestJump is how many levels a new clause may undo.
	farthestJump level
	// assumed[i] opens level i+1, even if it is already true.
	assumed []literal
	failed  []literal

	arena   arena
	watches [][]watcher
	slab    []watcher

	queue    Queue
	scores   scores
	phases   phases
	schedule schedule
	analysis analysis
	proof    *Proof

	roles        []role // by variable
	eliminations eliminations
	pace         pace
	peers        peering

	// Conflicts counts over all calls.
	Conflicts int64
	scratch   []literal
}

// New returns a solver without variables, which counts its work on meter.
func New(meter *effort.Meter) *Solver {
	s := &Solver{meter: meter, arena: make(arena, 1), queue: NewQueue(0, [][]variable{nil}), schedule: newSchedule()}
	s.scores.increment = 1
	s.farthestJump, s.pace = *farthestJump, newPace()
	s.grow()
	return s
}

func (s *Solver) grow() {
	v := variable(len(s.origins))
	s.values, s.watches = append(s.values, isOpen, isOpen), append(s.watches, nil, nil)
	s.origins, s.roles = append(s.origins, origin{}), append(s.roles, untried)
	s.analysis.marks = append(s.analysis.marks, unmarked)
	s.phases.saved, s.phases.best = append(s.phases.saved, v.Neg()), append(s.phases.best, 0)
	s.scores.of, s.scores.position = append(s.scores.of, 0), append(s.scores.position, absent)
}

// NewVar returns the next variable, counting from 1.
func (s *Solver) NewVar() formula.Var {
	v := variable(len(s.origins))
	s.grow()
	s.queue.Add(v)
	s.meter.Spend(20)
	if v > maxVars {
		s.meter.RunOutOfMemory()
	}
	return v
}

// Reserve makes sure that the variables up to maxVar exist.
func (s *Solver) Reserve(maxVar formula.Var) {
	for variable(len(s.origins)) <= maxVar {
		s.NewVar()
	}
}

// Holds reports whether l is true in the model that Solve has just found, or
// under the assumptions of Probe.
func (s *Solver) Holds(l formula.Lit) bool { return s.values[l] == isTrue }

// Fixed reports whether l is known to follow from the clauses alone.
func (s *Solver) Fixed(l formula.Lit) bool { return s.Holds(l) && s.levelOf(l) == 0 }

// Failed returns assumptions that contradict the clauses, after a false verdict.
func (s *Solver) Failed() []formula.Lit { return s.failed }

// Prefer makes l the value that its variable tries first.
func (s *Solver) Prefer(l formula.Lit) { s.phases.saved[l.Var()] = l }

// Bytes estimates the memory in use.
func (s *Solver) Bytes() int64 {
	e := &s.eliminations
	return 10*int64(cap(s.arena)) + 135*int64(len(s.origins)) + 6*int64(e.words) + 40*int64(len(e.records))
}

// OutOfMemory reports whether the meter is spent for lack of room.
func (s *Solver) OutOfMemory() bool { return s.meter.OutOfMemory() }

// Solve decides the clauses under the assumptions. The verdict is unknown if
// the meter runs out, as it does once a clause finds no room.
func (s *Solver) Solve(assumptions ...formula.Lit) formula.Verdict {
	return s.SolveWithin(math.MaxInt64, assumptions...)
}

// SolveUntil is Solve, but pauses once the meter has counted so many steps in all. The next
// call goes on where this one was.
func (s *Solver) SolveUntil(steps int64, assumptions ...formula.Lit) formula.Verdict {
	s.peers.pauseAt = steps
	defer func() { s.peers.pauseAt = 0 }()
	return s.Solve(assumptions...)
}

// SolveWithin is Solve, but gives up after so many conflicts too.
func (s *Solver) SolveWithin(conflicts int64, assumptions ...formula.Lit) formula.Verdict {
	s.assume(assumptions)
	if !s.peers.isInterrupted {
		s.startCall()
	}
	s.peers.isInterrupted = false
	s.pace.callStart = s.meter.Steps
	verdict := s.search(conflicts)
	s.pace.credit += s.meter.Steps - s.pace.callStart
	return verdict
}

func (s *Solver) search(conflicts int64) formula.Verdict {
	for start := s.Conflicts; !s.refuted; {
		if conflict := s.propagate(); conflict != noRef {
			s.analyze(conflict)
			continue
		}
		switch {
		case s.Conflicts-start > conflicts || s.meter.Spent():
			return formula.Unknown
		case int(s.level()) < len(s.assumed):
			if !s.openAssumption() {
				culprit := s.assumed[s.level()]
				s.failed = s.appendDecisions(append(s.failed, culprit), culprit)
				return formula.False
			}
		case len(s.trail)+s.eliminations.count == len(s.origins)-1:
			s.extendModel()
			if tune.Invariants {
				s.checkState()
				s.checkModel()
			}
			return formula.True
		case s.Conflicts >= s.schedule.nextReduction:
			s.reduce()
		case s.simplificationIsDue():
			s.simplify()
		case s.Conflicts >= s.schedule.nextSwitch:
			s.switchMode()
		case s.isInterrupted():
			return formula.Unknown
		case s.restartIsDue():
			s.restart()
		default:
			s.decide()
		}
	}
	return formula.False
}

// Probe propagates the assumptions, without any search. If that ends in no
// conflict, it returns the literals that are now true but were not fixed. Once
// the solver has searched, the list may lack some and have fixed ones.
func (s *Solver) Probe(assumptions ...formula.Lit) (implied []formula.Lit, consistent bool) {
	s.assume(assumptions)
	s.backtrack(level(len(assumptions)))
	for !s.refuted {
		switch conflict := s.propagate(); {
		case conflict != noRef:
			if s.proof != nil {
				s.proveFailure(conflict)
			}
			s.refuted = s.level() == 0
			s.backtrack(max(s.level()-1, 0))
			return nil, false
		case s.level() == 0 && len(assumptions) == 0:
			return nil, true
		case int(s.level()) == len(assumptions):
			return s.trail[s.levelStarts[0]:], true
		case !s.openAssumption():
			return nil, false
		}
	}
	return nil, false
}

// assume keeps the levels of those assumptions that the last call shared.
func (s *Solver) assume(assumptions []literal) {
	s.restore(assumptions)
	for _, l := range assumptions {
		s.roles[l.Var()] = frozen
	}
	shared := 0
	for shared < min(len(assumptions), len(s.assumed)) && assumptions[shared] == s.assumed[shared] {
		shared++
	}
	if shared < max(len(assumptions), len(s.assumed)) {
		s.backtrack(level(shared))
	}
	s.assumed, s.failed = append(s.assumed[:0], assumptions...), s.failed[:0]
	s.meter.Spend(10 + len(assumptions))
}

func (s *Solver) openAssumption() bool {
	l := s.assumed[s.level()]
	if s.values[l] == isFalse {
		if s.proof != nil {
			s.proveFailure(noRef)
		}
		return false
	}
	s.openLevel()
	if s.values[l] == isOpen {
		s.assign(l)
	}
	return true
}
