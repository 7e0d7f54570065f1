package cluster

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"io"
	"path"
	"path/filepath"
	"runtime"
	"slices"

	"github.com/sourcegraph/conc/pool"

	"github.com/qpipe/qpipe/emit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/naming"
	"github.com/qpipe/qpipe/internal/base/process"
	"github.com/qpipe/qpipe/internal/files"
)

// cut grows a tree for a prenex formula, and writes its parts into a directory under
// the names that stem gives them. The nodes' moves list only the outermost variables.
func cut(ctx context.Context, f formula.Formula, parts int, outermost nameSet, dir string, stem func(i, of int) string) (l layout, _ error) {
	extension := ".qdimacs"
	if _, isCircuit := f.(*formula.Circuit); isCircuit {
		extension = ".qcir"
	}
	root, err := process.Await(ctx, func() (*cube, error) { return growTree(ctx, f, parts) })
	if err != nil {
		return l, err
	}
	leaves := l.addTree(f, outermost, root)
	l.Parts = make([]part, len(leaves))
	writers := pool.New().WithMaxGoroutines(min(runtime.GOMAXPROCS(0), *mostWriters)).WithContext(ctx).WithCancelOnError().WithFirstError()
	for i, leaf := range leaves {
		l.Parts[i].File = path.Join(partsDir, stem(i+1, len(leaves))+extension)
		writers.Go(func(ctx context.Context) error { return l.Parts[i].write(ctx, dir, f, leaf) })
	}
	return l, writers.Wait()
}

func (p *part) write(ctx context.Context, dir string, f formula.Formula, leaf *cube) error {
	hash := sha256.New()
	err := files.Write(ctx, filepath.Join(dir, p.File), func(w io.Writer) error {
		return emit.Write(io.MultiWriter(w, hash), restrict(f, leaf.path()))
	})
	if err == nil {
		p.Checksum = digest(hex.EncodeToString(hash.Sum(nil)))
	}
	return err
}

// addTree copies the cubes into l.Tree, and returns its open leaves in the order of their parts.
func (l *layout) addTree(f formula.Formula, outermost nameSet, root *cube) (leaves []*cube) {
	index, depths := map[*cube]int{}, f.Head().Prefix.Depths(f.Head().MaxVar)
	for cubes := []*cube{root}; len(l.Tree) < len(cubes); {
		c, n := cubes[len(l.Tree)], node{}
		for _, lit := range c.lits {
			if depths[lit.Var()] > 0 && outermost.has(f.LitName(lit)) {
				n.Move = append(n.Move, f.LitName(lit))
			}
		}
		switch {
		case c.isOpen():
			leaves, index[c] = append(leaves, c), len(l.Tree)
		case c.verdict != formula.Unknown:
			n.Verdict = verdict(c.verdict.String())
		default:
			n.Player, n.Branch = player(c.player.String()), naming.Escape(f.LitName(c.children[0].lits[0]))
			n.Children, cubes = []int{len(cubes), len(cubes) + 1}, append(cubes, c.children...)
		}
		l.Tree = append(l.Tree, n)
	}
	slices.SortFunc(leaves, byLastChoices)
	for i, leaf := range leaves {
		l.Tree[index[leaf]].Part = i + 1
	}
	return leaves
}

// byLastChoices orders leaves by their choices, from the last to the first. Jobs that run at the
// same time then lie far apart, where one rarely makes the other needless.
func byLastChoices(a, b *cube) int {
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
