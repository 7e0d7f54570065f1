package positions

import (
	"math/bits"
	"sync"
	"sync/atomic"

	"github.com/qpipe/qpipe/solve/internal/diagrams"
)

// key identifies a position: it is the sum of a hash of each conjunct. Two positions
// share one with a chance of about 2^-126.
type key [2]uint64

func (k *key) add(hash key) { k[0], k[1] = k[0]+hash[0], k[1]+hash[1] }

func (k *key) subtract(hash key) { k[0], k[1] = k[0]-hash[0], k[1]-hash[1] }

// hashes identifies diagrams by their structure. So a key outlasts garbage collection, and
// is the same in each search of a team.
type hashes struct {
	m  *diagrams.Manager
	by []key // by reference, and zero where it is not known yet
}

// of returns what a conjunct adds to a key, which is nothing once it is true.
func (s *hashes) of(f diagrams.Ref) key {
	if int(f) < len(s.by) && s.by[f][0] != 0 {
		return s.by[f]
	}
	return s.hash(f)
}

func (s *hashes) hash(f diagrams.Ref) key {
	if f <= diagrams.True {
		return key{uint64(f ^ diagrams.True)}
	}
	s.by = append(s.by, make([]key, max(2*s.m.Len()-len(s.by), 0))...)
	low, high := s.m.Branches(f)
	k := key{uint64(s.m.Top(f))}
	for _, branch := range [...]key{s.of(low), s.of(high)} {
		k = scatter(k)
		k.add(branch)
	}
	s.by[f] = scatter(k)
	return s.by[f]
}

// scatter is a permutation of keys that looks random: a Feistel network of multiplications.
func scatter(k key) key {
	for round := range uint64(4) {
		high, low := bits.Mul64(k[0]+0x9e3779b97f4a7c15*(round+1), 0xd1342543de82ef95)
		k = key{k[1] ^ high ^ low, k[0]}
	}
	return k
}

// table is the transposition table, which a team has in common. An entry is a key whose
// last two bits tell that it is in use, and who wins. Once the table is full, new entries
// push old ones out.
//
// It needs no lock. An entry that two writers have mixed matches neither's key.
type table struct {
	entries atomic.Pointer[[]entry]
	stored  atomic.Int64
	growing sync.Mutex
}

type entry [2]atomic.Uint64

const (
	isUsed       = 2
	proverHasWon = 1
	flags        = isUsed | proverHasWon

	// A key may stand in any entry of its line, which fills one cache line.
	lineSize = 4
	// About one key in so many is counted.
	storesPerCount = 32
)

func newTable() *table {
	t := new(table)
	t.entries.Store(new(make([]entry, 4*storesPerCount)))
	return t
}

func (t *table) bytes() int64 { return 16 * int64(len(*t.entries.Load())) }

func lineOf(entries []entry, k key) []entry {
	return entries[k[0]>>8&uint64(len(entries)-lineSize):][:lineSize]
}

func (t *table) find(k key) (proverWins, isKnown bool) {
	line := lineOf(*t.entries.Load(), k)
	for i := range line {
		if line[i][0].Load() != k[0] {
			continue
		}
		if rest := line[i][1].Load(); rest|proverHasWon == k[1]|flags {
			return rest&proverHasWon != 0, true
		}
	}
	return false, false
}

func (t *table) store(k key, proverWins bool) {
	k[1] |= flags
	if !proverWins {
		k[1] &^= proverHasWon
	}
	entries := *t.entries.Load()
	insert(entries, k)
	if k[0]%storesPerCount == 0 && 2*t.stored.Add(storesPerCount) > int64(len(entries)) && len(entries) < 1<<*tableBits {
		t.grow(entries)
	}
}

// grow loses what others store meanwhile.
func (t *table) grow(old []entry) {
	if !t.growing.TryLock() {
		return
	}
	defer t.growing.Unlock()
	if len(*t.entries.Load()) > len(old) {
		return
	}
	entries := make([]entry, min(4*len(old), 1<<*tableBits))
	for i := range old {
		if k := (key{old[i][0].Load(), old[i][1].Load()}); k[1]&isUsed != 0 {
			insert(entries, k)
		}
	}
	t.entries.Store(&entries)
}

func insert(entries []entry, k key) {
	line, at := lineOf(entries, k), int(k[1]>>2%lineSize)
	for tries := 0; tries < lineSize && line[at][1].Load() != 0; tries++ {
		at = (at + 1) % lineSize
	}
	line[at][0].Store(k[0])
	line[at][1].Store(k[1])
}
