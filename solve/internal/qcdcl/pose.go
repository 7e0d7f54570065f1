package qcdcl

import (
	"cmp"
	"context"
	"fmt"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/depscheme"
	"github.com/qpipe/qpipe/emit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/engine"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/preprocess"
)

// source is what a search must know to answer for the caller's formula.
type source struct {
	// given is the caller's formula, and searched what the search has read.
	given, searched formula.Formula
	// record undoes the blocked clause elimination before the search, if any.
	record *preprocess.Record
	// proof is nil unless a proof is being written.
	proof    *emit.QRP
	proofErr error
}

// New is an [engine.Constructor]. A circuit must be as [circuit.Prenex] leaves it.
func New(ctx context.Context, f formula.Formula, asked engine.Config) (engine.Engine, error) {
	from := source{given: f, searched: f}
	config := Config{PrefixOrder: asked.Mode.PrefixOrder, VerdictOnly: asked.VerdictOnly, Strategy: asked.Strategy}
	var problem Problem
	var err error
	if c, isCircuit := f.(*formula.Circuit); isCircuit {
		problem = poseCircuit(c, asked, &config)
	} else if problem, err = from.poseClauses(ctx, asked.Mode, &config); err != nil {
		return nil, err
	}
	if asked.Proof != nil {
		head := &formula.Header{MaxVar: problem.MaxVar, Prefix: problem.Prefix, Names: f.Head().Names.Extend(problem.MaxVar)}
		from.proof = emit.NewQRP(asked.Proof, head, problem.Clauses.Len())
		config.Trace = from.proof
	}
	s, err := Load(ctx, problem, config)
	if err != nil {
		return nil, err
	}
	s.source = from
	if asked.Team != nil {
		s.join(asked.Team, asked.Worker)
	}
	return s, nil
}

// poseClauses gives a scheme to clauses only, as there is no proof for terms
// with long-distance resolution. Terms and decisions get the standard scheme's
// benefit through a prefix that it has reordered.
func (s *source) poseClauses(ctx context.Context, mode engine.Mode, config *Config) (Problem, error) {
	if mode.Blocking != engine.NoBlocking {
		passes := []string{"reduce", "units", "qbce"}
		unblocked, err := preprocess.Run(ctx, s.given, preprocess.Options{Passes: passes, Strategy: config.Strategy})
		if err != nil {
			return Problem{}, err
		}
		s.searched, s.record = unblocked.Formula, unblocked.Record
	}
	config.Blocking, config.PureLiterals = mode.Blocking, mode.PureLiterals

	f := s.searched.(*formula.CNF)
	problem := Problem{MaxVar: f.MaxVar, Prefix: f.Prefix, Clauses: &f.Clauses}
	config.Schemes[formula.Exists] = schemeOf(f, mode.Scheme)
	if standard := config.Schemes[formula.Exists].Standard; standard != nil {
		problem.Prefix = standard.Reorder()
	}
	return problem, nil
}

// poseCircuit gives a scheme to both players: the negated terms are the clauses
// of the circuit's negation. A proof of terms in QRP has no scheme, though.
func poseCircuit(c *formula.Circuit, asked engine.Config, config *Config) Problem {
	d := circuit.ToDual(c)
	head := formula.Header{MaxVar: d.MaxVar, Prefix: d.Prefix}
	config.Schemes[formula.Exists] = schemeOf(&formula.CNF{Header: head, Clauses: d.Clauses}, asked.Mode.Scheme)
	if asked.Proof == nil {
		head.Prefix = logic.SwapPlayers(d.Prefix)
		config.Schemes[formula.Forall] = schemeOf(&formula.CNF{Header: head, Clauses: d.NegatedTerms}, asked.Mode.Scheme)
	}
	return Problem{MaxVar: d.MaxVar, Prefix: d.Prefix, Clauses: &d.Clauses, NegatedTerms: &d.NegatedTerms}
}

func schemeOf(f *formula.CNF, scheme engine.Scheme) Scheme {
	switch scheme {
	case engine.StandardScheme:
		return Scheme{Standard: depscheme.NewStandard(f, depscheme.Options{})}
	case engine.ResolutionPathScheme:
		return Scheme{Paths: depscheme.NewResolutionPaths(f, depscheme.Options{}), SearchCost: int64(len(f.Clauses.Lits()))}
	case engine.PureScheme:
		return Scheme{Paths: depscheme.NewPaths(f, depscheme.UniversalPure, depscheme.Options{}), SearchCost: 2 * int64(len(f.Clauses.Lits()))}
	default:
		return Scheme{}
	}
}

// flushProof writes out the steps so far, and the result line once there is a verdict.
func (s *Solver) flushProof() {
	if from := &s.source; from.proof != nil {
		from.proofErr = from.proof.End(s.verdict)
		if s.verdict != formula.Unknown {
			from.proof = nil
		}
	}
}

// Err reports why the evidence is incomplete. The search cannot go on then.
func (s *Solver) Err() error {
	if err := cmp.Or(s.tracer.err, s.source.proofErr); err != nil {
		return fmt.Errorf("recording the proof: %w", err)
	}
	return nil
}
