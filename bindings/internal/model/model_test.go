// Package model tests the libraries as CaDiCaL's Mobical does. It makes random sequences of
// calls, compares each answer with brute force, and shrinks a sequence that fails.
//
// A driver makes the calls in one language. A call is a verb with numbers. The reply is
// "refused", or lists of numbers that each end in 0.
//
//	new                     start another solver
//	var V LEVEL, name V LEVEL  add a variable by its number, or by a name
//	gate G OP LITS          define G
//	clause LITS, push, pop, threads N
//	solve LITS              the verdict, the move and the needed assumptions
//	any LITS                the same through QIPASIR
//	hurry LITS              the verdict within no time, if there is one
//	count                   the number of winning moves, unless there is none
//	moves N                 1 and a move, for each of the first N
//	min, max (LIT WEIGHT)*  1 and the best move, if one wins
//	strategy, synthesize    the verdict, or nothing; the driver keeps the functions
//	play LITS               their answer, and 1 if that wins
//	handle N                compare, hash, copy, pickle and print objects, as far as the language does
package model

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/qpipe/qpipe/formula"
)

const (
	isTrue, isFalse = 10, 20
	// Variables count from 1, and gates from firstGate.
	maxVariable, firstGate = 7, 10
	maxGates, maxLevel     = 40, 4
	sequences              = 150
)

type driver interface {
	// call returns an error only if the driver has died.
	call(verb string, numbers []int) (reply [][]int, isRefused bool, _ error)
}

func TestMain(m *testing.M) {
	scale, _ := strconv.Atoi(os.Getenv("QPIPE_TEST_SCALE"))
	for name, value := range map[string]int{"seed": 1, "checks": sequences * max(scale, 1), "steps": 50, "nofailfile": 1} {
		if err := flag.Set("rapid."+name, strconv.Itoa(value)); err != nil {
			panic(err)
		}
	}
	m.Run()
}

func TestGo(t *testing.T) { check(t, machine{driver: new(goDriver)}) }

func TestC(t *testing.T) {
	check(t, machine{driver: newProcess(t, "QPIPE_TEST_C_DRIVER"), hasNumbers: true, hasQIPASIR: true})
}

func TestPython(t *testing.T) {
	check(t, machine{driver: newProcess(t, "QPIPE_TEST_PYTHON", "../../python/tests/driver.py"), hasNumbers: true})
}

type machine struct {
	driver driver
	// hasNumbers tells that variables can be free, and can have any level.
	hasNumbers, hasQIPASIR bool
	*game
	verdicts map[int]int
}

func check(t *testing.T, m machine) {
	m.verdicts = map[int]int{}
	rapid.Check(t, func(t *rapid.T) {
		m.game = newGame()
		m.ask(t, "new")
		for range rapid.IntRange(0, maxVariable).Draw(t, "variables") {
			m.addVariable(t)
		}
		t.Repeat(map[string]func(*rapid.T){
			"variable": m.addVariable, "gate": m.addGate, "clause": m.addClause, "more": m.addClause,
			"push": m.push, "pop": m.pop, "selector": m.useSelector,
			"solve": m.solve, "again": m.solve, "hurry": m.hurry, "list": m.list, "optimize": m.optimize, "functions": m.functions,
			"threads": func(t *rapid.T) { m.ask(t, "threads", rapid.IntRange(1, 3).Draw(t, "threads")) },
			"handle":  func(t *rapid.T) { m.ask(t, "handle", rapid.IntRange(0, 99).Draw(t, "objects")) },
		})
	})
	t.Log("verdicts:", m.verdicts)
	require.Greater(t, 5*min(m.verdicts[isTrue], m.verdicts[isFalse]), m.verdicts[isTrue]+m.verdicts[isFalse])
}

// try makes a call that must be refused exactly if it is not legal.
func (m *machine) try(t *rapid.T, isLegal bool, verb string, numbers ...int) [][]int {
	reply, isRefused, err := m.driver.call(verb, numbers)
	t.Log(verb, numbers, "->", reply)
	require.NoError(t, err)
	require.Equal(t, isLegal, !isRefused, "whether the call is taken")
	for _, list := range reply {
		slices.Sort(list)
	}
	return reply
}

func (m *machine) ask(t *rapid.T, verb string, numbers ...int) [][]int {
	return m.try(t, true, verb, numbers...)
}

func drawLiterals(t *rapid.T, vars []int, least, most int) []int {
	if len(vars) == 0 {
		return nil
	}
	var lits []int
	for _, v := range vars {
		lits = append(lits, v, -v)
	}
	return rapid.SliceOfN(rapid.SampledFrom(lits), least, most).Draw(t, "literals")
}

// rarely shrinks to false.
func rarely(t *rapid.T, what string) bool { return rapid.IntRange(0, 7).Draw(t, what) == 5 }

func (m *machine) signals() []int {
	return slices.Concat(slices.Sorted(maps.Keys(m.top().gates)), m.variables())
}

// sometimesNew adds a number that may be no variable yet.
func (m *machine) sometimesNew(t *rapid.T, vars []int) []int {
	if m.hasNumbers && rarely(t, "new") {
		return append([]int{rapid.IntRange(1, maxVariable).Draw(t, "variable")}, vars...)
	}
	return vars
}

func (m *machine) addVariable(t *rapid.T) {
	v, level := rapid.IntRange(1, maxVariable).Draw(t, "variable"), rapid.IntRange(0, maxLevel).Draw(t, "level")
	if vars := m.variables(); !m.hasNumbers && len(vars) == 0 {
		level %= 2
	} else if !m.hasNumbers {
		level = min(max(level, m.levels[vars[0]]), m.levels[vars[len(vars)-1]]+1)
	}
	verb, isLegal := "var", !m.has(v) || m.isFree[v]
	if !m.has(v) && rapid.Bool().Draw(t, "named") {
		verb = "name"
	}
	m.try(t, isLegal, verb, v, level)
	if isLegal {
		m.levels[v], m.isFree[v] = level, false
	}
}

func (m *machine) addGate(t *rapid.T) {
	op := rapid.SampledFrom([]formula.Op{formula.And, formula.Or, formula.Xor, formula.Ite}).Draw(t, "op")
	arity := map[formula.Op][2]int{formula.And: {0, 3}, formula.Or: {0, 3}, formula.Xor: {2, 2}, formula.Ite: {3, 3}}[op]
	inputs, gates := drawLiterals(t, m.signals(), arity[0], arity[1]), m.top().gates
	if len(inputs) < arity[0] || len(gates) == maxGates {
		t.Skip()
	}
	v := firstGate + len(gates)
	m.ask(t, "gate", append([]int{v, int(op)}, inputs...)...)
	gates[v] = gate{op, inputs}
}

func (m *machine) addClause(t *rapid.T) {
	least := 2
	if rarely(t, "short") {
		least = 0
	}
	clause := drawLiterals(t, m.sometimesNew(t, m.signals()), least, least+2)
	if len(clause) < least {
		t.Skip()
	}
	m.add(t, clause...)
}

func (m *machine) add(t *rapid.T, clause ...int) {
	m.ask(t, "clause", clause...)
	m.mention(clause)
	m.top().clauses = append(slices.Clip(m.top().clauses), clause)
}

func (m *machine) push(t *rapid.T) {
	m.ask(t, "push")
	m.frames = append(m.frames, frame{m.top().clauses, maps.Clone(m.top().gates)})
}

func (m *machine) pop(t *rapid.T) {
	m.try(t, len(m.frames) > 1, "pop")
	m.frames = m.frames[:max(len(m.frames)-1, 1)]
}

// useSelector holds a clause for one call, as programs do that have no push and pop.
func (m *machine) useSelector(t *rapid.T) {
	selector := rapid.IntRange(1, maxVariable).Draw(t, "selector")
	if m.has(selector) == m.hasNumbers {
		t.Skip()
	}
	m.add(t, append(drawLiterals(t, m.signals(), 1, 2), -selector)...)
	m.solveUnder(t, "solve", []int{selector})
	m.add(t, -selector)
}

func (m *machine) drawAssumptions(t *rapid.T) []int {
	vars, _ := m.outermost()
	if rarely(t, "inner") {
		vars = m.variables()
	}
	return drawLiterals(t, m.sometimesNew(t, vars), 0, 3)
}

func (m *machine) solve(t *rapid.T) {
	verb := "solve"
	if m.hasQIPASIR && rapid.Bool().Draw(t, "qipasir") {
		verb = "any"
	}
	m.solveUnder(t, verb, m.drawAssumptions(t))
}

// judge tells what is wrong with assumptions.
func (m *machine) judge(assumed []int) (isContradictory, hasInner bool) {
	vars, _ := m.outermost()
	return slices.ContainsFunc(assumed, func(lit int) bool { return slices.Contains(assumed, -lit) }),
		slices.ContainsFunc(assumed, func(lit int) bool { return m.has(lit) && !slices.Contains(vars, variableOf(lit)) })
}

func (m *machine) solveUnder(t *rapid.T, verb string, assumed []int) {
	isContradictory, hasInner := m.judge(assumed)
	reply := m.try(t, verb == "any" || !isContradictory && !hasInner, verb, assumed...)
	if reply == nil {
		return
	}
	verdict, move, needed := reply[0][0], reply[1], reply[2]
	require.Subset(t, assumed, needed)
	if isContradictory {
		isStillContradictory, _ := m.judge(needed)
		require.True(t, verdict == isFalse && isStillContradictory && len(move) == 0)
		return
	}
	if _, win := m.outermost(); win == isTrue {
		m.mention(assumed)
	}
	m.verdicts[verdict]++
	require.Equal(t, m.verdict(assumed), verdict)
	require.Equal(t, m.verdict(needed), verdict, "the verdict under the needed assumptions")
	vars, win := m.outermost()
	if verdict != win {
		require.Empty(t, move)
		return
	}
	require.Contains(t, assignments(vars), move)
	isOpposed, _ := m.judge(slices.Concat(move, assumed))
	require.False(t, isOpposed, "the move contradicts an assumption")
	require.Equal(t, win, m.verdict(slices.Concat(move, assumed)), "the verdict after the move")
}

func (m *machine) hurry(t *rapid.T) {
	vars, _ := m.outermost()
	assumed := drawLiterals(t, vars, 0, 1)
	for _, verdict := range m.ask(t, "hurry", assumed...) {
		require.Equal(t, []int{m.verdict(assumed)}, verdict)
	}
}

// movesIn takes the moves out of a reply.
func movesIn(reply [][]int) (moves [][]int) {
	for i := 1; i < len(reply); i += 2 {
		moves = append(moves, reply[i])
	}
	return moves
}

func (m *machine) list(t *rapid.T) {
	winning, count := m.winningMoves(), 0
	for _, reported := range m.ask(t, "count") {
		count = reported[0]
	}
	require.Equal(t, len(winning), count)
	most := rapid.SampledFrom([]int{1 << maxVariable, 1, 2}).Draw(t, "most")
	moves := movesIn(m.ask(t, "moves", most))
	require.Len(t, moves, min(most, count))
	for i, move := range moves {
		require.Contains(t, winning, move)
		require.NotContains(t, moves[:i], move)
	}
}

func (m *machine) optimize(t *rapid.T) {
	vars, _ := m.outermost()
	if rarely(t, "inner") {
		vars = m.variables()
	}
	lits, terms := slices.Compact(slices.Sorted(slices.Values(drawLiterals(t, vars, 0, 4)))), []int{}
	for _, lit := range lits {
		terms = append(terms, lit, rapid.IntRange(-3, 9).Draw(t, "weight"))
	}
	verb := rapid.SampledFrom([]string{"min", "max"}).Draw(t, "direction")
	cost := func(move []int) (sum int) {
		for term := range slices.Chunk(terms, 2) {
			if slices.Contains(move, term[0]) {
				sum += term[1]
			}
		}
		return sum * map[string]int{"min": 1, "max": -1}[verb]
	}
	_, hasInner := m.judge(lits)
	best, winning := movesIn(m.try(t, !hasInner, verb, terms...)), m.winningMoves()
	if hasInner || len(winning) == 0 {
		require.Empty(t, best)
		return
	}
	require.Len(t, best, 1)
	require.Contains(t, winning, best[0])
	for _, move := range winning {
		require.LessOrEqual(t, cost(best[0]), cost(move))
	}
}

// functions plays a strategy, or the functions of a relation, against every opponent.
func (m *machine) functions(t *rapid.T) {
	vars, winner, isRelation := m.variables(), m.verdict(nil), rapid.Bool().Draw(t, "relation")
	if isRelation {
		winner = isTrue
		isLegal := slices.IsSortedFunc(vars, func(a, b int) int { return m.win(b) - m.win(a) })
		if m.try(t, isLegal, "synthesize"); !isLegal {
			return
		}
	} else {
		require.Equal(t, [][]int{{winner}}, m.ask(t, "strategy"))
	}
	own := slices.DeleteFunc(slices.Clone(vars), func(v int) bool { return m.win(v) != winner })
	answers := map[string]int{}
	for _, opponent := range assignments(slices.DeleteFunc(vars, func(v int) bool { return m.win(v) == winner })) {
		reply := m.ask(t, "play", opponent...)
		answer, wins := reply[0], len(reply) > 1
		require.Contains(t, assignments(own), answer)
		require.Equal(t, !isRelation || m.verdict(opponent) == isTrue, wins)
		require.Equal(t, wins, m.verdict(slices.Concat(opponent, answer)) == winner)
		for _, lit := range answer {
			v := variableOf(lit)
			seen := fmt.Sprint(v, slices.DeleteFunc(slices.Clone(opponent), func(other int) bool { return m.levels[variableOf(other)] > m.levels[v] }))
			require.NotEqual(t, -lit, answers[seen], "the strategy looks ahead")
			answers[seen] = lit
		}
	}
}
