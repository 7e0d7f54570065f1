package qcdcl

import (
	"slices"

	"github.com/qpipe/qpipe/internal/engine"
)

// shared is a clause or term that passes between searches of one problem in one
// configuration, as in HordeQBF (Balyo and Lonsing). Their derivations together are
// one in the same calculus, so each constraint holds for all.
type shared struct {
	owner player
	lits  []literal
	glue  int
}

// join makes the search one of several. All but the first start from an order and
// phases of their own. One that leaves evidence shares nothing, since it needs the
// derivation of each constraint.
func (s *Solver) join(team *engine.Team, worker engine.WorkerID) {
	if !s.tracer.enabled {
		s.port = new(engine.ExchangeOf[engine.Pool[shared]](team).Port(worker, *sharedBacklog))
	}
	random := worker.Random()
	if random == nil {
		return
	}
	for _, at := range random.Perm(len(s.phase) - 1) {
		v := variable(at + 1)
		if random.IntN(4) == 0 {
			s.queue.Promote([]variable{v})
		}
		s.phase[v] = s.phase[v].NotIf(random.IntN(4) == 0)
	}
}

func (s *Solver) exportConstraint(owner player, lits []literal, glue int) {
	if s.port != nil && glue <= *sharedGlue && len(s.port.Exports) < *sharedBacklog {
		s.port.Exports = append(s.port.Exports, shared{owner, slices.Clone(lits), glue})
	}
}

// Share publishes what the search has learned.
func (s *Solver) Share() {
	if s.port != nil {
		s.port.Publish()
	}
}

// importConstraints adds those of the other workers, on level 0.
func (s *Solver) importConstraints() {
	if s.port == nil || !s.port.HasImports() {
		return
	}
	for _, c := range s.port.Import() {
		if s.arena.crowded() {
			return
		}
		s.spend(60 + 2*len(c.lits))
		r := s.store(c.owner, c.lits, c.glue+1)
		s.touch(r)
		s.pending = append(s.pending, pendingConstraint{ref: r})
	}
}
