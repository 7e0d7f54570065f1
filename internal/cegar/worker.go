package cegar

import (
	"math/rand/v2"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/tune"
	"github.com/qpipe/qpipe/internal/engine"
	"github.com/qpipe/qpipe/internal/logic"
)

// Worker is one search's side of an exchange. A search that works alone has the nil worker.
type Worker struct {
	exchange *exchange
	// random is nil for the first worker.
	random      *rand.Rand
	refinements engine.Port[Refinement]
	clauses     engine.Port[clause]
	// known holds the refinements that the worker has, each of which it takes only once.
	known map[refinementKey]bool
	bytes int64

	graph *Graph
	// Copies are inputs of copyLevel.
	copyLevel Level
	solvers   map[Level]*BlockSolver
	toCommon  logic.Substitution
	images    logic.Images // by the common graph's nodes
}

type refinementKey struct {
	level Level
	goal  formula.Lit
	id    ReplyID
}

// newWorker joins the team of a configuration, if there is one.
func newWorker(config engine.Config) *Worker {
	if config.Team == nil {
		return nil
	}
	x, id := engine.ExchangeOf[exchange](config.Team), config.Worker
	return &Worker{
		exchange: x, random: id.Random(), refinements: x.refinements.Port(id, 0), clauses: x.clauses.Port(id, *sharedBacklog),
		known: map[refinementKey]bool{}, solvers: map[Level]*BlockSolver{},
	}
}

// leave disconnects the solvers from the exchange.
func (w *Worker) leave() {
	for _, s := range w.solvers {
		s.Solver.Join(nil)
	}
}

// Start takes a graph that is the same for all workers so far, and the solvers whose
// goals they have in common. A spent meter may have left the graph unfinished, so ask it first.
func (w *Worker) Start(g *Graph, copyLevel Level, solvers ...*BlockSolver) {
	if w == nil {
		return
	}
	base, x := g.Len(), w.exchange
	x.mu.Lock()
	if x.graph == nil {
		x.graph, x.base, x.replies = logic.New(logic.WideAnds, base-1), base, map[reply]ReplyID{}
	}
	x.mu.Unlock()
	// This check is cheap enough for every build.
	tune.Assert(base == x.base, "all workers start from the same graph")
	w.graph, w.copyLevel, w.images = g, copyLevel, logic.Identity(base-1)
	w.toCommon.Start(g.Graph, x.graph, func(v formula.Var) (formula.Lit, bool) { return v.Pos(), v < base })
	for _, s := range solvers {
		w.solvers[s.level] = s
		w.Vary(s)
		s.Solver.Join(peers{w, s})
	}
}

// Bytes estimates the memory in use, with the worker's part of what is common.
func (w *Worker) Bytes() int64 {
	if w == nil {
		return 0
	}
	return w.bytes + 12*int64(len(w.images)) + 30*int64(len(w.known))
}

// Export notes a refinement for the next [Worker.Share], and numbers it if it is a branch.
func (w *Worker) Export(refinement Refinement) ReplyID {
	if refinement.IsBranch {
		refinement.ID = w.exchange.number(refinement)
		first := formula.Var(refinement.ID) + 1
		w.reserve(first + formula.Var(len(refinement.Copies)))
		for i, v := range refinement.Copies {
			w.identify(first+formula.Var(i), v)
		}
	}
	w.known[refinementKey{refinement.Level, refinement.Goal, refinement.ID}] = true
	w.refinements.Exports = append(w.refinements.Exports, refinement)
	w.bytes += int64(100 + 4*len(refinement.Copies) + 6*len(refinement.Reply))
	return refinement.ID
}

func (w *Worker) reserve(nodes formula.Var) {
	w.images = append(w.images, make(logic.Images, max(int(nodes)-len(w.images), 0))...)
}

// identify makes an input of the common graph and one of the worker's the same.
func (w *Worker) identify(common, own formula.Var) {
	if w.images[common] == 0 {
		w.images[common] = own.Pos()
	}
	w.toCommon.Map(own, common.Pos())
}

// Share publishes what the worker has learned. Refinements go first, as clauses rest on them.
func (w *Worker) Share() {
	if w == nil || len(w.refinements.Exports)+len(w.clauses.Exports) == 0 {
		return
	}
	x := w.exchange
	x.mu.Lock()
	x.graph.Meter = w.graph.Meter
	before := x.graph.Bytes()
	for i, refinement := range w.refinements.Exports {
		w.refinements.Exports[i].Goal = w.toCommon.Of(refinement.Goal)
	}
	for _, c := range w.clauses.Exports {
		for i, l := range c.lits {
			c.lits[i] = w.toCommon.Of(l)
		}
	}
	w.bytes += x.graph.Bytes() - before
	x.mu.Unlock()
	w.refinements.Publish()
	w.clauses.Publish()
}

// HasImports reports whether [Worker.Import] has anything to do.
func (w *Worker) HasImports() bool {
	return w != nil && (w.refinements.HasImports() || w.clauses.HasImports())
}

// Import hands the others' refinements to apply, in the worker's own nodes. Each comes after
// those that it rests on. Their clauses go to the solvers.
func (w *Worker) Import(apply func(Refinement)) {
	clauses, refinements := w.clauses.Import(), w.refinements.Import()
	from := importer{Worker: w, common: w.exchange.view()}
	w.reserve(from.common.Len())
	for _, refinement := range refinements {
		refinement.Copies = make([]formula.Var, len(refinement.Copies))
		for i := range refinement.Copies {
			refinement.Copies[i] = from.own((formula.Var(refinement.ID) + formula.Var(1+i)).Pos()).Var()
		}
		refinement.Goal = from.own(refinement.Goal)
		if key := (refinementKey{refinement.Level, refinement.Goal, refinement.ID}); !w.known[key] {
			w.known[key] = true
			apply(refinement)
		}
	}
	var lits []formula.Lit
	for _, c := range clauses {
		lits = lits[:0]
		for _, l := range c.lits {
			lits = append(lits, from.own(l))
		}
		w.solvers[c.level].Suggest(lits, c.glue)
	}
}

// importer copies nodes of the common graph into a worker's.
type importer struct {
	*Worker
	common logic.Graph
	walker logic.Walker
	inputs []formula.Lit
}

func (i *importer) own(common formula.Lit) formula.Lit {
	i.walker.Walk(&i.common, common.Var(), func(v formula.Var) bool { return v == 0 || i.images[v] != 0 }, func(v formula.Var) {
		if i.common.IsGate(v) {
			i.inputs = i.images.Append(i.inputs[:0], i.common.Inputs(v))
			i.images[v] = i.graph.And(i.inputs...)
		} else {
			i.identify(v, i.graph.NewInput(i.copyLevel))
		}
	})
	return i.images.Of(common)
}
