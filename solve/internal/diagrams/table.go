package diagrams

import (
	"math/rand/v2"

	"github.com/qpipe/qpipe/internal/logic/bdd"
)

// key identifies a position: it is the sum of a random number for each conjunct
// (Zobrist). Two positions share one with a chance of about 2^-126.
type key [2]uint64

func (k *key) add(share key) { k[0], k[1] = k[0]+share[0], k[1]+share[1] }

func (k *key) subtract(share key) { k[0], k[1] = k[0]-share[0], k[1]-share[1] }

// table is the transposition table. An entry is a key whose last two bits tell that
// it is in use, and who wins. Once the table is full, new entries push old ones out.
type table struct {
	entries []key
	stored  int
	shares  []key // by reference
	random  *rand.PCG
}

const (
	isUsed       = 2
	proverHasWon = 1
	flags        = isUsed | proverHasWon

	// A key may stand in any entry of its line, which is one of the processor's.
	lineSize   = 4
	maxEntries = 1 << 24
)

func newTable() table {
	return table{entries: make([]key, lineSize), shares: make([]key, bdd.True+1), random: rand.NewPCG(1, 2)}
}

func (t *table) bytes() int64 { return 16 * int64(len(t.entries)+cap(t.shares)) }

// share returns what a conjunct adds to a key, which is nothing once it is true.
func (t *table) share(f bdd.Ref) key {
	for int(f) >= len(t.shares) {
		t.shares = append(t.shares, key{t.random.Uint64(), t.random.Uint64()})
	}
	return t.shares[f]
}

func (t *table) line(k key) []key {
	return t.entries[k[0]>>8&uint64(len(t.entries)-lineSize):][:lineSize]
}

func (t *table) find(k key) (proverWins, isKnown bool) {
	for _, e := range t.line(k) {
		if e[0] == k[0] && e[1]|proverHasWon == k[1]|flags {
			return e[1]&proverHasWon != 0, true
		}
	}
	return false, false
}

func (t *table) store(k key, proverWins bool) {
	k[1] |= flags
	if !proverWins {
		k[1] &^= proverHasWon
	}
	t.insert(k)
	t.stored++
	if 2*t.stored > len(t.entries) && len(t.entries) < maxEntries {
		old := t.entries
		t.entries = make([]key, 4*len(old))
		for _, e := range old {
			if e[1]&isUsed != 0 {
				t.insert(e)
			}
		}
	}
}

func (t *table) insert(entry key) {
	line := t.line(entry)
	copy(line[1:], line)
	line[0] = entry
}

func (t *table) clear() {
	clear(t.entries)
	t.stored = 0
}
