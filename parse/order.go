package parse

import (
	"slices"
	"strings"
)

// sortGates puts each of so many gates after those that it reads, and otherwise keeps
// their order. If that cannot be done, it returns a cycle. gateOf is negative for an
// input that is no gate.
func sortGates[Input ~uint32](gates int, inputsOf func(gateID) []Input, gateOf func(Input) gateID) (order, cycle []gateID) {
	order = make([]gateID, 0, gates)
	// passed counts the inputs of a gate that the search has looked at.
	passed, isSorted := make([]int32, gates), make([]bool, gates)
	var path []gateID
	for root := range gateID(gates) {
		if !isSorted[root] {
			path = append(path, root)
		}
		for len(path) > 0 {
			gate := path[len(path)-1]
			rest := inputsOf(gate)[passed[gate]:]
			if len(rest) == 0 {
				isSorted[gate], order, path = true, append(order, gate), path[:len(path)-1]
				continue
			}
			passed[gate]++
			switch read := gateOf(rest[0]); {
			case read < 0 || isSorted[read]:
			case passed[read] > 0:
				return nil, path[slices.Index(path, read):]
			default:
				path = append(path, read)
			}
		}
	}
	return order, nil
}

// spellCycle names the first gates of a cycle, for a message.
func spellCycle(cycle []gateID, nameOf func(gateID) string) string {
	names := make([]string, len(cycle))
	for i, gate := range cycle {
		names[i] = nameOf(gate)
	}
	return strings.Join(append(abridged(names), names[0]), " -> ")
}
