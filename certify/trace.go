package certify

import (
	"cmp"
	"context"
	"io"
	"slices"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/proof/qres"
	"github.com/qpipe/qpipe/parse"
)

// trace is a QRP file in memory, in the formula's variables.
type trace struct {
	steps   qres.Proof
	verdict formula.Verdict
	// root is the last empty step, or else the last step.
	root qres.Step
	// stretches map the file's numbers to steps. Most traces have few gaps.
	stretches []stretch
	lastID    uint32
}

// stretch is the first of some steps whose numbers in the file count up by one.
type stretch struct {
	id   uint32
	step qres.Step
}

func readTrace(ctx context.Context, a *axioms, qrp io.Reader, options parse.Options) (*trace, error) {
	t, variableOf := new(trace), a.numbering()
	var premises []qres.Step
	header, err := parse.QRP(ctx, qrp, options, func(step parse.Step) error {
		for i, l := range step.Lits {
			v := variableOf(l.Var())
			if v == 0 {
				return flawf(ErrProof, "step %d: the formula has no variable %d", step.ID, l.Var())
			}
			step.Lits[i] = v.Pos().NotIf(l.Negated())
		}
		premises = premises[:0]
		for _, id := range step.Antecedents {
			premises = append(premises, t.stepOf(id))
			if premises[len(premises)-1] == 0 {
				return flawf(ErrProof, "step %d: its premise %d is no earlier step", step.ID, id)
			}
		}
		return t.add(step, premises)
	})
	if err != nil {
		return nil, err
	}
	if t.steps.Len() == 0 {
		return nil, flawf(ErrProof, "it has no steps")
	}
	depths := a.Prefix.Depths(a.MaxVar)
	for _, block := range header.Prefix {
		for _, number := range block.Vars {
			if depth := depths[variableOf(number)]; depth != 0 && depth.Quantifier() != block.Quantifier {
				return nil, flawf(ErrProof, "it is for another formula, in which variable %d is %s", number, adjective(block.Quantifier))
			}
		}
	}
	t.verdict, t.root = header.Verdict, cmp.Or(t.root, qres.Step(t.steps.Len()))
	return t, nil
}

func (t *trace) add(step parse.Step, premises []qres.Step) error {
	if step.ID <= t.lastID {
		return flawf(ErrProof, "step %d comes after step %d, but the numbers must rise", step.ID, t.lastID)
	}
	added := t.steps.Add(step.Lits, premises...)
	if step.ID > t.lastID+1 || added == 1 {
		t.stretches = append(t.stretches, stretch{step.ID, added})
	}
	t.lastID = step.ID
	if len(step.Lits) == 0 {
		t.root = added
	}
	return nil
}

// stepOf returns 0 for a number that no step so far has.
func (t *trace) stepOf(id uint32) qres.Step {
	next, found := slices.BinarySearchFunc(t.stretches, id, func(s stretch, id uint32) int { return cmp.Compare(s.id, id) })
	if found {
		return t.stretches[next].step
	}
	if next == 0 || id > t.lastID {
		return 0
	}
	step := t.stretches[next-1].step + qres.Step(id-t.stretches[next-1].id)
	if next < len(t.stretches) && step >= t.stretches[next].step {
		return 0
	}
	return step
}

func (t *trace) idOf(step qres.Step) uint32 {
	at, found := slices.BinarySearchFunc(t.stretches, step, func(s stretch, step qres.Step) int { return cmp.Compare(s.step, step) })
	if !found {
		at--
	}
	return t.stretches[at].id + uint32(step-t.stretches[at].step)
}
