package cluster

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/emit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/process"
	"github.com/qpipe/qpipe/internal/files"
	"github.com/qpipe/qpipe/internal/logic/scoping"
	"github.com/qpipe/qpipe/internal/record"
)

// Options control [Split].
type Options struct {
	// Parts is how many parts to write, at least 1. There are fewer if look-ahead
	// settles so many branches that it cannot make up for them.
	Parts  int
	Prenex circuit.PrenexOptions

	// Budget is how long [Directory.Work] searches a part before it splits that again.
	// With 0, it never does.
	Budget time.Duration
	// Strategies has each job store its strategy. [Directory.Join] then need not solve
	// the parts again for [JoinOptions.Strategy].
	Strategies bool

	// The other fields only shape the job lines and the Slurm script. Program is
	// how they call qpipe, by default "qpipe".
	Program string
	// Threads defaults to 1. Timeout and Memory, in bytes, bound each job unless 0.
	Threads int
	Timeout time.Duration
	Memory  int64
}

// Split writes the parts of f into dir, with their manifest, jobs.txt for GNU
// parallel and slurm.sh for sbatch. dir must be new or empty, and stays so if
// Split fails. The same formula and options give the same parts on every run.
func Split(ctx context.Context, f formula.Formula, dir string, options Options) (*Directory, error) {
	if options.Parts < 1 {
		return nil, errors.New("the number of parts must be at least 1")
	}
	if breaksLine(options.Program) {
		return nil, fmt.Errorf("the program %q has a line break, so no list of jobs can name it", options.Program)
	}
	var text bytes.Buffer
	if err := emit.Write(&text, f); err != nil {
		return nil, err
	}
	history, err := record.Read(f)
	if err != nil {
		return nil, err
	}
	m := &manifest{
		Formula: digestOf(text.Bytes()), IsPiped: history != nil, Command: options.command(),
		Variables: max(f.Head().DeclaredVars, int64(variablesOf(f))), Size: f.Size(),
		Whole: wholeFile, Prenex: prenexing(options.Prenex), Budget: options.Budget.Seconds(), WantsStrategies: options.Strategies,
	}
	if m.IsPiped {
		m.Whole = pipedFile
	}
	d := &Directory{manifest: m}
	if d.path, err = absolute(dir); err != nil {
		return nil, err
	}
	err = createDirectory(ctx, d.path, func(draft string) error {
		if err := m.writeParts(ctx, f, text.Bytes(), draft, &options); err != nil {
			return err
		}
		return d.writeIndex(ctx, draft, text.Bytes(), &options)
	})
	if err != nil {
		return nil, err
	}
	return d, nil
}

// writeParts grows the tree and writes its parts.
func (m *manifest) writeParts(ctx context.Context, given formula.Formula, text []byte, dir string, options *Options) error {
	f, err := process.Await(ctx, func() (formula.Formula, error) { return m.prenex(ctx, given, text) })
	if err != nil {
		return err
	}
	if err := os.Mkdir(filepath.Join(dir, partsDir), 0o777); err != nil {
		return err
	}
	name := func(i, of int) string { return fmt.Sprintf("%0*d", len(strconv.Itoa(of)), i) }
	m.layout, err = cut(ctx, f, options.Parts, setOf(m.Outermost), dir, name)
	return err
}

// prenex returns the formula to cut, and records its outermost block in the manifest.
func (m *manifest) prenex(ctx context.Context, given formula.Formula, text []byte) (formula.Formula, error) {
	f, err := circuit.EnsurePrenex(ctx, given, m.Prenex.options())
	if err != nil {
		return nil, err
	}
	outermost := f.Head().Prefix.Outermost()
	if !m.IsPiped {
		outermost.Vars = scoping.Move(given, outermost.Vars)
	}
	m.Player = player(outermost.Quantifier.String())
	for _, v := range outermost.Vars {
		m.Outermost = append(m.Outermost, f.LitName(v.Pos()))
	}
	if _, isCircuit := f.(*formula.Circuit); !isCircuit {
		return f, nil
	}
	// The parts of a circuit depend on its numbering, so they come from the one that a join will read.
	if f, err = parseText(ctx, m.Whole, text); err != nil {
		return nil, err
	}
	return circuit.EnsurePrenex(ctx, f, m.Prenex.options())
}

// writeIndex writes all files but the parts into dir.
func (d *Directory) writeIndex(ctx context.Context, dir string, formulaText []byte, options *Options) error {
	manifestText, err := seal(manifestFormat, d.manifest)
	return cmp.Or(err,
		files.WriteAll(ctx, filepath.Join(dir, d.manifest.Whole), formulaText),
		os.Mkdir(filepath.Join(dir, resultsDir), 0o777),
		files.WriteAll(ctx, filepath.Join(dir, jobsFile), d.jobList()),
		files.WriteAll(ctx, filepath.Join(dir, slurmFile), d.slurmScript(options)),
		files.WriteAll(ctx, filepath.Join(dir, manifestFile), manifestText),
	)
}
