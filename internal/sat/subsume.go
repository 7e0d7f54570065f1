package sat

// Subsumption deletes each clause that contains another. If it contains the other
// but for one complemented literal, it loses that literal (Eén and Biere). Each
// new clause is tried on the others, before and during elimination.

func (p *simplifier) subsume() {
	for len(p.uncompared) > 0 && p.isWorking() {
		r := p.uncompared[len(p.uncompared)-1]
		p.uncompared = p.uncompared[:len(p.uncompared)-1]
		if !p.arena.is(r, deleted) {
			p.arena.set(r, compared)
			p.subsumeWith(r)
			p.settle()
		}
	}
}

func (p *simplifier) subsumeWith(r ref) {
	lits := p.arena.lits(r)
	rarest := lits[0].Var()
	for _, l := range lits[1:] {
		if p.occurrencesOf(l.Var()) < p.occurrencesOf(rarest) {
			rarest = l.Var()
		}
	}
	p.meter.Spend(10 + 4*len(lits))
	if p.occurrencesOf(rarest) > *maxComparisons {
		return
	}
	signature := signatureOf(lits)
	p.setMarks(lits, true)
	for _, l := range [...]literal{rarest.Pos(), rarest.Neg()} {
		p.meter.Spend(len(p.occurrences[l]) / 2)
		for _, other := range p.occurrences[l] {
			if signature&^other.signature == 0 && other.ref != r && !p.arena.is(other.ref, deleted) {
				p.compare(r, len(lits), other.ref)
			}
		}
	}
	p.setMarks(lits, false)
}

func (p *simplifier) occurrencesOf(v variable) int {
	return int(p.counts[v.Pos()]) + int(p.counts[v.Neg()])
}

// compare tries the marked clause, of the given size, on another.
func (p *simplifier) compare(marked ref, size int, other ref) {
	lits := p.arena.lits(other)
	p.meter.Spend(4 + len(lits))
	shared, opposed := 0, literal(0)
	for _, l := range lits {
		if p.isMarked[l] {
			shared++
		} else if p.isMarked[l.Not()] {
			opposed = l
		}
	}
	if shared == size {
		p.remove(other)
	} else if shared == size-1 && opposed != 0 {
		p.strengthen(other, marked, opposed)
	}
}
