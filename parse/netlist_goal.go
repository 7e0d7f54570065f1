package parse

import (
	"errors"
	"fmt"
	"strings"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/naming"
)

// These are the causes of the errors that a [Netlist] with more information avoids.
var (
	ErrNoPrefix        = errors.New("a formula needs a quantifier for each input")
	ErrNoGoal          = errors.New("the goal must be named")
	ErrOnlyConstraints = errors.New("the AIGER circuit has constraints, but no output or bad state to be the goal")
)

// chooseGoal takes the outputs, bad states and constraints, in that order. The matrix
// is true if all conjuncts are, or if any disjunct is: each of those is a violated assumption.
func (r *netlistReader) chooseGoal(signals []formula.Lit) (conjuncts, disjuncts []formula.Lit, _ error) {
	firstBad, firstConstraint := int(r.outputCount), int(r.outputCount)+int(r.badCount)
	goals, err := r.findGoals()
	if err != nil {
		return nil, nil, err
	}
	isGoal, picksBad := map[int]bool{}, false
	for _, at := range goals {
		isGoal[at], picksBad = true, picksBad || firstBad <= at && at < firstConstraint
	}
	for at := firstBad; at < len(signals); at++ {
		switch {
		case isGoal[at], at < firstConstraint && picksBad:
		case at < firstConstraint:
			conjuncts = append(conjuncts, signals[at].Not())
		case r.wanted.AssertConstraints:
			conjuncts = append(conjuncts, signals[at])
		default:
			disjuncts = append(disjuncts, signals[at].Not())
		}
	}
	for _, at := range goals {
		conjuncts = append(conjuncts, signals[at].NotIf(strings.HasPrefix(r.wanted.Goal, "-")))
	}
	return conjuncts, disjuncts, nil
}

// findGoals returns places among the outputs, bad states and constraints.
func (r *netlistReader) findGoals() (places []int, _ error) {
	switch {
	case r.wanted.AssertConstraints && r.constraintCount == 0:
		return nil, r.errorAt(1, "the AIGER circuit has no constraint to assert")
	case r.wanted.Goal != "":
		return r.goalsNamed(strings.TrimPrefix(r.wanted.Goal, "-"))
	case r.badCount > 0 || r.wanted.AssertConstraints:
		return nil, nil
	case r.outputCount == 0 && r.constraintCount > 0:
		return nil, r.errorAt(1, "%w", ErrOnlyConstraints)
	case r.outputCount == 0:
		return nil, r.errorAt(1, "the AIGER circuit has 0 outputs and no bad state, so nothing can be the goal")
	case r.outputCount > 1:
		return nil, r.errorAt(1, "the AIGER circuit has %d outputs, but a formula has one; %w", r.outputCount, ErrNoGoal)
	}
	return []int{0}, nil
}

// goalsNamed matches the symbols. A letter with a position, as in o0, also names a goal,
// unless it is the symbol of another.
func (r *netlistReader) goalsNamed(pattern string) (places []int, _ error) {
	var index naming.Index
	var names []string
	for _, kind := range []struct {
		letter string
		names  map[uint32]string
		count  uint32
	}{{"o", r.outputNames, r.outputCount}, {"b", r.badNames, r.badCount}, {"c", r.constraintNames, r.constraintCount}} {
		for position := range kind.count {
			name := fmt.Sprint(kind.letter, position)
			if name == pattern {
				places = []int{len(names)}
			}
			if symbol := kind.names[position]; symbol != "" {
				name = symbol
				index.Add(formula.Var(len(names)+1), name)
			}
			names = append(names, name)
		}
	}
	if places == nil || index.Has(pattern) {
		places = nil
		for _, v := range index.Match(pattern) {
			places = append(places, int(v)-1)
		}
	}
	if places == nil {
		return nil, r.errorAt(1, "the AIGER circuit has no output %q%s", pattern, thereAre(names))
	}
	return places, nil
}
