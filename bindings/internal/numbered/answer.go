package numbered

import (
	"errors"
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// answer is what the latest search has found.
type answer struct {
	// There is a move only if the outermost player has won.
	hasMove bool
	move    []formula.Lit
	// values has the move by variable, once asked for. The search knew of so many variables.
	values []Lit
	known  int
	// Both are sorted.
	assumed, needed []Lit
}

func (s *Solver) take(verdict formula.Verdict, assignment []formula.Lit) {
	s.answer = answer{hasMove: verdict == s.core.Outermost().Quantifier.Win(), move: assignment, known: len(s.numbers)}
}

// Move returns the winning first move of the latest search.
func (s *Solver) Move() ([]Lit, error) {
	if !s.hasMove {
		return nil, errors.New("there is no move: the outermost player has not won the latest search")
	}
	return s.outside(s.move), nil
}

// maxFilled keeps one large number from making a model of gigabytes.
const maxFilled = 1 << 24

// Model returns the move in the order of its numbers. So that a number is an index, it
// has the smaller ones that the formula lacks too.
func (s *Solver) Model() ([]Lit, error) {
	move, err := s.Move()
	move = slices.SortedFunc(slices.Values(move), func(a, b Lit) int { return int(a.variable() - b.variable()) })
	model, next := make([]Lit, 0, len(move)), Lit(1)
	for _, l := range move {
		for ; next < l.variable() && l.variable() <= maxFilled; next++ {
			if v := s.vars[next]; v == 0 || int(v) >= s.known {
				model = append(model, next.notIf(!has(s.assumed, next)))
			}
		}
		model = append(model, l)
	}
	return model, err
}

// Value returns l or -l if the move has it or was found under it, and otherwise 0.
func (s *Solver) Value(l Lit) Lit {
	if s.values == nil {
		s.values = make([]Lit, s.known)
		for _, played := range s.move {
			s.values[played.Var()] = s.numbers[played.Var()].notIf(played.Negated())
		}
	}
	switch v := int(s.vars[l.variable()]); {
	case !s.hasMove:
	case has(s.assumed, l), has(s.assumed, -l):
		return l.notIf(!has(s.assumed, l))
	case v < s.known:
		return s.values[v]
	}
	return 0
}

// IsNeeded reports whether the latest verdict rests on an assumption.
func (s *Solver) IsNeeded(l Lit) bool { return has(s.needed, l) }

func has(sorted []Lit, l Lit) bool {
	_, found := slices.BinarySearch(sorted, l)
	return found
}
