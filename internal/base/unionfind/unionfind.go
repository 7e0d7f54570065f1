// Package unionfind groups dense numbers into disjoint sets.
package unionfind

// Sets leads from each element towards the least one of its set.
type Sets[T ~uint32] []T

// New returns a set for each element below size.
func New[T ~uint32](size int) Sets[T] {
	s := make(Sets[T], size)
	for i := range s {
		s[i] = T(i)
	}
	return s
}

// Find returns the least element of x's set.
func (s Sets[T]) Find(x T) T {
	for s[x] != x {
		s[x] = s[s[x]]
		x = s[x]
	}
	return x
}

// Unite joins the sets of a and b.
func (s Sets[T]) Unite(a, b T) {
	a, b = s.Find(a), s.Find(b)
	s[max(a, b)] = min(a, b)
}
