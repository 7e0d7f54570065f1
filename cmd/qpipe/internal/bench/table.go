package bench

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"text/tabwriter"
	"time"
)

// score sums up one command.
type score struct {
	name   string
	counts map[Status]int
	par2   time.Duration
}

func (r *Results) scoreOf(name string, runs []Run) score {
	s := score{name: name, counts: map[Status]int{}}
	for _, run := range runs {
		s.counts[run.Status]++
		if !run.solved() {
			run.Time = 2 * r.Timeout
		}
		s.par2 += run.Time / time.Duration(len(runs))
	}
	return s
}

// virtualBest takes the fastest solving run on each file.
func (r *Results) virtualBest() []Run {
	best := slices.Repeat([]Run{{Status: Unknown}}, len(r.Files))
	for _, runs := range r.Runs {
		for i, run := range runs {
			if run.solved() && (!best[i].solved() || run.Time < best[i].Time) {
				best[i] = run
			}
		}
	}
	return best
}

// WriteTable ranks the commands by PAR2.
func (r *Results) WriteTable(w io.Writer) error {
	var scores []score
	for i, command := range r.Commands {
		scores = append(scores, r.scoreOf(command.Name, r.Runs[i]))
	}
	slices.SortStableFunc(scores, func(a, b score) int { return cmp.Compare(a.par2, b.par2) })
	if len(scores) > 1 {
		scores = append(scores, r.scoreOf("(virtual best)", r.virtualBest()))
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "%s, %v each\n", r.fileCount(), r.Timeout)
	fmt.Fprintln(table, "solved\ttrue\tfalse\tmemout\tcrash\tPAR2\tcommand")
	for _, s := range scores {
		n := s.counts
		fmt.Fprintf(table, "%d\t%d\t%d\t%d\t%d\t%.2f\t%s\n", n[True]+n[False], n[True], n[False], n[Memout], n[Crash], s.par2.Seconds(), s.name)
	}
	return table.Flush()
}

// Warnings lists the files with conflicting verdicts, and each command's first crash.
func (r *Results) Warnings() (warnings []string) {
	for f, file := range r.Files {
		says := map[Status][]string{}
		for c, command := range r.Commands {
			says[r.Runs[c][f].Status] = append(says[r.Runs[c][f].Status], command.Name)
		}
		if len(says[True]) > 0 && len(says[False]) > 0 {
			warnings = append(warnings, fmt.Sprintf("conflicting verdicts on %q: true by %q, false by %q", file, says[True], says[False]))
		}
	}
	for c, command := range r.Commands {
		if f := slices.IndexFunc(r.Runs[c], func(run Run) bool { return run.Status == Crash }); f >= 0 {
			warnings = append(warnings, fmt.Sprintf("%q ended with exit code %d on %q", command.Name, r.Runs[c][f].Exit, r.Files[f]))
		}
	}
	return warnings
}

func (r *Results) fileCount() string {
	if len(r.Files) == 1 {
		return "1 file"
	}
	return fmt.Sprintf("%d files", len(r.Files))
}
