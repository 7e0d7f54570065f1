// Package numbered is the solver behind the C library. It speaks in the caller's own
// numbers, and keeps the state between calls that C expects.
package numbered

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/pipeline"
)

// Lit is a literal as in QDIMACS, or a variable.
type Lit int32

func (l Lit) variable() Lit { return max(l, -l) }

func (l Lit) notIf(negated bool) Lit {
	if negated {
		return -l
	}
	return l
}

// Level is the place of a block, from 0. Even levels are existential.
type Level int32

// These levels stand for a player's innermost block.
const (
	Exists Level = iota - 2
	Forall
)

// Solver is a formula that changes, and the answer of its latest search.
type Solver struct {
	// Terminate, if set, is asked during each search whether to end it.
	Terminate func() bool

	core *pipeline.Incremental
	vars map[Lit]formula.Var
	// numbers is indexed by variable.
	numbers []Lit
	names   map[Lit]string
	byName  map[string]Lit
	// isFree marks the variables that have not been given a level.
	isFree    map[Lit]bool
	innermost formula.Depth
	// These are the Shown and Free variables of a file, which the core does not keep.
	shown, inputs []formula.Var
	// The solver chooses its own numbers from the top. Those above unused are spent.
	unused Lit
	// literals estimates those of the clauses and gates in force.
	literals            int
	frames              []frame
	clause, assumptions []Lit

	threads int
	timeout time.Duration
	answer
	list *list
	call *call

	busy     sync.Mutex
	isBroken bool
	stop     atomic.Pointer[context.CancelFunc]
}

// frame is an open push, with the number of literals before it.
type frame struct {
	literals int
	gates    []Lit
}

// New returns a solver without variables.
func New() *Solver {
	return &Solver{
		core: new(pipeline.Incremental), threads: runtime.GOMAXPROCS(0), unused: math.MaxInt32,
		vars: map[Lit]formula.Var{}, names: map[Lit]string{}, byName: map[string]Lit{}, isFree: map[Lit]bool{},
	}
}

// Alone runs a call, unless another is under way. After a panic, it runs no more.
func (s *Solver) Alone(call func() error) error {
	if !s.busy.TryLock() {
		return errors.New("the solver is busy with another call")
	}
	defer s.busy.Unlock()
	if s.isBroken {
		return errors.New("the solver is broken by an earlier internal error")
	}
	s.isBroken = true
	err := call()
	s.isBroken = false
	return err
}

// Close ends all searches, and waits for one that is running.
func (s *Solver) Close() {
	for s.Interrupt(); !s.busy.TryLock(); s.Interrupt() {
		time.Sleep(time.Millisecond)
	}
	s.settle()
	s.core.Close()
}

func (s *Solver) bind(number Lit, v formula.Var) {
	s.numbers = append(s.numbers, make([]Lit, max(int(v)+1-len(s.numbers), 0))...)
	s.vars[number], s.numbers[v] = v, number
}

func (s *Solver) fresh() Lit {
	for s.vars[s.unused] != 0 {
		s.unused--
	}
	s.unused--
	return s.unused + 1
}

func (s *Solver) depthOf(level Level) (formula.Depth, error) {
	switch {
	case level == Exists:
		return s.innermost.Next(formula.Exists), nil
	case level == Forall:
		return s.innermost.Next(formula.Forall), nil
	case level < 0:
		return 0, fmt.Errorf("there is no level %d", level)
	}
	return formula.Depth(level) + 1, nil
}

// NewVariable gives a level to a variable that has none.
func (s *Solver) NewVariable(number Lit, level Level) error {
	depth, err := s.depthOf(level)
	switch {
	case err != nil:
		return err
	case number <= 0:
		return fmt.Errorf("%d is no variable: those are positive", number)
	case s.isFree[number]:
		s.settle()
		err = s.core.MoveVar(s.vars[number], depth)
	case s.vars[number] != 0 || number > s.unused:
		return fmt.Errorf("variable %s is quantified twice, or is a gate", s.spell(number))
	default:
		s.settle()
		err = s.declare(number, depth)
	}
	if err == nil {
		delete(s.isFree, number)
		s.innermost = max(s.innermost, depth)
	}
	return err
}

func (s *Solver) declare(number Lit, depth formula.Depth) error {
	v, err := s.core.AddVar(depth)
	if err == nil {
		s.bind(number, v)
	}
	return err
}

// NewName adds a variable under a name, and chooses its number.
func (s *Solver) NewName(name string, level Level) (Lit, error) {
	depth, err := s.depthOf(level)
	switch {
	case err != nil:
		return 0, err
	case strings.Trim(name, "0123456789") == "" || name[0] == '-' || strings.ContainsAny(name, "\r\n"):
		return 0, fmt.Errorf("%q is no name: it must not be empty or a number, start with -, or have several lines", name)
	case s.byName[name] != 0:
		return 0, fmt.Errorf("variable %s is quantified twice", name)
	}
	s.settle()
	number := s.fresh()
	if err := s.declare(number, depth); err != nil {
		return 0, err
	}
	s.names[number], s.byName[name], s.innermost = name, number, max(s.innermost, depth)
	return number, nil
}

// Find returns the variable of a name.
func (s *Solver) Find(name string) (Lit, error) {
	if number := s.byName[name]; number != 0 {
		return number, nil
	}
	return 0, fmt.Errorf("there is no variable %q", name)
}

// Names returns a line for each variable with a name.
func (s *Solver) Names() string {
	var lines strings.Builder
	for _, number := range s.numbers {
		if name := s.names[number]; name != "" {
			fmt.Fprintln(&lines, number, name)
		}
	}
	return lines.String()
}

func (s *Solver) spell(l Lit) string {
	switch name := s.names[l.variable()]; {
	case name == "":
		return fmt.Sprint(l)
	case l < 0:
		return "-" + name
	default:
		return name
	}
}

func (s *Solver) check(lits ...Lit) error {
	for _, l := range lits {
		if l == 0 || l == math.MinInt32 {
			return fmt.Errorf("%d is no literal", l)
		}
		if l.variable() > s.unused && s.vars[l.variable()] == 0 {
			return fmt.Errorf("gate %d has gone with a pop", l.variable())
		}
	}
	return nil
}

// inside takes literals that have passed check. It makes unknown variables free ones.
func (s *Solver) inside(lits []Lit) ([]formula.Lit, error) {
	own := make([]formula.Lit, len(lits))
	for i, l := range lits {
		if s.vars[l.variable()] == 0 {
			if err := s.declare(l.variable(), 1); err != nil {
				return nil, err
			}
			s.isFree[l.variable()] = true
		}
		own[i] = s.vars[l.variable()].Pos().NotIf(l < 0)
	}
	return own, nil
}

func (s *Solver) outside(own []formula.Lit) []Lit {
	lits := make([]Lit, len(own))
	for i, l := range own {
		lits[i] = s.numbers[l.Var()].notIf(l.Negated())
	}
	return lits
}

// Add takes the literals of clauses. A 0 ends each.
func (s *Solver) Add(lits ...Lit) error {
	for _, l := range lits {
		if err := s.check(l); l != 0 && err != nil {
			return err
		}
	}
	s.settle()
	s.literals += len(lits)
	for _, l := range lits {
		if l != 0 {
			s.clause = append(s.clause, l)
			continue
		}
		clause, err := s.inside(s.clause)
		if err == nil {
			err = s.core.AddClause(clause...)
		}
		if err != nil {
			return err
		}
		s.clause = s.clause[:0]
	}
	return nil
}

// Gate takes the number of a [formula.Op], and chooses that of the gate.
func (s *Solver) Gate(op int, inputs []Lit) (Lit, error) {
	if op < 0 || op > int(formula.Ite) {
		return 0, fmt.Errorf("%d is no operation of a gate", op)
	}
	if !formula.Op(op).Takes(len(inputs)) {
		return 0, fmt.Errorf("a gate %v cannot take %d inputs", formula.Op(op), len(inputs))
	}
	if err := s.check(inputs...); err != nil {
		return 0, err
	}
	s.settle()
	own, err := s.inside(inputs)
	if err != nil {
		return 0, err
	}
	v, err := s.core.AddGate(formula.Op(op), own...)
	if err != nil {
		return 0, err
	}
	number := s.fresh()
	s.bind(number, v)
	s.literals += len(inputs)
	if top := len(s.frames) - 1; top >= 0 {
		s.frames[top].gates = append(s.frames[top].gates, number)
	}
	return number, nil
}

var errOpenClause = errors.New("the last clause lacks its 0")

// Push opens a frame.
func (s *Solver) Push() error {
	if len(s.clause) > 0 {
		return errOpenClause
	}
	s.call.wait()
	s.core.Push()
	s.frames = append(s.frames, frame{literals: s.literals})
	return nil
}

// Pop takes back the latest frame.
func (s *Solver) Pop() error {
	top := len(s.frames) - 1
	if len(s.clause) > 0 {
		return errOpenClause
	}
	if top < 0 {
		return errors.New("there is no push to pop")
	}
	s.settle()
	for _, gate := range s.frames[top].gates {
		delete(s.vars, gate)
	}
	s.literals = s.frames[top].literals
	s.frames = slices.Delete(s.frames, top, top+1)
	return s.core.Pop()
}
