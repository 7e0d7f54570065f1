package parse

import "slices"

// chunkList collects an unknown number of items. Unlike append it never moves them,
// so that each is copied once, into a slice of the final size.
type chunkList[T any] struct {
	full [][]T
	top  []T
}

const chunkSize = 1 << 12

func (p *chunkList[T]) push(item T) {
	if len(p.top) == chunkSize {
		p.full, p.top = append(p.full, p.top), make([]T, 0, chunkSize)
	}
	p.top = append(p.top, item)
}

func (p *chunkList[T]) len() int { return len(p.full)*chunkSize + len(p.top) }

func (p *chunkList[T]) at(i int) *T {
	if i/chunkSize < len(p.full) {
		return &p.full[i/chunkSize][i%chunkSize]
	}
	return &p.top[i%chunkSize]
}

func (p *chunkList[T]) items() []T { return slices.Concat(append(p.full, p.top)...) }

// doubled makes room for one more item. For large slices append grows by only
// a quarter, and so copies each item five times.
func doubled[T any](items []T) []T {
	if len(items) < cap(items) {
		return items
	}
	return slices.Grow(items, len(items)+1)
}
