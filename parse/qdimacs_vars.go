package parse

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
)

// assemble builds the formula from what the reader collected.
func (r *qdimacsReader) assemble() (*formula.CNF, error) {
	lits := r.lits.items()
	f := &formula.CNF{Clauses: formula.ClausesOf(lits, r.ends.items()[:r.count])}
	f.MaxVar = r.highest.Var()
	shown := r.shownNumbers()
	f.DeclaredVars = max(r.declaredVars, int64(f.MaxVar))
	// Sparse numbers would make each slice that is indexed by variable far larger than the formula.
	if int64(f.MaxVar) > 2*int64(len(lits)+len(r.bindings))+1024 {
		f.Names.Numbers = r.renumber(lits)
		f.MaxVar = formula.Var(len(f.Names.Numbers) - 1)
	}

	blockOf := make([]blockID, f.MaxVar+1)
	for _, b := range r.bindings {
		switch block, known := nextBlock(f.Prefix, b.quantifier), blockOf[b.number]; {
		case known == noBlock && b.hasOwnSet:
			blockOf[b.number] = ownBlock
		case known == noBlock:
			blockOf[b.number] = block
			f.Prefix = f.Prefix.Append(b.quantifier, b.number)
		case known != block || b.hasOwnSet:
			return nil, r.errorAt(b.line, inTwoBlocks, f.Names.Number(b.number))
		}
	}

	var free []formula.Var
	for _, l := range lits {
		if blockOf[l.Var()] == noBlock {
			blockOf[l.Var()] = freeBlock
			free = append(free, l.Var())
		}
	}
	slices.Sort(free)
	// In plain DIMACS all variables lack a quantifier, so none counts as free.
	if len(r.bindings) > 0 {
		f.Free = free
	}
	f.Prefix = bindFree(free, r.bindDependent(f.Prefix))
	setShown(&f.Header, shown, blockOf)
	return f, nil
}

// nextBlock returns the block that a variable of q joins. Adjacent like blocks are
// one block, so a variable may recur within them.
func nextBlock(prefix formula.Prefix, q formula.Quantifier) blockID {
	if len(prefix) > 0 && prefix[len(prefix)-1].Quantifier == q {
		return blockID(len(prefix))
	}
	return blockID(len(prefix) + 1)
}

func bindFree(free []formula.Var, prefix formula.Prefix) formula.Prefix {
	return formula.Prefix{{Quantifier: formula.Exists, Vars: free}}.Concat(prefix)
}

// renumber closes the gaps between variable numbers, keeping their order, and
// returns the old number of each new variable.
func (r *qdimacsReader) renumber(lits []formula.Lit) []uint32 {
	numbers := make([]uint32, 1, 1+len(lits)+len(r.bindings))
	r.mapVars(lits, func(number formula.Var) formula.Var {
		numbers = append(numbers, uint32(number))
		return number
	})
	slices.Sort(numbers)
	numbers = slices.Clone(slices.Compact(numbers))
	r.mapVars(lits, func(number formula.Var) formula.Var {
		v, _ := slices.BinarySearch(numbers, uint32(number))
		return formula.Var(v)
	})
	return numbers
}

// mapVars replaces each variable that has been read by its image.
func (r *qdimacsReader) mapVars(lits []formula.Lit, image func(formula.Var) formula.Var) {
	for i, l := range lits {
		lits[i] = image(l.Var()).Pos().NotIf(l.Negated())
	}
	for i, b := range r.bindings {
		r.bindings[i].number = image(b.number)
	}
	for i, n := range r.dependencySets {
		r.dependencySets[i].Var = image(n.Var)
		for at, x := range n.On {
			n.On[at] = image(x)
		}
	}
}
