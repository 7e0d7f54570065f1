package solve

import (
	"context"
	"slices"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/depscheme"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/preprocess"
	"github.com/qpipe/qpipe/solve/internal/qcdcl"
)

// search adapts the QCDCL engine.
type search struct {
	*qcdcl.Solver
	// record undoes the blocked clause elimination before the search, if any.
	record *preprocess.Record
}

func newSearch(ctx context.Context, f formula.Formula, options Options) (engine, error) {
	options, _ = options.Certifiable()
	config := qcdcl.Config{
		PrefixOrder: options.Dependencies == Trivial || options.Dependencies == Standard,
		VerdictOnly: options.VerdictOnly,
		Frantic:     options.frantic,
	}
	if c, isCircuit := f.(*formula.Circuit); isCircuit {
		solver, err := searchCircuit(c, options.Dependencies, config)
		return search{Solver: solver}, err
	}
	var record *preprocess.Record
	if options.QBCE != QBCEOff {
		unblocked, err := preprocess.Run(ctx, f, preprocess.Options{Passes: []string{"reduce", "units", "qbce"}})
		if err != nil {
			return nil, err
		}
		f, record, config.Blocking = unblocked.Formula, unblocked.Record, qcdcl.RootBlocking
	}
	if options.QBCE == QBCEDynamic {
		config.Blocking = qcdcl.DynamicBlocking
	}
	config.PureLiterals = options.Dependencies == Standard || options.pureLiterals
	solver, err := searchClauses(f.(*formula.CNF), options.Dependencies, config)
	return search{solver, record}, err
}

// searchClauses gives a scheme to clauses only, as there is no proof for terms
// with long-distance resolution. Terms and decisions get the standard scheme's
// benefit through a prefix that it has reordered.
func searchClauses(f *formula.CNF, mode Dependencies, config qcdcl.Config) (*qcdcl.Solver, error) {
	problem := qcdcl.Problem{MaxVar: f.MaxVar, Prefix: f.Prefix, Clauses: &f.Clauses}
	config.Schemes[formula.Exists] = schemeOf(f, mode)
	if standard := config.Schemes[formula.Exists].Standard; standard != nil {
		problem.Prefix = standard.Reorder()
	}
	return qcdcl.New(problem, config)
}

// searchCircuit gives a scheme to both players: the negated terms are the
// clauses of the circuit's negation.
func searchCircuit(c *formula.Circuit, mode Dependencies, config qcdcl.Config) (*qcdcl.Solver, error) {
	d := circuit.ToDual(c)
	flipped := slices.Clone(d.Prefix)
	for i := range flipped {
		flipped[i].Quantifier = flipped[i].Quantifier.Opponent()
	}
	config.Schemes = [2]qcdcl.Scheme{
		schemeOf(&formula.CNF{Header: formula.Header{MaxVar: d.MaxVar, Prefix: d.Prefix}, Clauses: d.Clauses}, mode),
		schemeOf(&formula.CNF{Header: formula.Header{MaxVar: d.MaxVar, Prefix: flipped}, Clauses: d.NegatedTerms}, mode),
	}
	return qcdcl.New(qcdcl.Problem{MaxVar: d.MaxVar, Prefix: d.Prefix, Clauses: &d.Clauses, NegatedTerms: &d.NegatedTerms}, config)
}

func schemeOf(f *formula.CNF, mode Dependencies) qcdcl.Scheme {
	switch mode {
	case Standard:
		return qcdcl.Scheme{Standard: depscheme.NewStandard(f, depscheme.Options{})}
	case LearnRRS:
		return qcdcl.Scheme{Paths: depscheme.NewResolutionPaths(f, depscheme.Options{}), SearchCost: int64(len(f.Clauses.Lits()))}
	default:
		return qcdcl.Scheme{}
	}
}

func (s search) winning(verdict formula.Verdict) []formula.Lit {
	if s.record == nil {
		return s.Winning()
	}
	return s.record.Restore(verdict, s.Winning())
}

func (s search) stats() Stats {
	counts := s.Stats()
	return Stats{
		Steps: counts.Steps, Bytes: counts.Bytes,
		Decisions: counts.Decisions, Propagations: counts.Propagations, Restarts: counts.Restarts,
		Clauses: counts.Learned[formula.Exists], Terms: counts.Learned[formula.Forall], Dependencies: counts.Dependencies,
	}
}

func (search) close() {}
