package logic

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// Definition says that Output equals Op of Inputs. It is equivalent to the
// clauses at the positions in Clauses. An equivalence is an And of one input,
// and an exclusive or is an Ite with complementary branches.
type Definition struct {
	Output  formula.Lit
	Op      formula.Op
	Inputs  []formula.Lit
	Clauses []int
}

// DefinitionFinder finds the clauses that define a variable as a function of others.
// It holds scratch space, so a definition is valid until its next use.
type DefinitionFinder struct {
	binary    []int32 // by literal: the position of a binary clause, plus one
	ternaries []ternary
	branches  []branch
	found     Definition
}

// Find looks among clauses for the usual encoding of a gate with output v.
// Each clause must contain v once, in either polarity.
func (f *DefinitionFinder) Find(v formula.Var, clauses [][]formula.Lit) (Definition, bool) {
	f.found.Inputs, f.found.Clauses = f.found.Inputs[:0], f.found.Clauses[:0]
	isFound := f.findAnd(v.Pos(), clauses) || f.findAnd(v.Neg(), clauses) || f.findIte(v, clauses)
	return f.found, isFound
}

// findAnd looks for (-output, a), (-output, b), ... and (output, -a, -b, ...).
func (f *DefinitionFinder) findAnd(output formula.Lit, clauses [][]formula.Lit) bool {
	f.noteBinaries(output.Not(), clauses, 1)
	defer f.noteBinaries(output.Not(), clauses, 0)
	isStray := func(l formula.Lit) bool {
		return l != output && (int(l.Not()) >= len(f.binary) || f.binary[l.Not()] == 0)
	}
	for i, clause := range clauses {
		if len(clause) < 2 || slices.ContainsFunc(clause, isStray) {
			continue
		}
		f.found.Output, f.found.Op, f.found.Clauses = output, formula.And, append(f.found.Clauses, i)
		for _, l := range clause {
			if l != output {
				f.found.Inputs = append(f.found.Inputs, l.Not())
				f.found.Clauses = append(f.found.Clauses, int(f.binary[l.Not()]-1))
			}
		}
		return true
	}
	return false
}

// noteBinaries enters the binary clauses with guard, or with weight 0 erases them.
func (f *DefinitionFinder) noteBinaries(guard formula.Lit, clauses [][]formula.Lit, weight int32) {
	for i, clause := range clauses {
		if len(clause) == 2 && (clause[0] == guard || clause[1] == guard) {
			other := clause[0] ^ clause[1] ^ guard
			if missing := int(other) + 1 - len(f.binary); missing > 0 {
				f.binary = append(f.binary, make([]int32, missing)...)
			}
			f.binary[other] = weight * int32(i+1)
		}
	}
}

type ternary struct {
	own, a, b formula.Lit
	position  int
}

// branch says that the variable equals value whenever condition holds.
type branch struct {
	condition, value formula.Lit
	positions        [2]int
}

func (f *DefinitionFinder) findIte(v formula.Var, clauses [][]formula.Lit) bool {
	f.ternaries, f.branches = f.ternaries[:0], f.branches[:0]
	most := *maxTernaries
	for i, c := range clauses {
		if len(c) == 3 && len(f.ternaries) < most {
			at := slices.IndexFunc(c, func(l formula.Lit) bool { return l.Var() == v })
			f.ternaries = append(f.ternaries, ternary{c[at], c[(at+1)%3], c[(at+2)%3], i})
		}
	}
	for _, down := range f.ternaries {
		for _, up := range f.ternaries {
			if down.own == v.Neg() && up.own == v.Pos() && (f.addBranch(down.a, down.b, down, up) || f.addBranch(down.b, down.a, down, up)) {
				f.found.Output, f.found.Op = v.Pos(), formula.Ite
				return true
			}
		}
	}
	return false
}

// addBranch matches (-v, guard, value) with (v, guard, -value), and reports
// whether that completes a gate.
func (f *DefinitionFinder) addBranch(guard, value formula.Lit, down, up ternary) bool {
	if min(up.a, up.b) != min(guard, value.Not()) || max(up.a, up.b) != max(guard, value.Not()) {
		return false
	}
	for _, other := range f.branches {
		if other.condition == guard {
			f.found.Inputs = append(f.found.Inputs, guard, other.value, value)
			f.found.Clauses = append(f.found.Clauses, other.positions[0], other.positions[1], down.position, up.position)
			return true
		}
	}
	f.branches = append(f.branches, branch{guard.Not(), value, [2]int{down.position, up.position}})
	return false
}
