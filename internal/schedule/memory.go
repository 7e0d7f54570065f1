package schedule

import (
	"cmp"
	"errors"

	"github.com/qpipe/qpipe/internal/base/process"
)

// ErrDropped is the cause with which a task's context ends when memory is short.
var ErrDropped = errors.New("dropped for lack of memory")

// Bound returns the bytes that all tasks together may declare.
func (l Limits) Bound() int64 { return cmp.Or(l.Memory, min(*usualMemory, process.UsableMemory()/2)) }

// usage sums the declared bytes of the regular tasks and of the spare ones.
type usage struct {
	regular, spare int64
	// holders counts the regular tasks that declare any bytes, and largest is the most of one.
	holders int
	largest int64
}

func (u *usage) add(s *Schedule) {
	for _, t := range s.tasks {
		switch {
		case t.ctx.Err() != nil:
		case t.isSpare && t.hasBegun:
			// A new one will soon be as large as the task that it helps.
			u.spare += cmp.Or(t.bytes, s.tasks[0].bytes)
		case t.bytes > 0:
			u.regular, u.holders, u.largest = u.regular+t.bytes, u.holders+1, max(u.largest, t.bytes)
		}
		if t.nested != nil {
			u.add(t.nested)
		}
	}
}

func (p *pool) usage() (u usage) {
	u.add(p.root)
	return u
}

// hasRoomBeside reports whether a spare task of the size of t may begin.
func (p *pool) hasRoomBeside(t *Task) bool {
	u := p.usage()
	spare := u.spare + t.bytes
	allowed := (u.regular + *spareBytes) * int64(p.limits.Threads) / *threadsPerCopy
	return u.regular+spare < p.limits.Bound() && (u.holders <= 1 || spare < allowed)
}

// mustDrop reports whether the tasks take too much memory, and t is the one to go.
// Spare tasks go first, and then the largest.
func (p *pool) mustDrop(t *Task) bool {
	switch u := p.usage(); {
	case u.regular+u.spare <= p.limits.Bound():
		return false
	case u.spare > 0:
		return t.isSpare
	default:
		return t.bytes == u.largest && (u.holders > 1 || p.limits.Memory > 0)
	}
}
