package clauses

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// extension lengthens one clause at a time.
//
// A clause may be lengthened without changing the truth value, and dropped if
// the longer one is subsumed or blocked (Heule, Järvisalo, Lonsing, Seidl and
// Biere). A hidden literal is one that is false whenever the clause is, by unit
// propagation. A covered one is in every resolvent on an existential literal,
// and no deeper than that literal.
type extension struct {
	*Store
	addsCovered bool
	own         clauseID
	extended    []formula.Lit
	// steps lists the covering steps. If the clause goes, each needs a repair.
	steps  []coverStep
	common []formula.Lit
}

// coverStep added extended[from:to]. It added nothing if the clause was blocked.
type coverStep struct {
	on       formula.Lit
	from, to int
}

// DropHiddenBlocked lengthens clauses by hidden literals alone.
func DropHiddenBlocked(s *Store) int { return (&extension{Store: s}).dropRedundant() }

// DropCovered lengthens them by covered literals too.
func DropCovered(s *Store) int { return (&extension{Store: s, addsCovered: true}).dropRedundant() }

func (e *extension) dropRedundant() (changes int) {
	for e.own = range e.all {
		if !e.mayContinue() {
			break
		}
		e.extended, e.steps = append(e.extended[:0], e.lits(e.own)...), e.steps[:0]
		e.setMarks(e.extended, true)
		if e.isRedundant() {
			changes++
			for _, step := range e.steps {
				e.recordStep(step)
			}
			e.remove(e.own)
		}
		e.setMarks(e.extended, false)
	}
	return changes
}

// recordStep flips the covering literal only if a covered one is true. If none
// is, the clause holds by an inner literal, and the flip could do harm.
func (e *extension) recordStep(step coverStep) {
	clause := e.extended[:step.from:step.from]
	if step.from == step.to {
		e.record(step.on, clause)
	}
	for _, covered := range e.extended[step.from:step.to] {
		e.record(step.on, append(clause, covered.Not()))
	}
}

func (e *extension) extend(l formula.Lit) {
	e.marked[l] = true
	e.extended = append(e.extended, l)
}

func (e *extension) isRedundant() bool {
	limit := *maxExtended
	for propagated, covered := 0, 0; covered < min(len(e.extended), limit); covered++ {
		for ; propagated < min(len(e.extended), limit); propagated++ {
			if e.addHidden(e.extended[propagated]) {
				return true
			}
		}
		if on := e.extended[covered]; e.isUnfrozenExistential(on) && e.count[on.Not()] <= *maxCoverPartners && e.addCovered(on) {
			return true
		}
	}
	return false
}

// addHidden propagates that l is false, and reports a conflict.
func (e *extension) addHidden(l formula.Lit) bool {
	if e.count[l] > *maxPartners {
		return false
	}
clauses:
	for _, id := range e.clausesWith(l) {
		e.meter.Spend(5)
		var forced formula.Lit
		for _, other := range e.lits(id) {
			switch {
			case e.marked[other]:
			case forced != 0 || e.marked[other.Not()]:
				continue clauses
			default:
				forced = other
			}
		}
		if forced != 0 {
			e.extend(forced.Not())
		} else if id != e.own {
			return true
		}
	}
	return false
}

// addCovered reports whether the clause is blocked on a literal, and otherwise
// adds what that literal covers.
func (e *extension) addCovered(on formula.Lit) bool {
	isBlocked := true
	for _, id := range e.clausesWith(on.Not()) {
		if e.clashesOutside(id, on.Not()) {
			continue
		}
		if isBlocked {
			isBlocked, e.common = false, append(e.common[:0], e.lits(id)...)
		}
		e.common = slices.DeleteFunc(e.common, func(l formula.Lit) bool {
			_, isShared := slices.BinarySearch(e.lits(id), l)
			return !isShared || l == on.Not() || e.marked[l] || !e.sees(on, l)
		})
		if !e.addsCovered || len(e.common) == 0 {
			return false
		}
	}
	from := len(e.extended)
	if !isBlocked {
		for _, l := range e.common {
			e.extend(l)
		}
	}
	e.steps = append(e.steps, coverStep{on, from, len(e.extended)})
	return isBlocked
}
