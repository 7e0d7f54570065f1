package cegar

import (
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
)

// DecisionList is a decision list for one block: it plays the move of the first
// entry whose condition holds. Moves that follow each other differ little, so
// it keeps only their changes.
type DecisionList struct {
	entries int32
	// latest is each variable's value in the last entry that named it, and flips
	// lists the entries at which that changed.
	latest  []choice
	flips   [][]int32
	flipped int64
}

type choice uint8

const (
	anyValue choice = iota
	chooseFalse
	chooseTrue
)

// NewDecisionList returns an empty list for a block of so many variables.
func NewDecisionList(size int) *DecisionList {
	return &DecisionList{latest: make([]choice, size), flips: make([][]int32, size)}
}

// Bytes estimates the memory in use.
func (d *DecisionList) Bytes() int64 { return 25*int64(len(d.latest)) + 6*d.flipped }

// Open starts the next entry. A variable that it does not set may take any value.
func (d *DecisionList) Open() { d.entries++ }

// Set gives the variable at a position its value in the open entry.
func (d *DecisionList) Set(position int, value bool) {
	chosen := chooseFalse
	if value {
		chosen = chooseTrue
	}
	if old := d.latest[position]; old != chosen && old != anyValue {
		d.flips[position] = append(d.flips[position], d.entries-1)
		d.flipped++
	}
	d.latest[position] = chosen
}

// Compile gives vars their functions, at one gate for each change of a value.
// conditions has a signal for each entry.
func (d *DecisionList) Compile(fs logic.Functions, vars []formula.Var, conditions []formula.Lit) {
	// earlier[i] tells that an entry before i applies.
	earlier := make([]formula.Lit, len(conditions)+1)
	for i, condition := range conditions {
		earlier[i+1] = fs.Graph.Or(earlier[i], condition)
	}
	for position, v := range vars {
		value := logic.False.NotIf(d.latest[position] == chooseTrue)
		function := value
		for i := len(d.flips[position]) - 1; i >= 0; i-- {
			value = value.Not()
			function = fs.Graph.Ite(earlier[d.flips[position][i]], value, function)
		}
		fs.Of[v] = function
	}
}
