package logic

import (
	"math"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/dense"
)

// justifier is clause learning on an and-inverter graph itself, for the many small
// questions of sweeping (Kuehlmann, Ganai and Paruthi; Zhang and others).
//
// It decides only inputs of false gates that have no false input yet, and stops when there
// is no such gate. A gate takes part in propagation only once the call has given it a
// value. So a call costs what it explores, however large the cones are. A general SAT
// solver must load them whole, and assign all of them for a model.
type justifier struct {
	graph *Graph
	// call numbers the calls. The state of a node holds only if it is of the current one.
	call  uint32
	nodes []assignment
	// isTrue is indexed by literal.
	isTrue  []bool
	readers []reader
	// clauses holds each learned one as its size, the next clause in the list of each of
	// its two watched literals, and its literals.
	// They hold for the graph alone, and serve later calls too. watches starts each literal's list.
	clauses, watches []formula.Lit

	trail       []formula.Lit
	levelStarts []int
	propagated  int
	conflicts   uint32
	// conflict lists true literals that cannot all hold.
	conflict, learned []formula.Lit

	// open holds false gates that may lack a false input. Those in checked had one, or
	// got one, at the level that checkedStarts tells.
	open          dense.Heap[formula.Var]
	checked       []formula.Var
	checkedStarts []int
}

// assignment is what a call knows of a node.
type assignment struct {
	call uint32
	// distance is the length of the path from the question by which the call has met the node.
	level, distance int32
	// reason is up to two true literals that imply the value, or True and a clause.
	reason [2]formula.Lit
	// bumped is the last conflict that the node was part of, and queued one more than
	// the priority with which it is in the heap.
	bumped, queued uint32
	// readers starts the list of the node's active gates.
	readers          uint32
	isActive, isSeen bool
}

type reader struct {
	gate formula.Var
	next uint32
}

const clauseHead = 3

// solve asks whether some literals can all be true, and gives up after so many conflicts.
func (j *justifier) solve(conflicts int, lits ...formula.Lit) formula.Verdict {
	j.reset()
	for _, l := range lits {
		j.touch(l.Var(), 0)
		if l == False || l != True && !j.imply(l, 0, 0) {
			return formula.False
		}
	}
	for nextRestart := *justifyRestart; ; {
		switch {
		case !j.propagate():
			if len(j.levelStarts) == 0 {
				return formula.False
			}
			j.learn()
		case int(j.conflicts) > conflicts || j.graph.Meter.Spent():
			return formula.Unknown
		case int(j.conflicts) >= nextRestart:
			nextRestart += *justifyRestart + int(j.conflicts)/8
			j.backtrack(0)
		case !j.decide():
			return formula.True
		}
	}
}

func (j *justifier) reset() {
	for _, l := range j.trail {
		j.isTrue[l] = false
	}
	missing := int(j.graph.Len()) - len(j.nodes)
	j.nodes, j.isTrue = append(j.nodes, make([]assignment, missing)...), append(j.isTrue, make([]bool, 2*missing)...)
	j.call, j.conflicts, j.propagated = j.call+1, 0, 0
	j.readers, j.watches = append(j.readers[:0], reader{}), append(j.watches, make([]formula.Lit, 2*missing)...)
	if len(j.clauses) == 0 || len(j.clauses) > *keptLiterals {
		for at := 1; at < len(j.clauses); at += clauseHead + int(j.clauses[at]) {
			j.watches[j.clauses[at+clauseHead]], j.watches[j.clauses[at+clauseHead+1]] = 0, 0
		}
		j.clauses = append(j.clauses[:0], 0)
	}
	j.trail, j.levelStarts, j.checked, j.checkedStarts = j.trail[:0], j.levelStarts[:0], j.checked[:0], j.checkedStarts[:0]
	j.open.Clear()
}

func (j *justifier) touch(v formula.Var, distance int32) {
	if j.nodes[v].call != j.call {
		j.nodes[v] = assignment{call: j.call, distance: distance}
	}
}

// activate makes a gate hear of the values of its inputs.
func (j *justifier) activate(gate formula.Var) {
	j.nodes[gate].isActive = true
	for _, l := range j.graph.nodes[gate] {
		j.touch(l.Var(), j.nodes[gate].distance+1)
		input := &j.nodes[l.Var()]
		j.readers = append(j.readers, reader{gate, input.readers})
		input.readers = uint32(len(j.readers) - 1)
	}
}

// imply makes l true for a reason. It reports false on a conflict.
func (j *justifier) imply(l, first, second formula.Lit) bool {
	switch {
	case j.isTrue[l]:
	case j.isTrue[l.Not()]:
		j.conflict = j.appendReason(append(j.conflict[:0], l.Not()), l.Var(), [2]formula.Lit{first, second})
		return false
	default:
		n := &j.nodes[l.Var()]
		j.isTrue[l], n.level, n.reason, j.trail = true, int32(len(j.levelStarts)), [2]formula.Lit{first, second}, append(j.trail, l)
	}
	return true
}

// appendReason appends the true literals that imply the value of v.
func (j *justifier) appendReason(lits []formula.Lit, v formula.Var, reason [2]formula.Lit) []formula.Lit {
	if reason[0] == True {
		for _, l := range j.clauses[reason[1]+clauseHead:][:j.clauses[reason[1]]] {
			if l.Var() != v {
				lits = append(lits, l.Not())
			}
		}
		return lits
	}
	for _, l := range reason {
		if l != 0 {
			lits = append(lits, l)
		}
	}
	return lits
}

// propagate reports false on a conflict.
func (j *justifier) propagate() bool {
	for ; j.propagated < len(j.trail); j.propagated++ {
		l := j.trail[j.propagated]
		v, steps := l.Var(), 4
		if inputs := j.graph.nodes[v]; inputs[0] != False {
			if !j.nodes[v].isActive {
				j.activate(v)
			}
			if !j.evaluate(v) {
				return false
			}
			if l.Negated() && !j.isTrue[inputs[0].Not()] && !j.isTrue[inputs[1].Not()] {
				j.enqueue(v)
			}
		}
		for at := j.nodes[v].readers; at != 0; at = j.readers[at].next {
			if !j.evaluate(j.readers[at].gate) {
				return false
			}
			steps += 2
		}
		j.graph.Meter.Spend(steps)
		if !j.visitClauses(l.Not()) {
			return false
		}
	}
	return true
}

// evaluate draws all conclusions from one gate.
func (j *justifier) evaluate(gate formula.Var) bool {
	a, b := j.graph.nodes[gate][0], j.graph.nodes[gate][1]
	switch {
	case j.isTrue[a.Not()]:
		return j.imply(gate.Neg(), a.Not(), 0)
	case j.isTrue[b.Not()]:
		return j.imply(gate.Neg(), b.Not(), 0)
	case j.isTrue[gate.Pos()]:
		return j.imply(a, gate.Pos(), 0) && j.imply(b, gate.Pos(), 0)
	case j.isTrue[a] && j.isTrue[b]:
		return j.imply(gate.Pos(), a, b)
	case j.isTrue[gate.Neg()] && j.isTrue[a]:
		return j.imply(b.Not(), gate.Neg(), a)
	case j.isTrue[gate.Neg()] && j.isTrue[b]:
		return j.imply(a.Not(), gate.Neg(), b)
	}
	return true
}

// visitClauses moves the watches of a literal that has become false.
func (j *justifier) visitClauses(falsified formula.Lit) bool {
	for link := &j.watches[falsified]; *link != 0; {
		clause := *link
		lits, next := j.clauses[clause+clauseHead:][:j.clauses[clause]], j.clauses[clause+1:][:2]
		own := 0
		if lits[1] == falsified {
			own = 1
		}
		free := 2
		for !j.isTrue[lits[1-own]] && free < len(lits) && j.isTrue[lits[free].Not()] {
			free++
		}
		j.graph.Meter.Spend(1 + free/2)
		if free < len(lits) && !j.isTrue[lits[1-own]] {
			lits[own], lits[free], *link = lits[free], lits[own], next[own]
			j.watch(clause, own)
			continue
		}
		// A node that the call has not met would only lead it astray.
		if j.nodes[lits[1-own].Var()].call == j.call && !j.imply(lits[1-own], True, clause) {
			return false
		}
		link = &next[own]
	}
	return true
}

func (j *justifier) watch(clause formula.Lit, position int) {
	l := j.clauses[int(clause)+clauseHead+position]
	first := &j.watches[l]
	j.clauses[int(clause)+1+position], *first = *first, clause
}

// enqueue prefers the gates of recent conflicts, and then those near the question.
func (j *justifier) enqueue(gate formula.Var) {
	n, inputs := &j.nodes[gate], j.graph.nodes[gate]
	if priority := 1 + max(n.bumped, j.nodes[inputs[0].Var()].bumped, j.nodes[inputs[1].Var()].bumped); n.queued != priority {
		n.queued = priority
		j.open.Push(gate, -(int64(priority)<<32 | int64(math.MaxInt32-n.distance)))
		j.graph.Meter.Spend(8)
	}
}

// decide reports false if each false gate has a false input.
func (j *justifier) decide() bool {
	for j.open.Len() > 0 {
		gate, cost := j.open.Pop()
		if j.nodes[gate].queued != uint32(-cost>>32) {
			continue
		}
		j.nodes[gate].queued = 0
		if !j.isTrue[gate.Neg()] {
			continue
		}
		a, b := j.graph.nodes[gate][0], j.graph.nodes[gate][1]
		if j.isTrue[a.Not()] || j.isTrue[b.Not()] {
			j.checked = append(j.checked, gate)
			continue
		}
		j.levelStarts, j.checkedStarts = append(j.levelStarts, len(j.trail)), append(j.checkedStarts, len(j.checked))
		j.checked = append(j.checked, gate)
		if j.nodes[a.Var()].bumped > j.nodes[b.Var()].bumped {
			b = a
		}
		return j.imply(b.Not(), 0, 0)
	}
	return false
}

func (j *justifier) backtrack(level int) {
	if level >= len(j.levelStarts) {
		return
	}
	for _, l := range j.trail[j.levelStarts[level]:] {
		j.isTrue[l] = false
	}
	for _, gate := range j.checked[j.checkedStarts[level]:] {
		if j.isTrue[gate.Neg()] {
			j.enqueue(gate)
		}
	}
	j.propagated = j.levelStarts[level]
	j.trail, j.checked = j.trail[:j.propagated], j.checked[:j.checkedStarts[level]]
	j.levelStarts, j.checkedStarts = j.levelStarts[:level], j.checkedStarts[:level]
}

// learn resolves up to the first unique implication point, and jumps back.
func (j *justifier) learn() {
	j.conflicts++
	j.learned = append(j.learned[:0], 0)
	for level, pending, at := int32(len(j.levelStarts)), 0, len(j.trail); ; {
		for _, l := range j.conflict {
			if n := &j.nodes[l.Var()]; !n.isSeen {
				n.isSeen, n.bumped = true, j.conflicts
				if n.level == level {
					pending++
				} else {
					j.learned = append(j.learned, l.Not())
				}
			}
		}
		j.graph.Meter.Spend(2 + 2*len(j.conflict))
		for at--; !j.nodes[j.trail[at].Var()].isSeen; {
			at--
		}
		v := j.trail[at].Var()
		j.nodes[v].isSeen, pending = false, pending-1
		if pending == 0 {
			j.learned[0] = j.trail[at].Not()
			break
		}
		j.conflict = j.appendReason(j.conflict[:0], v, j.nodes[v].reason)
	}
	j.assertLearned()
}

func (j *justifier) assertLearned() {
	clause := formula.Lit(len(j.clauses))
	j.clauses = append(j.clauses, 0, 0, 0, j.learned[0])
	for _, l := range j.learned[1:] {
		if !j.isImplied(l.Var()) {
			j.clauses = append(j.clauses, l)
		}
	}
	for _, l := range j.learned[1:] {
		j.nodes[l.Var()].isSeen = false
	}
	lits := j.clauses[clause+clauseHead:]
	j.clauses[clause] = formula.Lit(len(lits))
	if len(lits) == 1 {
		j.backtrack(0)
		j.imply(lits[0], 0, 0)
		j.clauses = j.clauses[:clause]
		return
	}
	for i := 2; i < len(lits); i++ {
		if j.nodes[lits[i].Var()].level > j.nodes[lits[1].Var()].level {
			lits[1], lits[i] = lits[i], lits[1]
		}
	}
	j.backtrack(int(j.nodes[lits[1].Var()].level))
	j.watch(clause, 0)
	j.watch(clause, 1)
	j.imply(lits[0], True, clause)
}

// isImplied reports whether the other literals of the learned clause make up the reason of v.
func (j *justifier) isImplied(v formula.Var) bool {
	j.conflict = j.appendReason(j.conflict[:0], v, j.nodes[v].reason)
	for _, l := range j.conflict {
		if n := &j.nodes[l.Var()]; !n.isSeen {
			return false
		}
	}
	return len(j.conflict) > 0
}
