package cluster

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"time"

	"github.com/sourcegraph/conc/pool"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/emit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/labels"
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
	}
	d := &Directory{manifest: m}
	if d.path, err = absolute(dir); err != nil {
		return nil, err
	}
	err = createDirectory(d.path, func(draft string) error {
		if err := m.cut(ctx, f, draft, &options); err != nil {
			return err
		}
		return d.describe(ctx, draft, text.Bytes(), &options)
	})
	if err != nil {
		return nil, err
	}
	return d, nil
}

// cut grows the tree and writes its parts.
func (m *manifest) cut(ctx context.Context, given formula.Formula, dir string, options *Options) error {
	f, err := circuit.EnsurePrenex(ctx, given, options.Prenex)
	if err != nil {
		return err
	}
	outermost := f.Head().Prefix.Outermost()
	if !m.IsPiped {
		outermost.Vars = scoping.Move(given, outermost.Vars)
	}
	extension := "qdimacs"
	if _, isCircuit := f.(*formula.Circuit); isCircuit {
		extension = "qcir"
	}
	root, err := growTree(ctx, f, options.Parts)
	if err != nil {
		return err
	}
	leaves := m.plant(f, outermost, root)
	if err := os.Mkdir(filepath.Join(dir, partsDir), 0o777); err != nil {
		return err
	}
	m.Parts = make([]part, len(leaves))
	const mostWriters = 4 // each holds a copy of the formula
	writers := pool.New().WithMaxGoroutines(min(runtime.GOMAXPROCS(0), mostWriters)).WithContext(ctx).WithCancelOnError().WithFirstError()
	for i, leaf := range leaves {
		m.Parts[i].File = fmt.Sprintf("%s/%0*d.%s", partsDir, len(strconv.Itoa(len(leaves))), i+1, extension)
		writers.Go(func(ctx context.Context) error {
			if err := ctx.Err(); err != nil {
				return err
			}
			return m.Parts[i].write(ctx, dir, restrict(f, leaf.path()))
		})
	}
	return writers.Wait()
}

func (p *part) write(ctx context.Context, dir string, f formula.Formula) error {
	hash := sha256.New()
	err := files.Write(ctx, filepath.Join(dir, p.File), func(w io.Writer) error { return emit.Write(io.MultiWriter(w, hash), f) })
	if err == nil {
		p.Checksum = digest(hex.EncodeToString(hash.Sum(nil)))
	}
	return err
}

// plant enters the tree, and returns its open leaves in the order of their parts.
func (m *manifest) plant(f formula.Formula, outermost formula.Block, root *cube) (leaves []*cube) {
	m.Player = player(outermost.Quantifier.String())
	isOutermost := make([]bool, f.Head().MaxVar+1)
	for _, v := range outermost.Vars {
		m.Outermost, isOutermost[v] = append(m.Outermost, f.LitName(v.Pos())), true
	}
	index := map[*cube]int{}
	for cubes := []*cube{root}; len(m.Tree) < len(cubes); {
		c, n := cubes[len(m.Tree)], node{}
		for _, l := range c.lits {
			if isOutermost[l.Var()] {
				n.Move = append(n.Move, f.LitName(l))
			}
		}
		switch {
		case c.isOpen():
			leaves, index[c] = append(leaves, c), len(m.Tree)
		case c.verdict != formula.Unknown:
			n.Verdict = verdict(c.verdict.String())
		default:
			n.Player, n.Branch = player(c.player.String()), labels.Escape(f.LitName(c.children[0].lits[0]))
			n.Children, cubes = []int{len(cubes), len(cubes) + 1}, append(cubes, c.children...)
		}
		m.Tree = append(m.Tree, n)
	}
	slices.SortFunc(leaves, apartFirst)
	for i, leaf := range leaves {
		m.Tree[index[leaf]].Part = i + 1
	}
	return leaves
}

// apartFirst orders leaves by their choices, read upwards. Jobs that run at the
// same time then lie far apart, where one rarely makes the other needless.
func apartFirst(a, b *cube) int {
	for a != b {
		depth := max(a.depth, b.depth)
		var turnsA, turnsB int
		if a.depth == depth {
			a, turnsA = a.parent, slices.Index(a.parent.children, a)
		}
		if b.depth == depth {
			b, turnsB = b.parent, slices.Index(b.parent.children, b)
		}
		if turnsA != turnsB {
			return turnsA - turnsB
		}
	}
	return 0
}

// describe writes all files but the parts into dir.
func (d *Directory) describe(ctx context.Context, dir string, formulaText []byte, options *Options) error {
	manifestText, err := seal(manifestFormat, d.manifest)
	if err == nil && d.manifest.IsPiped {
		err = files.WriteAll(ctx, filepath.Join(dir, pipedFile), formulaText)
	}
	return cmp.Or(err,
		os.Mkdir(filepath.Join(dir, resultsDir), 0o777),
		files.WriteAll(ctx, filepath.Join(dir, jobsFile), d.jobList()),
		files.WriteAll(ctx, filepath.Join(dir, slurmFile), d.slurmScript(options)),
		files.WriteAll(ctx, filepath.Join(dir, manifestFile), manifestText),
	)
}
