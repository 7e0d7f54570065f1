package sat

// scores orders variables by their recent share in conflicts (VSIDS), in a heap.
// It leaves out those without any share, which in a large formula are most.
type scores struct {
	of        []float64
	increment float64
	heap      []scored
	position  []int32
}

// scored repeats a variable's score, so that sifting reads only the heap.
type scored struct {
	score float64
	v     variable
}

const (
	absent   = -1
	maxScore = 1e100
)

func (h *scores) raise(vars []variable) {
	for _, v := range vars {
		h.of[v] += h.increment
		if h.position[v] != absent {
			h.siftUp(scored{h.of[v], v}, int(h.position[v]))
		}
	}
	h.increment /= *scoreDecay
	if h.increment > maxScore {
		for v := range h.of {
			h.of[v] /= maxScore
		}
		for i := range h.heap {
			h.heap[i].score /= maxScore
		}
		h.increment /= maxScore
	}
}

func (h *scores) offer(v variable) {
	if h.position[v] == absent && h.of[v] > 0 {
		h.heap = append(h.heap, scored{})
		h.siftUp(scored{h.of[v], v}, len(h.heap)-1)
	}
}

func (h *scores) put(entry scored, at int) { h.heap[at], h.position[entry.v] = entry, int32(at) }

func (h *scores) siftUp(entry scored, at int) {
	for ; at > 0 && h.heap[(at-1)/2].score < entry.score; at = (at - 1) / 2 {
		h.put(h.heap[(at-1)/2], at)
	}
	h.put(entry, at)
}

// take removes the best variable. The gap sinks to a leaf and the last entry rises
// from there, which takes fewer comparisons than to let that entry sink.
func (h *scores) take() variable {
	best, last := h.heap[0].v, len(h.heap)-1
	at := 0
	for child := 1; child < last; at, child = child, 2*child+1 {
		child += oneIf(h.heap[child+1].score > h.heap[child].score)
		h.put(h.heap[child], at)
	}
	if at < last {
		h.siftUp(h.heap[last], at)
	}
	h.heap, h.position[best] = h.heap[:last], absent
	return best
}

// oneIf compiles to no branch.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
