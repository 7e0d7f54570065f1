package formula

import "strconv"

// Names maps variables to what the user calls them. The zero value calls each
// variable by its own number. Formulas share these slices: never change them.
type Names struct {
	// Numbers holds the QDIMACS number of each variable, indexed by variable.
	// It is empty, or covers every variable with a distinct positive number.
	Numbers []uint32
	// Labels holds QCIR names, indexed by variable. It may be short and may
	// have empty entries: those variables go by their number.
	Labels []string
}

// Number returns the QDIMACS number of v.
func (n *Names) Number(v Var) uint32 {
	if len(n.Numbers) == 0 {
		return uint32(v)
	}
	return n.Numbers[v]
}

// Label returns the QCIR name of v.
func (n *Names) Label(v Var) string {
	if n.Labelled(v) {
		return n.Labels[v]
	}
	return strconv.Itoa(int(n.Number(v)))
}

// Labelled reports whether v has a name other than its number.
func (n *Names) Labelled(v Var) bool {
	return int(v) < len(n.Labels) && n.Labels[v] != ""
}

// Extend returns names that also cover the variables up to maxVar. The added
// variables get numbers that no other variable has as its number or name.
func (n *Names) Extend(maxVar Var) Names {
	if len(n.Numbers) == 0 || len(n.Numbers) > int(maxVar) {
		return *n
	}
	numbers := append(make([]uint32, 0, maxVar+1), n.Numbers...)
	var highest uint32
	for _, number := range numbers {
		highest = max(highest, number)
	}
	// Count on from the highest number, unless that would pass the limit.
	taken := map[uint32]bool{}
	if uint64(highest)+uint64(cap(numbers)-len(numbers)) > uint64(MaxVar) {
		highest = 0
		for _, number := range numbers {
			taken[number] = true
		}
	}
	for next := highest + 1; len(numbers) <= int(maxVar); next++ {
		if !taken[next] {
			numbers = append(numbers, next)
		}
	}
	return Names{Numbers: numbers, Labels: n.Labels}
}
