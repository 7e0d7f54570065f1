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

// The first thread searches as it would alone. The workers take jobs, each with a solver of
// its own, and export what they prove. The jobs are stretches of the decision lists, the hard
// cases, and then the plays under some values of the opponent's first variables.

// pool holds the lemmas and the jobs that the threads share.
type pool struct {
	mu       sync.Mutex
	lemmas   []lemma
	exported atomic.Int64
	// jobs is a stack.
	jobs []*job
}

// job is to show that each entry holds where the given signals do. One without entries is a
// cube: the given signals must not all hold.
type job struct {
	given, entries []formula.Lit
	// A cube that is too hard is split in two. whole leads from a half to that cube, which
	// is tried again once open, the count of its unproven halves, is 0.
	whole *job
	open  int
}

func (p *pool) export(l lemma) {
	p.locked(func() {
		p.lemmas = append(p.lemmas, l)
		p.exported.Add(1)
	})
}

func (p *pool) locked(change func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	change()
}

// take waits for a job. It returns nil once the task's context has ended.
func (s *search) take() (j *job) {
	p := s.pool
	for s.within.Err() == nil {
		p.locked(func() {
			if last := len(p.jobs) - 1; last >= 0 {
				j, p.jobs = p.jobs[last], p.jobs[:last]
			}
		})
		if j != nil {
			break
		}
		s.task.Await(func() (hasJobs bool) {
			p.locked(func() { hasJobs = len(p.jobs) > 0 })
			return hasJobs
		})
	}
	return j
}

// Export implements [sat.Peers]. Learned clauses stay where they are.
func (*search) Export([]formula.Lit, int) {}

// HasImports implements [sat.Peers].
func (s *search) HasImports() bool {
	s.reportProgress()
	return s.pool != nil && s.pool.exported.Load() > int64(s.imported)
}

func (s *search) importLemmas() {
	if s.pool == nil {
		return
	}
	s.pool.mu.Lock()
	news := s.pool.lemmas[s.imported:]
	s.pool.mu.Unlock()
	s.imported += len(news)
	for _, l := range news {
		s.add(s.encode(slices.Clone(l.clause)), l.id)
	}
}

// useThreads must come before any search.
func (s *search) useThreads(threads int) {
	if threads > 1 {
		s.threads, s.pool = threads, new(pool)
	}
}

// inParallel runs work on s and on the workers, and returns the first verdict.
func (s *search) inParallel(ctx context.Context, work func(own *search) formula.Verdict) (verdict formula.Verdict) {
	if s.pool == nil {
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
		all.Add(1, 0, func(ctx context.Context, task *schedule.Task) { run(ctx, task, s.newWorker(ctx)) })
	}
	all.Finish()
	s.meter.Renew(ctx)
	if plays != nil {
		s.plays = plays
	}
	return verdict
}

func (s *search) newWorker(ctx context.Context) *search {
	w := searchIn(ctx, &logic.Supergates{Graph: s.Graph, Readers: s.Readers}, s.goal)
	w.inputs, w.pool = s.inputs, s.pool
	if s.proof != nil {
		w.prove(s.proof.shared)
	}
	return w
}

// finish continues after tryQuickly until it has the verdict or ctx ends.
// The inputs must be in the order of the play.
func (s *search) finish(ctx context.Context, lists []list) formula.Verdict {
	if s.pool != nil {
		s.pool.jobs = s.jobsFor(lists)
	}
	return s.inParallel(ctx, func(own *search) formula.Verdict {
		if own == s {
			return s.conclude(s.followLists(lists))
		}
		return own.conclude(own.doJobs())
	})
}

// jobsFor puts the ends of the lists on top, as the first thread begins at their starts.
func (s *search) jobsFor(lists []list) []*job {
	jobs := []*job{{}}
	for cases := range slices.Chunk(complements(slices.Clone(s.hard)), 1+len(s.hard)/(4*s.threads)) {
		jobs = append(jobs, &job{entries: cases})
	}
	for _, own := range lists {
		for from := *entriesPerJob; from < len(own.entries); from += *entriesPerJob {
			jobs = append(jobs, &job{given: own.before[from : from+1], entries: own.entries[from:min(from+*entriesPerJob, len(own.entries))]})
		}
	}
	return jobs
}

func (s *search) doJobs() formula.Verdict {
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
		verdict, proved := s.exclude(*jobConflicts, append(slices.Clip(j.given), entry.Not())...)
		if verdict != formula.False {
			return verdict
		}
		s.learn(proved)
	}
	return formula.Unknown
}

func (s *search) doCube(j *job) formula.Verdict {
	budget := *jobConflicts
	if len(j.given) == len(s.inputs) {
		budget = effort.Unlimited
	}
	verdict, proved := s.exclude(budget, j.given...)
	switch {
	case verdict == formula.True, verdict == formula.False && j.whole == nil, s.meter.Spent():
		return verdict
	case verdict == formula.False:
		s.learn(proved)
		s.pool.locked(func() {
			j.whole.open--
			if j.whole.open == 0 {
				s.pool.jobs = append(s.pool.jobs, j.whole)
			}
		})
	default:
		v := s.inputs[len(j.given)]
		s.pool.locked(func() {
			j.open = 2
			for _, l := range [...]formula.Lit{v.Pos(), v.Neg()} {
				s.pool.jobs = append(s.pool.jobs, &job{given: append(slices.Clip(j.given), l), whole: j})
			}
		})
	}
	return formula.Unknown
}
