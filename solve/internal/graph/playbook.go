package graph

import (
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/aig"
)

// Playbook is a decision list for one block: it plays the move of the first
// entry whose condition holds. Moves that follow each other differ little, so
// it keeps only their changes.
type Playbook struct {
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

// NewPlaybook returns an empty list for a block of so many variables.
func NewPlaybook(size int) *Playbook {
	return &Playbook{latest: make([]choice, size), flips: make([][]int32, size)}
}

// Bytes estimates the memory in use.
func (p *Playbook) Bytes() int64 { return 25*int64(len(p.latest)) + 6*p.flipped }

// Open starts the next entry. A variable that it does not set may take any value.
func (p *Playbook) Open() { p.entries++ }

// Set gives the variable at a position its value in the open entry.
func (p *Playbook) Set(position int, value bool) {
	chosen := chooseFalse
	if value {
		chosen = chooseTrue
	}
	if old := p.latest[position]; old != chosen && old != anyValue {
		p.flips[position] = append(p.flips[position], p.entries-1)
		p.flipped++
	}
	p.latest[position] = chosen
}

// Compile gives vars their functions, at one gate for each change of a value.
// conditions has a signal for each entry.
func (p *Playbook) Compile(fs aig.Functions, vars []formula.Var, conditions []aig.Signal) {
	// earlier[i] tells that an entry before i applies.
	earlier := make([]aig.Signal, len(conditions)+1)
	for i, condition := range conditions {
		earlier[i+1] = fs.Graph.Or(earlier[i], condition)
	}
	for position, v := range vars {
		value := aig.False.NotIf(p.latest[position] == chooseTrue)
		function := value
		for i := len(p.flips[position]) - 1; i >= 0; i-- {
			value = value.Not()
			function = fs.Graph.Ite(earlier[p.flips[position][i]], value, function)
		}
		fs.Of[v] = function
	}
}
