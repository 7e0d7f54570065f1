package qcdcl

// analyze resolves a constraint that its owner cannot satisfy with the reasons
// of its primary literals, latest first. It ends with an asserting constraint,
// with one that has no primary literal left, or with a new dependency.
//
// Reduction here follows the prefix or a scheme, whatever propagation assumed,
// so every step is one of long-distance Q-resolution or its dual for terms.
func (s *Solver) analyze(owner player, conflict []literal) {
	s.restarts.count(s.level())
	r := &s.derived
	r.owner = owner
	s.addPrimaries(conflict, 0)
	s.addSecondaries()
	for at := len(s.trail) - 1; r.size > 0 && at >= s.assumptions; at-- {
		pivot := s.trail[at].Not()
		if !r.has[pivot] || s.playerOf(pivot) != owner {
			continue
		}
		if s.asserts(pivot) {
			s.learn(pivot)
			return
		}
		if !s.resolve(pivot) {
			s.extract()
			s.retract(at)
			return
		}
	}
	s.concede(owner, s.extract())
}

// asserts reports whether the resolvent forces its latest primary literal on a
// level below that literal's own.
func (s *Solver) asserts(latest literal) bool {
	r, own := &s.derived, s.levelOf(latest)
	if own == 0 || r.atLevel[own] > 1 {
		return false
	}
	for _, outer := range r.secondaries[:s.depth[latest.Var()]] {
		for _, l := range outer {
			if (s.status[l]&isFalse == 0 || s.levelOf(l) >= own) && s.depends(l.Var(), latest.Var()) {
				return false
			}
		}
	}
	return true
}

// resolve replaces pivot by the rest of its reason. Secondary literals may
// merge with their complements only if the pivot cannot depend on them. If
// another would, resolve learns that the pivot depends on it, and fails.
func (s *Solver) resolve(pivot literal) bool {
	r := &s.derived
	reason := s.origins[pivot.Var()].reason
	if reason == noRef {
		// Any other decision waits for its dependencies, and so asserts.
		s.tracker.notPure[pivot.Var()] = true
		return false
	}
	s.touch(reason)
	if s.tracer.enabled {
		s.cite(reason)
	}
	s.removePrimary(pivot)
	s.addPrimaries(s.arena.lits(reason), pivot.Not())
	legal := true
	for _, l := range r.incoming {
		if l < pivot && r.has[l.Not()] && s.mayDepend(l.Var(), pivot.Var()) {
			legal = false
			if s.dependencies.learn(l.Var(), pivot.Var()) {
				s.stats.Dependencies++
			}
		}
	}
	if legal {
		s.addSecondaries()
	}
	return legal
}

// learn stores the resolvent, and goes back to the level where it forces
// asserted.
func (s *Solver) learn(asserted literal) {
	owner := s.derived.owner
	s.minimize(asserted)
	primaries := s.derived.size
	lits := s.reduceByScheme(owner, s.extract(), primaries)
	s.queue.Promote(s.derived.involved)
	s.learned[owner]++
	s.spend(100 + 12*len(s.derived.involved))

	// The second watch is the latest literal that held the asserted one back.
	partner, target := literal(0), level(0)
	for _, l := range lits {
		if l != asserted && (partner == 0 || s.levelOf(l) > target) &&
			(s.playerOf(l) == owner || s.depends(l.Var(), asserted.Var())) {
			partner, target = l, s.levelOf(l)
		}
	}
	moveTo(lits, 0, asserted)
	moveTo(lits, 1, partner)

	r := s.store(owner, lits, s.glueOf(owner, lits))
	s.exportConstraint(owner, lits, s.arena.glue(r))
	if s.tracer.enabled {
		s.arena = append(s.arena, literal(s.endChain(owner, lits)))
	}
	s.touch(r)
	s.databases[owner].decay()
	s.backtrack(target)
	if target == 0 {
		s.pending = append(s.pending, pendingConstraint{ref: r})
		return
	}
	s.watchFirstTwo(r)
	s.databases[owner].add(r)
	s.assign(asserted, r)
}

func moveTo(lits []literal, position int, wanted literal) {
	for at, l := range lits {
		if l == wanted {
			lits[position], lits[at] = l, lits[position]
			return
		}
	}
}

func (s *Solver) store(owner player, lits []literal, glue int) ref {
	r := s.arena.add(owner, lits, glue)
	if len(lits) == 2 && s.playerOf(lits[0]) == s.playerOf(lits[1]) {
		r |= binaryBit
	}
	return r
}
