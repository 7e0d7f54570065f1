package cegar

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// DecisionList is a decision list for one block: it plays the move of the first
// entry whose condition holds. Moves that follow each other differ little, so
// it keeps only their changes.
type DecisionList struct {
	entries int32
	// changes lists for each variable the entries that give it another value than it had.
	changes [][]change
	flipped int64
}

// change holds from an entry on. Its value is a constant or a node of the game.
type change struct {
	entry int32
	value formula.Lit
}

// NewDecisionList returns an empty list for a block of so many variables.
func NewDecisionList(size int) *DecisionList { return &DecisionList{changes: make([][]change, size)} }

// Bytes estimates the memory in use.
func (d *DecisionList) Bytes() int64 { return 32*int64(len(d.changes)) + 12*d.flipped }

// Open starts the next entry. A variable that it does not set may take any value.
func (d *DecisionList) Open() { d.entries++ }

// Set gives the variable at a position its value in the open entry. The last call counts.
func (d *DecisionList) Set(position int, value formula.Lit) {
	changes := d.changes[position]
	if n := len(changes); n > 0 && changes[n-1].entry == d.entries-1 {
		changes = changes[:n-1]
	}
	if n := len(changes); n == 0 || changes[n-1].value != value {
		changes = append(changes, change{d.entries - 1, value})
	}
	d.flipped += int64(max(len(changes), 1) - max(len(d.changes[position]), 1))
	d.changes[position] = changes
}

// Compile gives vars their functions, at one choice for each change of a value.
// conditions has a signal for each entry, and signal gives that of a value.
func (d *DecisionList) Compile(fs logic.Functions, vars []formula.Var, conditions []formula.Lit, signal func(formula.Lit) formula.Lit) {
	// earlier[i] tells that an entry before i applies.
	earlier := make([]formula.Lit, len(conditions)+1)
	for i, condition := range conditions {
		earlier[i+1] = fs.Graph.Or(earlier[i], condition)
	}
	for position, v := range vars {
		function, applies := logic.False, logic.True
		for _, c := range slices.Backward(d.changes[position]) {
			function, applies = fs.Graph.Ite(applies, signal(c.value), function), earlier[c.entry]
		}
		fs.Of[v] = function
	}
}
