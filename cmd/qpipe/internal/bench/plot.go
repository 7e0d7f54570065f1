package bench

import (
	"fmt"
	"io"
	"math"
	"slices"
)

// timeAxis starts at 10 ms for most limits, since shorter times are noise.
func (r *Results) timeAxis(label string, longest float64) axis {
	return axis{label: label, low: min(0.01, r.Timeout.Seconds()/100), high: longest, logarithmic: true}
}

// WriteCactus draws how many files each command solves within a time.
func (r *Results) WriteCactus(w io.Writer) error {
	c := chart{title: r.fileCount(), width: 672, height: 432, x: r.timeAxis("seconds", r.Timeout.Seconds())}
	most := 1
	for i, command := range r.Commands {
		var times []float64
		for _, run := range r.Runs[i] {
			if run.solved() {
				times = append(times, run.Time.Seconds())
			}
		}
		slices.Sort(times)
		points := []point{{c.x.low, 0}}
		for solved, time := range times {
			points = append(points, point{time, float64(solved + 1)})
		}
		points = append(points, point{c.x.high, float64(len(times))})
		name := fmt.Sprintf("%s (%d)", label(command.Name), len(times))
		c.series = append(c.series, series{name: name, style: i, points: points, joined: true})
		most = max(most, len(times))
	}
	c.y = axis{label: "files solved", high: math.Ceil(1.15 * float64(most))}
	return c.write(w)
}

// WriteScatter draws a point per file and later command, against the first
// command. An unsolved file lies at twice the limit.
func (r *Results) WriteScatter(w io.Writer) error {
	unsolved := 2 * r.Timeout.Seconds()
	at := func(run Run) float64 {
		if !run.solved() {
			return unsolved
		}
		return run.Time.Seconds()
	}
	c := chart{
		title: "Above the diagonal, the first command is faster", width: 528, height: 528, diagonal: true,
		x: r.timeAxis(label(r.Commands[0].Name)+", seconds", unsolved),
		y: r.timeAxis("other commands, seconds", unsolved),
	}
	for i := 1; i < len(r.Commands); i++ {
		points := make([]point, len(r.Files))
		for f := range points {
			points[f] = point{at(r.Runs[0][f]), at(r.Runs[i][f])}
		}
		c.series = append(c.series, series{name: label(r.Commands[i].Name), style: i, points: points})
	}
	return c.write(w)
}
