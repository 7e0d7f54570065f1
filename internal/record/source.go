package record

import (
	"bytes"
	"context"
	"fmt"

	"github.com/qpipe/qpipe/emit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/parse"
)

// Source returns the pipe's first formula. A record of version 1 may lack it,
// and then it is nil.
func (h *History) Source(ctx context.Context) (formula.Formula, error) {
	if len(h.source) == 0 {
		return nil, nil
	}
	return parse.Read(ctx, bytes.NewReader(h.source), parse.Options{Name: "the record's source"})
}

// isStrict reports whether f is written as it is. QDIMACS has no settled
// formula and no innermost universal block.
func isStrict(f formula.Formula) bool {
	cnf, isCNF := f.(*formula.CNF)
	return !isCNF || cnf.Settled() == formula.Unknown && cnf.Prefix[len(cnf.Prefix)-1].Quantifier == formula.Exists
}

// exactText spells f with no variable added or left out, so that a strategy for
// the text is one for f. Only our own reader has to accept it.
func exactText(f formula.Formula) ([]byte, error) {
	var text bytes.Buffer
	if isStrict(f) {
		err := emit.Write(&text, f)
		return text.Bytes(), err
	}
	var highest uint32
	for _, block := range f.Head().Prefix {
		text.WriteByte("ea"[block.Quantifier])
		for _, v := range block.Vars {
			highest = max(highest, f.Head().Names.Number(v))
			text.WriteString(" " + f.LitName(v.Pos()))
		}
		text.WriteString(" 0\n")
	}
	for clause := range f.(*formula.CNF).Clauses.All() {
		for _, l := range clause {
			text.WriteString(f.LitName(l) + " ")
		}
		text.WriteString("0\n")
	}
	return fmt.Appendf(nil, "p cnf %d %d\n%s", highest, f.Size(), &text), nil
}
