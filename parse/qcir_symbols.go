package parse

import (
	"strconv"

	"github.com/qpipe/qpipe/formula"
)

type (
	gateID  int32 // index of a gate in file order
	blockID int32 // position of a prefix block, from 1
)

const (
	noGate    gateID  = -1
	noBlock   blockID = 0
	freeBlock blockID = -1
	// ownBlock is that of a variable with its own dependency set.
	ownBlock blockID = -2
)

const inTwoBlocks = "variable %v is in two quantifier blocks"

// symbol is what the file has said about one name.
type symbol struct {
	number     uint32 // the name itself, or 0 if it is not a number
	line       int32  // of the definition, or else of the first mention
	gate       gateID
	block      blockID
	isVariable bool
}

// symbols gives each name a variable, in order of first mention.
type symbols struct {
	table []symbol
	// Most files name by small numbers, which need neither hash nor string.
	byNumber []formula.Var
	byName   map[string]formula.Var
	labels   []string
}

func newSymbols() symbols {
	return symbols{table: make([]symbol, 1), byName: map[string]formula.Var{}}
}

func (s *symbols) of(v formula.Var) *symbol { return &s.table[v] }

func (s *symbols) maxVar() formula.Var { return formula.Var(len(s.table) - 1) }

func (s *symbols) name(v formula.Var) string {
	if number := s.table[v].number; number > 0 {
		return strconv.Itoa(int(number))
	}
	return s.labels[v]
}

// numberOf returns the value of a name that is a number, spelled as QDIMACS would spell it.
func numberOf(name []byte) (uint32, bool) {
	if len(name) == 0 || len(name) > 10 || name[0] == '0' {
		return 0, false
	}
	var n uint64
	for _, c := range name {
		if !isDigit(int(c)) {
			return 0, false
		}
		n = n*10 + uint64(c-'0')
	}
	if n > uint64(formula.MaxVar) {
		return 0, false
	}
	return uint32(n), true
}

func (s *symbols) intern(name []byte, line int) formula.Var {
	number, isNumber := numberOf(name)
	if isNumber && int(number) < len(s.byNumber) && s.byNumber[number] != 0 {
		return s.byNumber[number]
	}
	if v, known := s.byName[string(name)]; known {
		return v
	}
	s.table = append(doubled(s.table), symbol{number: number, line: int32(line), gate: noGate})
	v := s.maxVar()
	if isNumber && int(number) < 16*len(s.table)+1<<16 {
		for len(s.byNumber) <= int(number) {
			s.byNumber = append(doubled(s.byNumber), 0)
		}
		s.byNumber[number] = v
		return v
	}
	label := string(name)
	s.byName[label] = v
	if !isNumber {
		for len(s.labels) < int(v) {
			s.labels = append(doubled(s.labels), "")
		}
		s.labels = append(doubled(s.labels), label)
	}
	return v
}

// names lets a name that is a number keep it, and gives the others the lowest
// numbers left.
func (s *symbols) names() formula.Names {
	numbers := make([]uint32, len(s.table))
	taken := make([]bool, len(s.table))
	for v, symbol := range s.table {
		numbers[v] = symbol.number
		if int(symbol.number) < len(taken) {
			taken[symbol.number] = true
		}
	}
	next := uint32(0)
	for v := 1; v < len(numbers); v++ {
		if numbers[v] == 0 {
			for taken[next] {
				next++
			}
			numbers[v], taken[next] = next, true
		}
	}
	return formula.Names{Numbers: numbers, Labels: s.labels}
}
