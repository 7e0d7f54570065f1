package emit

import (
	"encoding/binary"
	"io"
	"math/bits"
	"slices"
	"strconv"

	"github.com/qpipe/qpipe/formula"
)

// QRP streams a Q-resolution trace in the text format of that name. Each method
// returns the first write error so far.
type QRP struct {
	p *printer
	// spellings holds, by literal, its text and a space, or 0 if those are longer than eight bytes.
	spellings []uint64
}

// NewQRP starts the trace of a formula with so many clauses. They must be the
// first steps.
func NewQRP(w io.Writer, head *formula.Header, clauses int) *QRP {
	p := newPrinter(w, &head.Names)
	p.text("p qrp ")
	p.integers(int(highestNumber(head)), clauses)
	p.prefix(head.Prefix)
	q := &QRP{p, make([]uint64, head.MaxVar.Neg()+1)}
	for _, block := range head.Prefix {
		for _, v := range block.Vars {
			q.spell(v.Pos())
			q.spell(v.Neg())
		}
	}
	return q
}

func (q *QRP) spell(l formula.Lit) {
	var text [widestNumber]byte
	if end := q.putLit(text[:], 0, l); end <= 8 {
		q.spellings[l] = binary.LittleEndian.Uint64(text[:])
	}
}

func (q *QRP) putLit(line []byte, at int, l formula.Lit) int {
	line[at] = '-'
	return putNumber(line, at+int(l&1), q.p.names.Number(l.Var()))
}

const widestNumber = len("-4294967295 ")

// Step writes a clause or a term with the numbers of the steps it follows from.
func (q *QRP) Step(number uint32, lits []formula.Lit, antecedents []uint32) error {
	p, at := q.p, len(q.p.buf)
	line := slices.Grow(p.buf, widestNumber*(3+len(lits)+len(antecedents)))
	line = line[:cap(line)]
	at = putNumber(line, at, number)
	for _, l := range lits {
		if l < formula.Lit(len(q.spellings)) && q.spellings[l] != 0 {
			spelling := q.spellings[l]
			binary.LittleEndian.PutUint64(line[at:], spelling)
			at += (bits.Len64(spelling) + 7) / 8
		} else {
			at = q.putLit(line, at, l)
		}
	}
	at += copy(line[at:], "0 ")
	for _, antecedent := range antecedents {
		at = putNumber(line, at, antecedent)
	}
	p.buf = line[:at]
	p.text("0\n")
	return p.err
}

// Flush writes what is buffered.
func (q *QRP) Flush() error { return q.p.flush() }

// End writes the result line of a known verdict, and flushes.
func (q *QRP) End(verdict formula.Verdict) error {
	q.p.text([...]string{formula.Unknown: "", formula.True: "r SAT\n", formula.False: "r UNSAT\n"}[verdict])
	return q.Flush()
}

// putNumber writes a positive number and a space at line[at], and returns the
// position after them. It may overwrite up to nine bytes.
//
// A trace is gigabytes of numbers, so this finds all digits at once, each in one
// byte of a word, and has no branch on their count.
func putNumber(line []byte, at int, n uint32) int {
	if n >= 1e8 {
		return len(append(strconv.AppendUint(line[:at], uint64(n), 10), ' '))
	}
	quads := uint64(n/1e4) | uint64(n%1e4)<<32
	upper := quads * 10486 >> 20 & 0x0000007f_0000007f // each half by 100
	pairs := upper | (quads-100*upper)<<16
	upper = pairs * 103 >> 10 & 0x000f000f_000f000f // each quarter by 10
	digits := upper | (pairs-10*upper)<<8
	zeros := bits.TrailingZeros64(digits) / 8
	binary.LittleEndian.PutUint64(line[at:], (digits|0x30303030_30303030)>>(8*zeros))
	line[at+8-zeros] = ' '
	return at + 9 - zeros
}
