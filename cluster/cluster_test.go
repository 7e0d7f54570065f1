package cluster

import (
	"bytes"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/qpipe/qpipe/circuit"
	"github.com/qpipe/qpipe/emit"
	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/logic/scoping"
	"github.com/qpipe/qpipe/internal/testkit/brute"
	"github.com/qpipe/qpipe/internal/testkit/sample"
	"github.com/qpipe/qpipe/parse"
	"github.com/qpipe/qpipe/pipeline"
	"github.com/qpipe/qpipe/preprocess"
)

func split(t *testing.T, f formula.Formula, parts int) *Directory {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "work")
	_, err := Split(t.Context(), f, dir, Options{Parts: parts})
	require.NoError(t, err, "%v", sample.Text{Formula: f})
	d, err := Open(dir)
	require.NoError(t, err)
	require.LessOrEqual(t, d.Parts(), parts)
	return d
}

func join(t *testing.T, d *Directory) Answer {
	t.Helper()
	answer, err := d.Join(t.Context(), JoinOptions{})
	require.NoError(t, err)
	return answer
}

func run(t *testing.T, d *Directory, part int) Outcome {
	t.Helper()
	outcome, err := d.Run(t.Context(), part, pipeline.Options{})
	require.NoError(t, err)
	return outcome
}

func (d *Directory) task(part int) *task { return d.manifest.tasks().children()[part-1] }

func (d *Directory) resultPath(part int) string {
	return filepath.Join(d.path, d.task(part).resultFile())
}

func pendingParts(answer Answer) (parts []int) {
	for _, job := range answer.Pending {
		parts = append(parts, job.Part)
	}
	return parts
}

// conquer runs all jobs in random order, and now and then loses a result. It
// hands each answer with a verdict to check.
func conquer(t *testing.T, random *rand.Rand, d *Directory, check func(Answer)) {
	t.Helper()
	answer := join(t, d)
	for queue := random.Perm(d.Parts()); len(queue) > 0; queue = queue[1:] {
		part := queue[0] + 1
		outcome := run(t, d, part)
		require.Equal(t, slices.Contains(pendingParts(answer), part), outcome == Solved, outcome)
		if outcome == Solved && random.IntN(4) == 0 {
			require.NoError(t, os.Truncate(d.resultPath(part), random.Int64N(200)))
			queue = append(queue, part-1)
		}
		answer = join(t, d)
		require.Equal(t, answer.Verdict == formula.Unknown, len(answer.Pending) > 0)
	}
	check(answer)
	for _, i := range random.Perm(d.Parts()) {
		if os.Remove(d.resultPath(i+1)) != nil {
			continue
		}
		if answer = join(t, d); answer.Verdict == formula.Unknown {
			require.Contains(t, pendingParts(answer), i+1)
			return
		}
		check(answer)
	}
}

func prenexOf(t *testing.T, f formula.Formula) formula.Formula {
	t.Helper()
	c, isCircuit := f.(*formula.Circuit)
	if !isCircuit || c.IsPrenex() {
		return f
	}
	c, err := circuit.Prenex(t.Context(), c, circuit.PrenexOptions{})
	require.NoError(t, err)
	return c
}

// literalsOf reads a move, which lists the outermost variables in order.
func literalsOf(t *testing.T, f formula.Formula, move []string) (lits []formula.Lit) {
	t.Helper()
	vars := f.Head().Prefix.Outermost().Vars
	require.LessOrEqual(t, len(move), len(vars))
	for i, text := range move {
		lits = append(lits, vars[i].Pos().NotIf(text[0] == '-'))
		require.Equal(t, f.LitName(lits[i]), text)
	}
	return lits
}

func reread(t *testing.T, f formula.Formula) formula.Formula {
	t.Helper()
	var text bytes.Buffer
	require.NoError(t, emit.Write(&text, f))
	f, err := parse.Read(t.Context(), &text, parse.Options{})
	require.NoError(t, err)
	return f
}

// coverage counts the splits that try the hard cases.
type coverage struct{ several, deepWins int }

func (c *coverage) add(d *Directory, answer Answer) {
	if d.Parts() < 2 {
		return
	}
	c.several++
	isOpponents := func(n node) bool { return n.Player != "" && n.Player != d.manifest.Player }
	if len(answer.Move) > 0 && slices.ContainsFunc(d.manifest.Tree, isOpponents) {
		c.deepWins++
	}
}

func TestJoinAgreesWithBruteForce(t *testing.T) {
	var seen coverage
	sample.Each(t, 600, func(random *rand.Rand) {
		f := sample.Small(random)
		d, prenex := split(t, f, 1+random.IntN(6)), prenexOf(t, f)
		conquer(t, random, d, func(answer Answer) {
			require.Equal(t, brute.Verdict(f), answer.Verdict)
			move := literalsOf(t, prenex, answer.Move)
			if size := scoping.MoveSize(f); size > 0 && answer.Verdict == prenex.Head().Prefix.Outermost().Quantifier.Win() {
				require.Len(t, move, size)
				require.Equal(t, answer.Verdict, brute.Verdict(prenex, move...))
			} else {
				sample.RequireAnswer(t, prenex, answer.Verdict, move)
			}
			seen.add(d, answer)
		})
	})
	assert.Greater(t, seen.several, 30)
	assert.Positive(t, seen.deepWins)
}

// Look-ahead settles most of what brute force can reach.
func TestJoinAgreesWithSolve(t *testing.T) {
	var seen coverage
	sample.Each(t, 80, func(random *rand.Rand) {
		f := sample.MidSized(random)
		want, err := pipeline.Solve(t.Context(), f, pipeline.Options{})
		require.NoError(t, err)
		d := split(t, f, 2+random.IntN(24))
		conquer(t, random, d, func(answer Answer) {
			require.Equal(t, want.Verdict, answer.Verdict)
			require.Len(t, answer.Move, len(want.Move))
			after, err := pipeline.Solve(t.Context(), restrict(f, literalsOf(t, f, answer.Move)), pipeline.Options{})
			require.NoError(t, err)
			require.Equal(t, want.Verdict, after.Verdict, "the move loses")
			seen.add(d, answer)
		})
	})
	assert.Greater(t, seen.several, 20)
	assert.Positive(t, seen.deepWins)
}

func TestLookAheadAloneDecides(t *testing.T) {
	sample.Each(t, 3000, func(random *rand.Rand) {
		f := prenexOf(t, sample.Small(random))
		root, err := growTree(t.Context(), f, math.MaxInt)
		require.NoError(t, err)
		m := manifest{Player: player(f.Head().Prefix.Outermost().Quantifier.String())}
		for _, v := range f.Head().Prefix.Outermost().Vars {
			m.Outermost = append(m.Outermost, f.LitName(v.Pos()))
		}
		require.Empty(t, m.addTree(f, setOf(m.Outermost), root))
		whole := m.tasks()
		whole.settle()
		sample.RequireAnswer(t, f, whole.verdict(), literalsOf(t, f, m.winningMove(whole)))
	})
}

func TestJoinAnswersForTheFirstFormulaOfAPipe(t *testing.T) {
	sample.Each(t, 200, func(random *rand.Rand) {
		f := reread(t, sample.CNF(random))
		passes := [][]string{{"units"}, {"eliminate"}, {"pure", "qbce"}, {"expand"}, nil}[random.IntN(5)]
		made, err := preprocess.Run(t.Context(), f, preprocess.Options{Passes: passes, PartialMove: random.IntN(2) == 0})
		require.NoError(t, err)
		piped, err := made.ForPipe(t.Context())
		require.NoError(t, err)
		conquer(t, random, split(t, reread(t, piped), 1+random.IntN(3)), func(answer Answer) {
			sample.RequireAnswer(t, f, answer.Verdict, literalsOf(t, f, answer.Move))
		})
	})
}
