package parse

import (
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/files"
)

// These checks need the whole file: was it cut, and does its header tell the truth?

func (r *qdimacsReader) finish() (formula.Formula, error) {
	if r.headerLine == 0 && r.lastLine == 0 && len(r.bindings) == 0 {
		return nil, r.errorf("empty input: there is no formula")
	}
	r.count = r.ends.len()
	if r.isInTrailer() {
		r.count = r.trailer.clauses
	}
	if flaw := r.missingZero(); flaw != nil {
		return nil, flaw
	}
	if flaw := r.signOfCut(); flaw != nil {
		if err := r.tolerate(flaw); err != nil {
			return nil, err
		}
		if r.finished < r.lits.len() {
			r.endClause()
			r.count++
		}
	}
	f, err := r.assemble()
	if err != nil {
		return nil, err
	}
	r.checkHeader()
	return f, nil
}

// missingZero finds a statement that lacks its 0, and so has merged with the next clause.
// Even a lenient reader refuses that, as it would decide another formula.
func (r *qdimacsReader) missingZero() *Error {
	switch missing := r.declaredClauses - int64(r.count); {
	case r.openBlock > 0 && (missing > 0 || missing < 0 && r.bindsTwice()):
		return r.errorAt(r.openBlock, blockWithoutZero+" on its line, and seems to have swallowed a clause")
	case missing > 0 && missing == int64(r.openClauses) && r.finished == r.lits.len():
		return r.errorAt(r.firstOpenClause, "the clause does not end with 0 on its line, and the header counts %d more than there are", missing)
	}
	return nil
}

// bindsTwice reports whether the rest of the open block repeats a variable.
func (r *qdimacsReader) bindsTwice() bool {
	isBound := map[formula.Var]bool{}
	return slices.ContainsFunc(r.bindings, func(b binding) bool {
		isRepeated := isBound[b.number] && b.line > r.openBlock
		isBound[b.number] = true
		return isRepeated
	})
}

func (r *qdimacsReader) signOfCut() *Error {
	line := max(r.lastLine, r.headerLine, 1)
	switch found := int64(r.count); {
	case r.finished < r.lits.len():
		return r.errorAt(line, "an unfinished last clause, without its closing 0")
	case found < r.declaredClauses:
		return r.errorAt(line, "%w: found %d, the header says %d", files.ErrShortCount, found, r.declaredClauses)
	case found == 0 && r.declaredClauses == undeclared:
		return r.errorAt(line, "no clause, and no header that declares none")
	}
	return nil
}

func (r *qdimacsReader) checkHeader() {
	if r.headerLine == 0 {
		r.warn(r.errorAt(1, "there is no \"p cnf\" header"))
		return
	}
	if r.declaredClauses == undeclared {
		r.warn(r.errorAt(r.headerLine, "the header lacks a count"))
		return
	}
	if highest := int64(r.highest.Var()); highest > r.declaredVars {
		r.warn(r.errorAt(r.headerLine, "more variables than declared: found variable %d, the header says %d", highest, r.declaredVars))
	}
	if found := int64(r.count); found > r.declaredClauses {
		r.warn(r.errorAt(r.headerLine, "more clauses than declared: found %d, the header says %d", found, r.declaredClauses))
	}
}
