package page

import (
	"context"
	"errors"
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// maxCells bounds the bits of all matrices, at what a browser's tab holds with ease.
const maxCells = 1 << 32

// class holds variables of one block that have the same pairs in every scheme.
type class struct {
	Block int           `json:"block"` // from 1
	Vars  []formula.Var `json:"vars"`
}

// matrices has a row per universal class and a column per existential one. Each pair
// has a variable of each player, and the prefix tells which of them is the outer one.
type matrices struct {
	rows, columns []class
	// cells has a bit per scheme, row and column. Each row starts a byte.
	cells []byte
}

type bitset []byte

func newBitset(size int) bitset { return make(bitset, (size+7)/8) }

func (b bitset) has(i int) bool { return b[i/8]>>(i%8)&1 == 1 }

func (b bitset) add(i int) { b[i/8] |= 1 << (i % 8) }

func newMatrices(ctx context.Context, prefix formula.Prefix, schemes []Scheme) (m matrices, _ error) {
	place := places(prefix)
	existentials := prefix.Count(formula.Exists)
	var rows []bitset
	var err error
	m.rows, rows, err = classify(ctx, prefix, formula.Forall, func(u formula.Var) bitset {
		pairs := newBitset(len(schemes) * existentials)
		for i, scheme := range schemes {
			for _, y := range slices.Concat(scheme.Dependencies(u), scheme.Dependents(u)) {
				pairs.add(i*existentials + place[y])
			}
		}
		return pairs
	})
	if err != nil {
		return m, err
	}
	var columns []bitset
	m.columns, columns, err = classify(ctx, prefix, formula.Exists, func(y formula.Var) bitset {
		pairs := newBitset(len(schemes) * len(rows))
		for i := range schemes {
			for at, row := range rows {
				if row.has(i*existentials + place[y]) {
					pairs.add(i*len(rows) + at)
				}
			}
		}
		return pairs
	})
	for at := range len(schemes) * len(rows) {
		row := newBitset(len(columns))
		for i, column := range columns {
			if column.has(at) {
				row.add(i)
			}
		}
		m.cells = append(m.cells, row...)
	}
	return m, err
}

// places numbers the existential variables from 0.
func places(prefix formula.Prefix) (place []int) {
	next := 0
	for _, block := range prefix {
		for _, v := range block.Vars {
			if block.Quantifier == formula.Exists {
				place = append(place, make([]int, max(int(v)+1-len(place), 0))...)
				place[v] = next
				next++
			}
		}
	}
	return place
}

// classify returns a player's classes in prefix order, and the pairs of each.
func classify(ctx context.Context, prefix formula.Prefix, q formula.Quantifier, pairsOf func(formula.Var) bitset) (classes []class, pairs []bitset, _ error) {
	classes = []class{}
	for i, block := range prefix {
		if block.Quantifier != q {
			continue
		}
		known := map[string]int{}
		for _, v := range block.Vars {
			own := pairsOf(v)
			at, isKnown := known[string(own)]
			if !isKnown {
				at, classes, pairs = len(classes), append(classes, class{Block: i + 1}), append(pairs, own)
				known[string(own)] = at
			}
			classes[at].Vars = append(classes[at].Vars, v)
			if 8*int64(len(pairs))*int64(len(own)) > maxCells {
				return nil, nil, errors.New("the relations have too many classes for a page: try fewer schemes, or simplify the formula first")
			}
			if err := ctx.Err(); err != nil {
				return nil, nil, err
			}
		}
	}
	return classes, pairs, nil
}
