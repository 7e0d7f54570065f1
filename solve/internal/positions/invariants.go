package positions

import (
	"github.com/qpipe/qpipe/internal/base/tune"
	"github.com/qpipe/qpipe/solve/internal/diagrams"
)

func (b *diagramBoard) check() {
	var sum key
	open := 0
	for _, f := range b.current {
		tune.Assert(f != diagrams.False, "a position that is searched has no false conjunct")
		sum.add(b.hashes.of(f))
		if f != diagrams.True {
			open++
		}
	}
	tune.Assert(sum == b.key && open == b.open, "the key and the count of open conjuncts are those of the position")
}

func (b *clauseBoard) check() {
	var sum key
	open := 0
	for c, kept := range b.rests {
		var r rest
		for _, l := range b.clauses.At(c) {
			tune.Assert(b.isClosed[c] || !b.isTrue[l], "an open clause has no true literal")
			if !b.isAssigned(l) {
				r.sum, r.size = r.sum+b.codes[l], r.size+1
			}
		}
		if !b.isClosed[c] {
			tune.Assert(r == kept && r.size > 1, "an open clause knows its literals, of which it has two or more")
			sum.add(r.hash())
			open++
		}
	}
	tune.Assert(sum == b.key && open == b.open, "the key and the count of open clauses are those of the position")
}
