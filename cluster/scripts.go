package cluster

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// command returns the words that start each job.
func (o *Options) command() []string {
	words := []string{cmp.Or(o.Program, "qpipe"), "job", "--threads", strconv.Itoa(max(o.Threads, 1))}
	if o.Timeout > 0 {
		words = append(words, "--timeout", o.Timeout.String())
	}
	if o.Memory > 0 {
		words = append(words, "--memory", fmt.Sprint(mebibytes(o.Memory), "M"))
	}
	return words
}

func mebibytes(bytes int64) int64 { return (bytes-1)>>20 + 1 }

func breaksLine(word string) bool { return strings.ContainsAny(word, "\n\r") }

var plainWord = regexp.MustCompile(`^[\w./:+-]+$`)

// quote makes one word for a POSIX shell.
func quote(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}

// jobStart returns a job's shell command, but for the part's number.
func (d *Directory) jobStart() string {
	var line strings.Builder
	for _, word := range d.manifest.Command {
		line.WriteString(quote(word) + " ")
	}
	return line.String() + quote(d.path)
}

func (d *Directory) jobLine(name string) string { return d.jobStart() + " " + name }

// jobList returns jobs.txt. The job on the whole formula comes first, so that it is started first.
func (d *Directory) jobList() (text []byte) {
	if d.Parts() == 0 {
		return nil
	}
	for _, t := range d.manifest.tasks().subtree() {
		text = fmt.Appendln(text, d.jobLine(t.name))
	}
	return text
}

// maxTasks is the highest index of an array that Slurm allows by default.
const maxTasks = 1000

const slurmLoop = `
status=0
part=${SLURM_ARRAY_TASK_ID:?submit this script with sbatch}
[ "$part" -gt 0 ] || exec %[2]s whole
while [ "$part" -le %[1]d ]; do
	%[2]s "$part" || status=1
	part=$((part + %[3]d))
done
exit $status
`

// slurmScript asks Slurm for a little more than a job's own limits, so that the
// job meets those first and can store its result.
func (d *Directory) slurmScript(o *Options) []byte {
	text := fmt.Appendf(nil, "#!/bin/sh\n#SBATCH --job-name=qpipe\n#SBATCH --array=%d-%d\n#SBATCH --cpus-per-task=%d\n",
		1-min(d.Parts(), 1), min(max(d.Parts(), 1), maxTasks), max(o.Threads, 1))
	if o.Timeout > 0 {
		partsPerTask := int64(d.Parts()-1)/maxTasks + 1
		text = fmt.Appendf(text, "#SBATCH --time=%d\n", partsPerTask*int64(o.Timeout/time.Minute+2))
	}
	if o.Memory > 0 {
		text = fmt.Appendf(text, "#SBATCH --mem=%dM\n", mebibytes(o.Memory+o.Memory/8)+64)
	}
	return fmt.Appendf(text, slurmLoop, d.Parts(), d.jobStart(), maxTasks)
}
