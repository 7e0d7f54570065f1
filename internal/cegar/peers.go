package cegar

import "github.com/qpipe/qpipe/formula"

// peers is what a SAT solver sees of an exchange.
type peers struct {
	*Worker
	solver *BlockSolver
}

// clause is a learned clause of nodes.
type clause struct {
	level Level
	lits  []formula.Lit
	glue  int
}

func (p peers) Export(lits []formula.Lit, glue int) {
	if glue > *sharedGlue || len(lits) > *sharedSize || len(p.clauses.Exports) >= *sharedBacklog {
		return
	}
	nodes := make([]formula.Lit, len(lits))
	for i, l := range lits {
		nodes[i] = p.solver.NodeOf(l)
	}
	// The higher glue lets an importer delete it sooner than its own clauses.
	p.clauses.Exports = append(p.clauses.Exports, clause{p.solver.level, nodes, glue + 1})
}

// Vary makes a solver's first move partly random, except in the first worker.
func (w *Worker) Vary(s *BlockSolver) {
	if w != nil {
		s.random = w.random
	}
}

// randomize gives some inputs random values for the first move. A few keep what is good about
// the usual start, and many escape what is bad, so their number is spread widely.
func (s *BlockSolver) randomize() {
	vars := make([]formula.Var, min(1<<s.random.IntN(*randomDoublings), len(s.inputs)))
	for i := range vars {
		vars[i] = s.inputs[s.random.IntN(len(s.inputs))]
	}
	s.Solver.Randomize(s.random, vars)
	s.random = nil
}
