package certify

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/qpipe/qpipe/formula"
	"github.com/qpipe/qpipe/internal/base/effort"
	"github.com/qpipe/qpipe/internal/logic"
	"github.com/qpipe/qpipe/internal/schedule"
)

// The first thread searches as it would alone. The others take jobs, each with a solver of
// its own, and post what they prove: stretches of the decision lists, the hard cases, and
// then the plays under some values of the opponent's first variables.

// board is what the threads share.
type board struct {
	mu     sync.Mutex
	lemmas []lemma
	posted atomic.Int64
	// jobs is a stack.
	jobs []*job
}

// job is to show that each entry holds where the given signals do. One without entries is a
// cube: the given signals must not all hold.
type job struct {
	given, entries []formula.Lit
	// A cube that is too hard is split, and is done again once no half of it is open.
	whole *job
	open  int
}

const (
	jobConflicts  = 1000
	entriesPerJob = 64
)

func (b *board) post(l lemma) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.lemmas = append(b.lemmas, l)
	b.posted.Add(1)
}

func (b *board) change(change func()) {
	b.mu.Lock()
	defer b.mu.Unlock()
	change()
}

// take waits for a job. It returns nil once the task's context has ended.
func (s *search) take() (j *job) {
	b := s.board
	for s.within.Err() == nil {
		b.change(func() {
			if last := len(b.jobs) - 1; last >= 0 {
				j, b.jobs = b.jobs[last], b.jobs[:last]
			}
		})
		if j != nil {
			break
		}
		s.task.Await(func() (hasJobs bool) {
			b.change(func() { hasJobs = len(b.jobs) > 0 })
			return hasJobs
		})
	}
	return j
}

// Export implements [sat.Peers]. Learned clauses stay where they are.
func (*search) Export([]formula.Lit, int) {}

// HasImports implements [sat.Peers].
func (s *search) HasImports() bool {
	s.tell()
	return s.board != nil && s.board.posted.Load() > int64(s.read)
}

func (s *search) catchUp() {
	if s.board == nil {
		return
	}
	s.board.mu.Lock()
	news := s.board.lemmas[s.read:]
	s.board.mu.Unlock()
	s.read += len(news)
	for _, l := range news {
		s.add(s.encode(slices.Clone(l.clause)), l.id)
	}
}

// useThreads must come before any search.
func (s *search) useThreads(threads int) {
	if threads > 1 {
		s.threads, s.board = threads, new(board)
	}
}

// inParallel runs work on s and on its helpers, and returns the first verdict.
func (s *search) inParallel(ctx context.Context, work func(own *search) formula.Verdict) (verdict formula.Verdict) {
	if s.board == nil {
		return work(s)
	}
	var first sync.Once
	var plays logic.Simulation
	all := schedule.New(ctx, schedule.Limits{Threads: s.threads})
	run := func(ctx context.Context, task *schedule.Task, own *search) {
		own.within, own.task = ctx, task
		if found := work(own); found != formula.Unknown {
			first.Do(func() { verdict, plays = found, own.plays })
			all.Stop()
		}
	}
	// If there are fewer threads than tasks, the first search keeps half of the turns.
	all.Add(float64(s.threads-1), 0, func(ctx context.Context, task *schedule.Task) {
		s.meter.Renew(ctx)
		run(ctx, task, s)
	})
	for range s.threads - 1 {
		all.Add(1, 0, func(ctx context.Context, task *schedule.Task) { run(ctx, task, s.helper(ctx)) })
	}
	all.Finish()
	s.meter.Renew(ctx)
	if plays != nil {
		s.plays = plays
	}
	return verdict
}

func (s *search) helper(ctx context.Context) *search {
	h := searchIn(ctx, &logic.Supergates{Graph: s.Graph, Readers: s.Readers}, s.goal)
	h.inputs, h.board = s.inputs, s.board
	if s.proof != nil {
		h.prove(s.proof.shared)
	}
	return h
}

// finish goes on from tryQuickly until ctx ends. The inputs must be in the order of the play.
func (s *search) finish(ctx context.Context, lists []list) formula.Verdict {
	if s.board != nil {
		s.board.jobs = s.jobsFor(lists)
	}
	return s.inParallel(ctx, func(own *search) formula.Verdict {
		if own == s {
			return s.conclude(s.followLists(lists))
		}
		return own.conclude(own.help())
	})
}

// jobsFor puts the ends of the lists on top, as the first thread begins at their starts.
func (s *search) jobsFor(lists []list) []*job {
	jobs := []*job{{}}
	for cases := range slices.Chunk(complements(slices.Clone(s.hard)), 1+len(s.hard)/(4*s.threads)) {
		jobs = append(jobs, &job{entries: cases})
	}
	for _, own := range lists {
		for from := entriesPerJob; from < len(own.entries); from += entriesPerJob {
			jobs = append(jobs, &job{given: own.before[from : from+1], entries: own.entries[from:min(from+entriesPerJob, len(own.entries))]})
		}
	}
	return jobs
}

func (s *search) help() formula.Verdict {
	for j := s.take(); j != nil && !s.meter.Spent(); j = s.take() {
		do := s.doEntries
		if j.entries == nil {
			do = s.doCube
		}
		if verdict := do(j); verdict != formula.Unknown {
			return verdict
		}
	}
	return formula.Unknown
}

// doEntries stops at the first entry that is hard, as the later ones may rest on it.
func (s *search) doEntries(j *job) formula.Verdict {
	for _, entry := range j.entries {
		switch verdict, proved := s.exclude(jobConflicts, append(slices.Clip(j.given), entry.Not())...); verdict {
		case formula.False:
			s.learn(proved)
		default:
			return verdict
		}
	}
	return formula.Unknown
}

func (s *search) doCube(j *job) formula.Verdict {
	budget := int64(jobConflicts)
	if len(j.given) == len(s.inputs) {
		budget = effort.Unlimited
	}
	verdict, proved := s.exclude(budget, j.given...)
	switch {
	case verdict == formula.True, verdict == formula.False && j.whole == nil, s.meter.Spent():
		return verdict
	case verdict == formula.False:
		s.learn(proved)
		s.board.change(func() {
			j.whole.open--
			if j.whole.open == 0 {
				s.board.jobs = append(s.board.jobs, j.whole)
			}
		})
	default:
		v := s.inputs[len(j.given)]
		s.board.change(func() {
			j.open = 2
			for _, l := range [...]formula.Lit{v.Pos(), v.Neg()} {
				s.board.jobs = append(s.board.jobs, &job{given: append(slices.Clip(j.given), l), whole: j})
			}
		})
	}
	return formula.Unknown
}
