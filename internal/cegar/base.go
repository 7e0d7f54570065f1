package cegar

import (
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/engine"
)

// Base is the part of an [engine.Engine] that does not depend on how the game is played:
// loading, restrictions and sharing.
type Base struct {
	*engine.Routine
	// Game is nil until the first call of Load. Worker is nil for a search that works alone.
	Game   *Game
	Worker *Worker

	matrix formula.Formula
	loader *loader
	// clauses restrict the first move, if isRestricted.
	clauses      [][]formula.Lit
	isRestricted bool
	restriction  *restriction
}

// NewBase takes the routine of the engine that embeds it.
func NewBase(f formula.Formula, config engine.Config, routine *engine.Routine) Base {
	return Base{Routine: routine, matrix: f, Worker: newWorker(config)}
}

// Load reports whether the game is whole. If the meter is spent first, the next call goes on.
func (b *Base) Load() bool {
	if b.Game == nil {
		b.Game = newGame(b.Meter, b.matrix.Head())
		b.loader = &loader{Game: b.Game, matrix: b.matrix, outers: map[formula.Lit][]formula.Lit{}}
	}
	if b.loader != nil && b.loader.run() {
		b.loader = nil
	}
	return b.loader == nil && !b.Meter.Spent()
}

// Restrict implements [engine.Engine]. The search leaves its team, as the others do not
// know the inputs that switch the clauses on.
func (b *Base) Restrict(clauses [][]formula.Lit) {
	b.Restart()
	b.clauses, b.isRestricted = clauses, true
	if b.Worker != nil {
		b.Worker.leave()
		b.Worker = nil
	}
}

// Play calls play under the restriction, if any. The first solver must choose the first
// block, which its graph has as the given inputs.
func (b *Base) Play(first *BlockSolver, inputs []formula.Var, play func() engine.Outcome) engine.Outcome {
	if !b.isRestricted {
		return play()
	}
	if b.restriction == nil {
		b.restriction = b.Game.newRestriction(first, inputs)
	}
	b.restriction.set(b.clauses)
	outcome := play()
	outcome.Needed = b.restriction.needed(outcome)
	return outcome
}

// Share implements [engine.Engine].
func (b *Base) Share() { b.Worker.Share() }

// Stats counts the steps, and the memory of the game and the exchange.
func (b *Base) Stats() engine.Stats {
	if b.Game == nil {
		return engine.Stats{}
	}
	return engine.Stats{Steps: b.Meter.Steps, Bytes: b.Game.Bytes() + b.Worker.Bytes()}
}
