package gates

import (
	"math/big"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/logic"
)

// matrix spells sums as rows of bits. A column is a node that is no exclusive or, and
// the first is the constant True. The known sums are opened too, so that they can cancel.
type matrix struct {
	*system
	meter   *effort.Meter
	columns []formula.Lit
	rowOf   map[formula.Var]*big.Int
	// unknown marks the columns of variables without a term, and nonlinear those of such gates.
	unknown, nonlinear big.Int
}

// eliminate replaces the equations that are linear in the unknowns by their reduced echelon
// form (Gauss and Jordan). It must run before any unknown has become its own term.
func (s *system) eliminate() {
	m := matrix{system: s, meter: s.graph.Meter.Part(*gaussSteps), columns: []formula.Lit{logic.True}, rowOf: map[formula.Var]*big.Int{0: new(big.Int)}}
	defer m.meter.Report()
	var rows []*big.Int
	var linear []*equation
	for _, e := range s.equations {
		if e.isSolved || e.missing == 0 {
			continue
		}
		row := m.rowFor(append(slices.Clip(e.leaves), e.term))
		if m.meter.Spent() {
			return
		}
		if new(big.Int).And(row, &m.nonlinear).Sign() == 0 {
			rows, linear = append(rows, row), append(linear, e)
		}
	}
	pivots := m.reduce(rows)
	if m.meter.Spent() {
		return
	}
	for _, e := range linear {
		e.isSolved = true
	}
	for _, v := range pivots {
		s.isOutput[v] = true
	}
	for _, row := range rows {
		s.add(&equation{leaves: m.nodesOf(row), term: logic.False})
	}
}

// rowFor returns the row of the exclusive or of some literals, unless the meter is spent.
func (m *matrix) rowFor(lits []formula.Lit) *big.Int {
	type visit struct {
		node   formula.Var
		leaves []formula.Lit
		row    *big.Int
	}
	path := []visit{{leaves: lits, row: new(big.Int)}}
	for !m.meter.SpentAfter(20 + len(m.columns)/16) {
		top := &path[len(path)-1]
		if len(top.leaves) == 0 {
			if len(path) == 1 {
				return top.row
			}
			m.rowOf[top.node], path = top.row, path[:len(path)-1]
			continue
		}
		l := m.termOf(top.leaves[0])
		if row := m.rowOf[l.Var()]; row != nil {
			top.row.Xor(top.row, row)
			top.row.SetBit(top.row, 0, top.row.Bit(0)^uint(l&1))
			top.leaves = top.leaves[1:]
		} else if leaves := m.parities.of(l.Var()); leaves != nil {
			path = append(path, visit{l.Var(), leaves, new(big.Int)})
		} else {
			m.addColumn(l.Var())
		}
	}
	return nil
}

func (m *matrix) addColumn(v formula.Var) {
	at := len(m.columns)
	m.columns, m.rowOf[v] = append(m.columns, v.Pos()), new(big.Int).SetBit(new(big.Int), at, 1)
	switch {
	case m.isKnown(v):
	case m.graph.IsGate(v):
		m.nonlinear.SetBit(&m.nonlinear, at, 1)
	default:
		m.unknown.SetBit(&m.unknown, at, 1)
	}
}

// reduce takes each row's deepest unknown out of the other rows, and returns those pivots.
func (m *matrix) reduce(rows []*big.Int) (pivots []formula.Var) {
	for _, row := range rows {
		unknowns := m.nodesOf(new(big.Int).And(row, &m.unknown))
		if len(unknowns) == 0 {
			continue
		}
		pivot := slices.MaxFunc(unknowns, func(a, b formula.Lit) int { return int(m.depthOf(a)) - int(m.depthOf(b)) }).Var()
		pivots = append(pivots, pivot)
		column := m.rowOf[pivot].BitLen() - 1
		for _, other := range rows {
			if other != row && other.Bit(column) == 1 {
				other.Xor(other, row)
				m.meter.Spend(len(m.columns) / 64)
			}
		}
		if m.meter.SpentAfter(len(rows)) {
			break
		}
	}
	return pivots
}

func (m *matrix) nodesOf(row *big.Int) (nodes []formula.Lit) {
	m.meter.Spend(row.BitLen())
	for at := range row.BitLen() {
		if row.Bit(at) == 1 {
			nodes = append(nodes, m.columns[at])
		}
	}
	return nodes
}
