package sat

// scores orders variables by their recent share in conflicts (VSIDS), in a heap.
type scores struct {
	of        []float64
	increment float64
	heap      []variable
	position  []int32
}

const (
	absent     = -1
	scoreDecay = 0.95
	maxScore   = 1e100
)

func (h *scores) raise(vars []variable) {
	for _, v := range vars {
		h.of[v] += h.increment
		if h.position[v] != absent {
			h.siftUp(v, int(h.position[v]))
		}
	}
	h.increment /= scoreDecay
	if h.increment > maxScore {
		for v := range h.of {
			h.of[v] /= maxScore
		}
		h.increment /= maxScore
	}
}

func (h *scores) offer(v variable) {
	if h.position[v] == absent {
		h.heap = append(h.heap, v)
		h.siftUp(v, len(h.heap)-1)
	}
}

func (h *scores) put(v variable, at int) { h.heap[at], h.position[v] = v, int32(at) }

func (h *scores) siftUp(v variable, at int) {
	for ; at > 0 && h.of[h.heap[(at-1)/2]] < h.of[v]; at = (at - 1) / 2 {
		h.put(h.heap[(at-1)/2], at)
	}
	h.put(v, at)
}

func (h *scores) take() variable {
	best, last := h.heap[0], h.heap[len(h.heap)-1]
	h.heap = h.heap[:len(h.heap)-1]
	at := 0
	for child := 1; child < len(h.heap); at, child = child, 2*child+1 {
		if child+1 < len(h.heap) && h.of[h.heap[child+1]] > h.of[h.heap[child]] {
			child++
		}
		if h.of[h.heap[child]] <= h.of[last] {
			break
		}
		h.put(h.heap[child], at)
	}
	if len(h.heap) > 0 {
		h.put(last, at)
	}
	h.position[best] = absent
	return best
}
