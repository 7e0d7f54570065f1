// Package preprocess simplifies formulas and keeps their truth value.
//
// Each technique is a row in one table of passes. A [Record] of the changes
// turns a winning first move or strategy of the simplified formula into one of
// the input.
package preprocess

import (
	"context"
	"fmt"
	"slices"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic/henkin"
	"github.com/qpipe/qpipe/internal/record"
)

// Options control [Run]. The zero value asks for the default simplification.
type Options struct {
	// Passes names the passes to run, once each and in this order. If it is
	// empty, the default passes repeat until they stop paying.
	Passes []string
	// Without names passes to leave out of the default.
	Without []string
	// Freeze lists variables that no pass may assign, eliminate, expand, move or
	// rely on flipping. If they are outermost, the result agrees with the input
	// under each of their assignments.
	Freeze []formula.Var
	// PartialMove allows the expansion of outermost variables. Their winning
	// values are then lost, and [Record.Restore] leaves them out.
	PartialMove bool
	// Strategy records what [Record.RestoreStrategy] needs. It changes nothing
	// in the result.
	Strategy bool
	// Compact asks for a small result. If the default leaves more than three quarters
	// of the input's literals, it runs again without the steps that add literals.
	Compact bool
	Prenex  circuit.PrenexOptions

	noGrowth bool
	sets     *henkin.Prefix
}

// Result is a simplified formula.
type Result struct {
	// Formula uses the variables of the input, and may add others.
	Formula formula.Formula
	Record  *Record
	// Counts has an entry for each pass that ran.
	Counts []Count
}

// Count is the number of changes that a pass made.
type Count struct {
	Pass    string
	Changes int
}

// Run simplifies f into a formula of the same kind. A circuit is first brought
// into prenex form.
func Run(ctx context.Context, f formula.Formula, options Options) (Result, error) {
	if err := f.Validate(); err != nil {
		return Result{}, err
	}
	for _, v := range options.Freeze {
		if v == 0 || v > f.Head().MaxVar {
			return Result{}, fmt.Errorf("cannot freeze %d: the formula has no such variable", v)
		}
	}
	r, err := newRunner(f, options)
	if err != nil {
		return Result{}, err
	}
	if f, err = circuit.EnsurePrenex(ctx, f, options.Prenex); err != nil {
		return Result{}, err
	}
	r.load(ctx, f, options)
	size := r.Literals()
	r.run()
	if ctx.Err() != nil {
		return Result{}, ctx.Err()
	}
	simplified, stage := r.Finish()
	if options.Compact && r.isDefault && !options.noGrowth && simplified.Settled() == formula.Unknown && 4*r.Literals() > 3*size && r.hasChanged("expand", "eliminate") {
		options.Without, options.noGrowth = append(slices.Clip(options.Without), "expand"), true
		return Run(ctx, f, options)
	}
	return Result{simplified, &Record{f, simplified, stage}, r.counts}, nil
}

// Reconstruct is [circuit.Reconstruct] as a simplification with a record.
func Reconstruct(ctx context.Context, f *formula.CNF) (Result, error) {
	found, err := circuit.Reconstruct(ctx, f)
	if err != nil {
		return Result{}, err
	}
	stage := record.Stage{Outermost: f.Prefix.Outermost(), MaxVar: found.Circuit.MaxVar, Repairs: found.Repairs}
	stage.Scripts = record.Scripts{formula.Exists: {IsKept: true, Repairs: found.Definitions}, formula.Forall: {IsKept: true}}
	return Result{found.Circuit, &Record{f, found.Circuit, stage}, gateCounts(found)}, nil
}

func gateCounts(found circuit.Reconstruction) []Count {
	return []Count{{"patterns", found.Patterns}, {"forced", found.Forced}, {"one-sided", found.OneSided}}
}
