package dense

// Heap is a priority queue that hands out the item of least cost first. The zero value is empty.
type Heap[T any] struct{ entries []entry[T] }

type entry[T any] struct {
	cost int64
	item T
}

// Len returns the number of items.
func (h *Heap[T]) Len() int { return len(h.entries) }

// Push adds an item.
func (h *Heap[T]) Push(item T, cost int64) {
	at := len(h.entries)
	h.entries = append(h.entries, entry[T]{})
	for ; at > 0 && h.entries[(at-1)/2].cost > cost; at = (at - 1) / 2 {
		h.entries[at] = h.entries[(at-1)/2]
	}
	h.entries[at] = entry[T]{cost, item}
}

// Pop removes the item of least cost.
func (h *Heap[T]) Pop() (item T, cost int64) {
	size := len(h.entries) - 1
	top, last, at := h.entries[0], h.entries[size], 0
	for child := 1; child < size; child = 2*at + 1 {
		if child+1 < size && h.entries[child+1].cost < h.entries[child].cost {
			child++
		}
		if h.entries[child].cost >= last.cost {
			break
		}
		h.entries[at], at = h.entries[child], child
	}
	h.entries[at] = last
	h.entries = h.entries[:size]
	return top.item, top.cost
}

// Clear removes all items, and keeps their memory.
func (h *Heap[T]) Clear() { h.entries = h.entries[:0] }
