// Package tune is the home of the numbers that were found by measurement.
//
// Each part of qpipe declares its own in a file tuning.go, one to a line. No verdict
// depends on them, within their ranges: they only move time and memory. The hidden
// flag --tune sets them, so that an experiment needs no new build.
package tune

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Value is what can be tuned.
type Value interface {
	~int | ~int32 | ~int64 | ~uint8 | ~uint32 | ~uint64 | ~float32 | ~float64
}

// Entry describes a tuned number.
type Entry struct {
	Name, Meaning        string
	Default, Least, Most float64
	// assign stores a value if the number's type can hold it.
	assign func(float64) bool
}

var entries []Entry

// Number declares a tuned number, named as in "sat.restart-margin". Call it only to
// initialise a package's variable.
func Number[T Value](name string, value, least, most T, meaning string) *T {
	entries = append(entries, Entry{name, meaning, float64(value), float64(least), float64(most), func(wanted float64) bool {
		isWhole, half := wanted == float64(int64(wanted)), 0.5
		if !isWhole && T(half) == 0 {
			return false
		}
		value = T(wanted)
		return true
	}})
	return &value
}

// All returns the numbers of the packages that are linked in, by name.
func All() []Entry {
	return slices.SortedFunc(slices.Values(entries), func(a, b Entry) int { return cmp.Compare(a.Name, b.Name) })
}

// Set takes a setting such as "sat.restart-margin=1.2", and returns the function that
// brings the default back. No search may be running.
func Set(setting string) (reset func(), _ error) {
	name, text, _ := strings.Cut(setting, "=")
	at := slices.IndexFunc(entries, func(e Entry) bool { return e.Name == name })
	if at < 0 {
		return nil, fmt.Errorf("there is no tuned number %q", name)
	}
	e := entries[at]
	value, err := strconv.ParseFloat(text, 64)
	switch {
	case err != nil || !(e.Least <= value && value <= e.Most):
		return nil, fmt.Errorf("%s takes a number from %v to %v, not %q", name, e.Least, e.Most, text)
	case !e.assign(value):
		return nil, fmt.Errorf("%s takes a whole number, not %q", name, text)
	}
	return func() { e.assign(e.Default) }, nil
}
