// Package dense holds containers that keep their items in flat slices: occurrence
// lists, disjoint sets and a heap.
package dense

import "github.com/qpipe/qpipe/formula"

// Clause is the position of a clause in its list.
type Clause uint32

// Occurrences holds the clauses of each literal, in ascending order.
type Occurrences = Table[formula.Lit, Clause]

// IndexClauses lists the occurrences in a number of clauses. It asks for each clause twice.
func IndexClauses(maxVar formula.Var, clauses int, at func(int) []formula.Lit) Occurrences {
	return Tabulate(int(maxVar.Neg())+1, func(t *Occurrences) {
		for id := range clauses {
			for _, l := range at(id) {
				t.Add(l, Clause(id))
			}
		}
	})
}

// Table is a list of items for each key, all in one slice.
type Table[K ~uint32, T any] struct {
	starts []uint32
	items  []T
}

// Tabulate groups the items that fill adds. It calls fill twice: to count, and to store.
func Tabulate[K ~uint32, T any](keys int, fill func(*Table[K, T])) Table[K, T] {
	t := Table[K, T]{starts: make([]uint32, keys+1)}
	fill(&t)
	// Each count turns into the position to write at, which ends as the next start.
	var total uint32
	for i, count := range t.starts {
		t.starts[i], total = total, total+count
	}
	t.items = make([]T, total)
	fill(&t)
	return t
}

// Add appends an item to the list of a key, while [Tabulate] fills the table.
func (t *Table[K, T]) Add(key K, item T) {
	if t.items != nil {
		t.items[t.starts[key+1]] = item
	}
	t.starts[key+1]++
}

// At returns the items of a key. Appending to them copies them.
func (t *Table[K, T]) At(key K) []T { return t.Span(key, key+1) }

// Span returns the items of the keys from first up to, but without, end.
func (t *Table[K, T]) Span(first, end K) []T {
	return t.items[t.starts[first]:t.starts[end]:t.starts[end]]
}
