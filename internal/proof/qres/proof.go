// Package qres checks long-distance Q-resolution refutations and turns them into
// strategies.
//
// One code path serves both players. A term is stored as the clause of its
// negated literals, so a proof of truth is a refutation in which the players
// have changed places. The loser's literals are primary: they are the pivots.
// The winner's are secondary: reduction removes them.
//
// # Steps
//
// A step without premises is an input clause or an initial term. Any other step
// is a chain. It starts from its first premise and resolves with each further
// one, in order:
//
//   - The premise must clash with the clause so far on exactly one primary
//     variable, the pivot. So a unit clause that removes a literal is a premise
//     like any other, and a premise may occur twice.
//   - A secondary variable may clash too, and is then merged, if it is deeper than
//     the pivot or if the scheme says that the pivot does not depend on it.
//   - Every clause, be it an input, a premise or a resolvent within a chain, is
//     at once reduced as far as the prefix allows.
//
// The step's own literals must be the result, in any order, with a merged
// variable in both polarities. They may keep secondary literals of the premises
// that reduction could remove. With a scheme, they may lack secondary literals on
// which none of their primary ones depends.
package qres

import (
	"encoding/binary"

	"github.com/qpipe/qpipe/formula"
)

// Step is a place in a [Proof]. Steps count from 1; 0 stands for none.
type Step uint32

// Proof is a list of steps that only grows. It may hold the steps of both
// players, and steps that lead nowhere. The zero value is empty.
type Proof struct {
	// chunks hold the steps as varints. They never move, so growth needs no copy.
	chunks [][]byte
	places []place
	bytes  int64
}

type place struct{ chunk, offset uint32 }

const (
	firstChunk   = 4 << 10
	largestChunk = 4 << 20
)

// Add appends a copy of a step. Its premises must be earlier steps.
func (p *Proof) Add(lits []formula.Lit, premises ...Step) Step {
	step := Step(len(p.places) + 1)
	room := binary.MaxVarintLen32 * (2 + len(lits) + len(premises))
	last := len(p.chunks) - 1
	if last < 0 || cap(p.chunks[last])-len(p.chunks[last]) < room {
		size := max(room, int(min(firstChunk+p.bytes, largestChunk)))
		p.chunks, last = append(p.chunks, make([]byte, 0, size)), last+1
		p.bytes += int64(size)
	}
	chunk := p.chunks[last]
	p.places = append(p.places, place{uint32(last), uint32(len(chunk))})
	chunk = binary.AppendUvarint(chunk, uint64(len(premises)))
	for _, premise := range premises {
		chunk = binary.AppendUvarint(chunk, uint64(step-premise))
	}
	chunk = binary.AppendUvarint(chunk, uint64(len(lits)))
	for _, l := range lits {
		chunk = binary.AppendUvarint(chunk, uint64(l))
	}
	p.chunks[last] = chunk
	return step
}

// Len returns the number of steps, which is also the last step.
func (p *Proof) Len() int { return len(p.places) }

// cursor reads the numbers of one step.
type cursor []byte

func (p *Proof) at(step Step) cursor {
	place := p.places[step-1]
	return p.chunks[place.chunk][place.offset:]
}

func (c *cursor) next() uint32 {
	number, length := binary.Uvarint(*c)
	*c = (*c)[length:]
	return uint32(number)
}

// premises appends the premises of step to list.
func (p *Proof) premises(list []Step, step Step) []Step {
	c := p.at(step)
	for range c.next() {
		list = append(list, step-Step(c.next()))
	}
	return list
}

// lits appends the literals of step to list, or their complements.
func (p *Proof) lits(list []formula.Lit, step Step, negate bool) []formula.Lit {
	c := p.at(step)
	for range c.next() {
		c.next()
	}
	for range c.next() {
		list = append(list, formula.Lit(c.next()).NotIf(negate))
	}
	return list
}

// lastUses returns, for each step that root needs, the last step that reads it.
func (p *Proof) lastUses(root Step) []Step {
	lastUse := make([]Step, root+1)
	lastUse[root] = root
	var premises []Step
	for step := root; step > 0; step-- {
		if lastUse[step] != 0 {
			premises = p.premises(premises[:0], step)
			for _, premise := range premises {
				lastUse[premise] = max(lastUse[premise], step)
			}
		}
	}
	return lastUse
}
