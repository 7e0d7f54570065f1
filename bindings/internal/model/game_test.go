package model

import (
	"maps"
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// game is what a library should hold. It decides by brute force, and shares no code with the solver.
type game struct {
	// levels is indexed by variable. The even ones are existential.
	levels map[int]int
	// isFree marks the variables that have not been given a level.
	isFree map[int]bool
	frames []frame
}

type frame struct {
	clauses [][]int
	gates   map[int]gate
}

type gate struct {
	op     formula.Op
	inputs []int
}

func newGame() *game {
	return &game{levels: map[int]int{}, isFree: map[int]bool{}, frames: []frame{{gates: map[int]gate{}}}}
}

func (g *game) top() *frame { return &g.frames[len(g.frames)-1] }

func variableOf(lit int) int { return max(lit, -lit) }

func (g *game) has(lit int) bool {
	_, isKnown := g.levels[variableOf(lit)]
	return isKnown
}

// mention makes free variables of the unknown ones.
func (g *game) mention(lits []int) {
	for _, lit := range lits {
		if v := variableOf(lit); v < firstGate && !g.has(v) {
			g.levels[v], g.isFree[v] = 0, true
		}
	}
}

// variables lists them from the outermost.
func (g *game) variables() []int {
	vars := slices.Sorted(maps.Keys(g.levels))
	slices.SortStableFunc(vars, func(a, b int) int { return g.levels[a] - g.levels[b] })
	return vars
}

// win is the verdict that a variable's player wants.
func (g *game) win(v int) int { return [...]int{isTrue, isFalse}[g.levels[v]%2] }

// outermost returns the first block, and the verdict that its player wants.
func (g *game) outermost() (vars []int, win int) {
	vars = g.variables()
	if len(vars) == 0 {
		return nil, isTrue
	}
	win = g.win(vars[0])
	if end := slices.IndexFunc(vars, func(v int) bool { return g.win(v) != win }); end >= 0 {
		vars = vars[:end]
	}
	return vars, win
}

func (g *game) holds(lit int, given []int) bool {
	if lit < 0 {
		return !g.holds(-lit, given)
	}
	definition, isGate := g.top().gates[lit]
	if !isGate {
		return slices.Contains(given, lit)
	}
	var in []bool
	for _, input := range definition.inputs {
		in = append(in, g.holds(input, given))
	}
	switch definition.op {
	case formula.And:
		return !slices.Contains(in, false)
	case formula.Or:
		return slices.Contains(in, true)
	case formula.Xor:
		return in[0] != in[1]
	default:
		return in[0] && in[1] || !in[0] && in[2]
	}
}

// verdict tries all values of the variables that are not given.
func (g *game) verdict(given []int) int { return g.play(g.variables(), given) }

func (g *game) play(vars, given []int) int {
	if len(vars) == 0 {
		for _, clause := range g.top().clauses {
			if !slices.ContainsFunc(clause, func(lit int) bool { return g.holds(lit, given) }) {
				return isFalse
			}
		}
		return isTrue
	}
	v, rest := vars[0], vars[1:]
	if slices.Contains(given, v) || slices.Contains(given, -v) {
		return g.play(rest, given)
	}
	if verdict := g.play(rest, append(slices.Clip(given), v)); verdict == g.win(v) {
		return verdict
	}
	return g.play(rest, append(slices.Clip(given), -v))
}

// assignments returns each as sorted literals.
func assignments(vars []int) (all [][]int) {
	for bits := range 1 << len(vars) {
		lits := []int{}
		for i, v := range vars {
			lits = append(lits, v*(bits>>i&1*2-1))
		}
		slices.Sort(lits)
		all = append(all, lits)
	}
	return all
}

func (g *game) winningMoves() [][]int {
	vars, win := g.outermost()
	return slices.DeleteFunc(assignments(vars), func(move []int) bool { return g.verdict(move) != win })
}
