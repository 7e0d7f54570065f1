package sat

// analysis is the scratch space of conflict analysis.
type analysis struct {
	marks  []mark // by variable
	marked []variable
	clause []literal
	// levelStamps[l] == stamp if the clause at hand has a literal of level l.
	levelStamps []int64
	stamp       int64
}

type mark uint8

const (
	unmarked mark = iota
	implied       // in the clause, resolved away, or false because of the clause
	notImplied
)

func (a *analysis) mark(v variable, m mark) {
	a.marks[v] = m
	a.marked = append(a.marked, v)
}

func (a *analysis) clear() {
	for _, v := range a.marked {
		a.marks[v] = unmarked
	}
	a.marked = a.marked[:0]
}

// analyze learns the clause of the first unique implication point, and lets it
// propagate.
func (s *Solver) analyze(conflict ref) {
	latest, count := s.latestLevel(s.arena.lits(conflict))
	if latest > 0 && count == 1 {
		// The clause should have propagated on an earlier level, and now it will.
		s.backtrack(latest - 1)
		return
	}
	s.backtrack(latest)
	s.Conflicts++
	if s.level() == 0 {
		s.refuted = true
		if s.proof != nil {
			s.proveLearned(conflict, nil)
		}
		return
	}
	a := &s.analysis
	s.resolveToUIP(conflict)
	involved := len(a.marked)
	s.glueOf(a.clause)
	s.minimize()
	s.promote(a.marked[:involved])
	a.clear()
	if !s.hasRoom(len(a.clause)) {
		s.backtrack(0)
		return
	}
	if s.proof != nil {
		s.proveLearned(conflict, a.clause)
	}

	lits, target := a.clause, level(0)
	for at := 1; at < len(lits); at++ {
		if s.levelOf(lits[at]) > target {
			target = s.levelOf(lits[at])
			lits[1], lits[at] = lits[at], lits[1]
		}
	}
	glue := s.glueOf(lits)
	if s.peers.Peers != nil {
		s.peers.Export(lits, glue)
	}
	s.schedule.observe(glue)
	s.rememberBestPhases()
	s.makeWay(s.level(), target)
	reason := noRef
	if len(lits) > 1 {
		reason = s.store(lits, glue)
	}
	s.assignOn(target, lits[0], reason)
	s.proof.file(reason, lits[0])
}

func (s *Solver) resolveToUIP(reason ref) {
	a := &s.analysis
	a.clause = append(a.clause[:0], 0)
	for at, open := len(s.trail), 0; ; open-- {
		s.touch(reason)
		lits := s.arena.lits(reason)
		s.meter.Spend(10 + 3*len(lits))
		for _, l := range lits {
			if a.marks[l.Var()] != unmarked || s.levelOf(l) == 0 {
				continue
			}
			a.mark(l.Var(), implied)
			if s.levelOf(l) == s.level() {
				open++
			} else {
				a.clause = append(a.clause, l)
			}
		}
		for at--; a.marks[s.trail[at].Var()] == unmarked || s.levelOf(s.trail[at]) != s.level(); {
			at--
		}
		if open == 1 {
			a.clause[0] = s.trail[at].Not()
			return
		}
		reason = s.origins[s.trail[at].Var()].reason
	}
}

// glueOf stamps the levels of a clause and counts them. The assumptions count
// as one level, since no restart undoes them.
func (s *Solver) glueOf(lits []literal) int {
	a := &s.analysis
	for len(a.levelStamps) <= int(s.level()) {
		a.levelStamps = append(a.levelStamps, 0)
	}
	a.stamp++
	glue, assumed := 0, 0
	for _, l := range lits {
		if at := s.levelOf(l); a.levelStamps[at] != a.stamp {
			a.levelStamps[at] = a.stamp
			if int(at) > len(s.assumed) {
				glue++
			} else {
				assumed++
			}
		}
	}
	// A clause on very many assumptions is unlikely to serve another call.
	per := *assumptionsPerGlue
	return max(glue+(assumed+per-1)/per, 1)
}

// minimize drops the literals that the rest of the clause makes false.
func (s *Solver) minimize() {
	a := &s.analysis
	kept := a.clause[:1]
	for _, l := range a.clause[1:] {
		if !s.reasonIsImplied(l.Var(), 0) {
			kept = append(kept, l)
		}
	}
	a.clause = kept
}

func (s *Solver) reasonIsImplied(v variable, depth int) bool {
	const maxDepth = 200
	a, reason := &s.analysis, s.origins[v].reason
	if reason == noRef || depth > maxDepth {
		return false
	}
	s.meter.Spend(6)
	for _, l := range s.arena.lits(reason) {
		switch w := l.Var(); {
		case w == v || a.marks[w] == implied || s.levelOf(l) == 0:
		case a.marks[w] == notImplied || a.levelStamps[s.levelOf(l)] != a.stamp:
			return false
		case s.reasonIsImplied(w, depth+1):
			a.mark(w, implied)
		default:
			a.mark(w, notImplied)
			return false
		}
	}
	return true
}

// appendDecisions appends the decisions from which the values of lits follow.
func (s *Solver) appendDecisions(decisions []literal, lits ...literal) []literal {
	a := &s.analysis
	for next := 0; ; next++ {
		s.meter.Spend(4 + len(lits))
		for _, l := range lits {
			if a.marks[l.Var()] == unmarked && s.levelOf(l) > 0 {
				a.mark(l.Var(), implied)
			}
		}
		if next == len(a.marked) {
			a.clear()
			return decisions
		}
		if o := s.origins[a.marked[next]]; o.reason == noRef {
			decisions, lits = append(decisions, s.decisionOf(o.level)), nil
		} else {
			lits = s.arena.lits(o.reason)
		}
	}
}
