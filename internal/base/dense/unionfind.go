package dense

// UnionFind holds disjoint sets. It leads from each element towards the least one of its set.
type UnionFind[T ~uint32] []T

// NewUnionFind returns a set for each element below size.
func NewUnionFind[T ~uint32](size int) UnionFind[T] {
	s := make(UnionFind[T], size)
	for i := range s {
		s[i] = T(i)
	}
	return s
}

// Find returns the least element of x's set.
func (s UnionFind[T]) Find(x T) T {
	for s[x] != x {
		s[x] = s[s[x]]
		x = s[x]
	}
	return x
}

// Unite joins the sets of a and b.
func (s UnionFind[T]) Unite(a, b T) {
	a, b = s.Find(a), s.Find(b)
	s[max(a, b)] = min(a, b)
}
