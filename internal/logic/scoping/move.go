// Package scoping tells which variables of a circuit with quantifier gates are free,
// and which make up its first move.
package scoping

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/qpipe/qpipe/formula"
)

// The variables of quantifier gates, and copies of them, may join the outermost
// block of a prenex form. They are no part of the user's move, unless that would
// otherwise be empty. A record knows only the prenex form, so a note goes along with it.

const noteStart = formula.NotePrefix + "move 1 "

// MoveSize returns how many variables make up a move of f, or behind a pipe, of its
// first formula. They are the first of the prenex form. 0 stands for the whole block.
func MoveSize(f formula.Formula) int {
	for _, note := range f.Head().Notes {
		if digits, found := strings.CutPrefix(note, noteStart); found {
			size, _ := strconv.ParseUint(digits, 10, 31)
			return int(size)
		}
	}
	c, isCircuit := f.(*formula.Circuit)
	if !isCircuit || c.IsPrenex() {
		return 0
	}
	return len(Prefix(c).Outermost().Vars)
}

// Move cuts values of the outermost block down to [MoveSize].
func Move[T formula.Var | formula.Lit | string](f formula.Formula, values []T) []T {
	if size := MoveSize(f); 0 < size && size < len(values) {
		return values[:size]
	}
	return values
}

// Notes returns what a formula that carries the record of f must say for [MoveSize].
func Notes(f formula.Formula) []string {
	if size := MoveSize(f); size > 0 {
		return []string{fmt.Sprint(noteStart, size)}
	}
	return nil
}
