package parse

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/qpipe/qpipe/formula"
)

// showComment matches the comments in which model counters are given a projection. Prose
// may also start with "ind", so that needs a number.
var showComment = regexp.MustCompile(`^(?:p[ \t]+show\b|ind[ \t]+(-?\d))`)

// shownNumbers reads the comments "c p show" and "c ind". It returns nil if there are none.
func (r *qdimacsReader) shownNumbers() (numbers []formula.Var) {
	limit := uint64(formula.MaxVar)
	if r.declaredVars != undeclared {
		limit = min(limit, uint64(max(r.declaredVars, int64(r.highest.Var()))))
	}
	for _, note := range r.notes {
		if !showComment.MatchString(note) {
			continue
		}
		line, err := numbersUpTo(limit, showComment.ReplaceAllString(note, "$1"))
		switch {
		case err != nil:
			r.warn(r.errorAt(max(r.headerLine, 1), "the comment %.40q is ignored: %w", note, err))
		case numbers == nil:
			numbers = line
		default:
			numbers = append(numbers, line...)
		}
	}
	slices.Sort(numbers)
	return slices.Compact(numbers)
}

// numbersUpTo reads variables until a 0 or the end of the text.
func numbersUpTo(limit uint64, text string) ([]formula.Var, error) {
	numbers := []formula.Var{}
	for word := range strings.FieldsSeq(text) {
		number, err := strconv.ParseUint(word, 10, 64)
		if err != nil || number > limit {
			return nil, fmt.Errorf("%.24q is no variable of the formula", word)
		}
		if number == 0 {
			break
		}
		numbers = append(numbers, formula.Var(number))
	}
	return numbers, nil
}

// setShown tells the shown variables from the numbers that occur nowhere else.
func setShown(h *formula.Header, numbers []formula.Var, blockOf []blockID) {
	if numbers != nil {
		h.Shown = []formula.Var{}
	}
	for _, number := range numbers {
		v, isKnown := int(number), number <= h.MaxVar
		if h.Names.Numbers != nil {
			v, isKnown = slices.BinarySearch(h.Names.Numbers, uint32(number))
		}
		if isKnown && blockOf[v] != noBlock {
			h.Shown = append(h.Shown, formula.Var(v))
		} else {
			h.ShownUnused = append(h.ShownUnused, uint32(number))
		}
	}
}
