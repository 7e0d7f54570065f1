package qcdcl

import (
	"context"
	"errors"
	"fmt"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/proof/qres"
)

// Strategy implements [engine.Engine].
func (s *Solver) Strategy(ctx context.Context) (logic.Functions, error) {
	fs, err := s.functions(ctx)
	if err != nil {
		return fs, err
	}
	source := &s.source
	if c, isCircuit := source.given.(*formula.Circuit); isCircuit {
		return fs.WithoutTwins(c), nil
	}
	if source.record == nil {
		return fs, nil
	}
	restored, err := source.record.RestoreStrategy(ctx, fs.Closed(source.searched).Export(source.searched))
	if err != nil {
		return fs, err
	}
	return logic.Import(restored, source.given)
}

// functions returns the winner's strategy for the problem. A function reads earlier
// variables of both players.
func (s *Solver) functions(ctx context.Context) (logic.Functions, error) {
	proof, models := s.conclusiveProof()
	refutation, err := qres.Check(ctx, proof, qres.Step(proof.Len()), s.rules())
	if _, isFlaw := errors.AsType[*qres.Flaw](err); isFlaw {
		err = fmt.Errorf("the proof of the search is wrong, which is a bug in qpipe: %w", err)
	}
	if err != nil {
		return logic.Functions{}, err
	}
	return refutation.Functions, s.addExtensions(ctx, refutation.Functions, models)
}

// conclusiveProof returns the steps that the verdict rests on, and the models
// among them.
func (s *Solver) conclusiveProof() (proof *qres.Proof, models []entry) {
	j := &s.tracer.journal
	proof = new(qres.Proof)
	renumbered := make([]qres.Step, len(j.places)+1)
	var lits []formula.Lit
	var premises []qres.Step
	for _, number := range j.cone(entry.premises, s.tracer.conclusion) {
		e := j.at(number)
		lits, premises = lits[:0], premises[:0]
		for _, l := range e.lits {
			lits = append(lits, s.export(literal(l)))
		}
		for _, premise := range e.premises() {
			premises = append(premises, renumbered[premise])
		}
		renumbered[number] = proof.Add(lits, premises...)
		if len(e.extra) > 0 {
			models = append(models, e)
		}
	}
	return proof, models
}

func (s *Solver) rules() qres.Rules {
	depths := make([]formula.Depth, len(s.internal))
	for v, external := range s.external {
		depths[external] = s.depth[v]
	}
	rules := qres.Rules{Prefix: formula.PrefixOf(depths), MaxVar: formula.Var(len(depths) - 1), Winner: logic.Winner(s.verdict)}
	if paths := s.config.Schemes[rules.Winner.Opponent()].Paths; paths != nil {
		rules.Depends = paths.Depends
	}
	return rules
}
