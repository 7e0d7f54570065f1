package process

import (
	"io/fs"
	"math"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// Unbounded is what [UsableMemory] returns where it finds no bound.
const Unbounded = math.MaxInt64

// UsableMemory returns the bytes of memory that this process can have: the least of what
// the machine, its control groups, "ulimit -v" and a Slurm job allow.
func UsableMemory() int64 { return usable() }

var usable = sync.OnceValue(func() int64 { return system{os.DirFS("/"), os.Getenv}.usable() })

// system is where Linux and Slurm state their bounds. What cannot be read bounds nothing.
type system struct {
	root   fs.FS
	getenv func(name string) string
}

func (s system) usable() int64 {
	machine := bound(s.wordAfter("proc/meminfo", "MemTotal:"), 1<<10)
	return min(machine, s.controlGroups(), s.addressSpace(), s.slurm())
}

// controlGroups looks at the memory controller of both versions, wherever it is mounted.
func (s system) controlGroups() int64 {
	least := int64(Unbounded)
	for line := range strings.Lines(s.read("proc/self/mountinfo")) {
		before, after, _ := strings.Cut(line, " - ")
		mount, kind := strings.Fields(before), strings.Fields(after)
		switch {
		case len(mount) < 5 || len(kind) < 3:
		case kind[0] == "cgroup2":
			least = min(least, s.upFrom(s.group(""), mount[3], mount[4], "memory.max", "memory.high"))
		case kind[0] == "cgroup" && slices.Contains(strings.Split(kind[2], ","), "memory"):
			least = min(least, s.upFrom(s.group("memory"), mount[3], mount[4], "memory.limit_in_bytes"))
			// This also tells of the groups above the mount, which a container cannot see.
			least = min(least, bound(s.wordAfter(path.Join(mount[4], below(s.group("memory"), mount[3]), "memory.stat"), "hierarchical_memory_limit"), 1))
		}
	}
	return least
}

// group returns the path of our group for a controller. Version 2 names none.
func (s system) group(controller string) string {
	for line := range strings.Lines(s.read("proc/self/cgroup")) {
		if fields := strings.SplitN(strings.TrimSpace(line), ":", 3); len(fields) == 3 && slices.Contains(strings.Split(fields[1], ","), controller) {
			return fields[2]
		}
	}
	return "/"
}

// upFrom returns the least limit of a group and those above it, up to the group top,
// which is mounted at a directory.
func (s system) upFrom(group, top, directory string, files ...string) int64 {
	least := int64(Unbounded)
	for group = below(group, top); ; group = path.Dir(group) {
		for _, file := range files {
			least = min(least, bound(s.read(path.Join(directory, group, file)), 1))
		}
		if group == "/" {
			return least
		}
	}
}

// below returns the path of a group as seen from the group top.
func below(group, top string) string { return path.Clean("/" + strings.TrimPrefix(group, top)) }

// addressSpace leaves out what is mapped already, most of which Go only reserves. It also
// leaves out a third of the rest, as freed memory stays mapped.
func (s system) addressSpace() int64 {
	limit := bound(s.wordAfter("proc/self/limits", "Max address space"), 1)
	mapped := bound(s.wordAfter("proc/self/status", "VmSize:"), 1<<10)
	if limit == Unbounded || mapped >= limit {
		return limit
	}
	const firstArena = 64 << 20 // is mapped, and still free
	return (limit - mapped + firstArena) / 3 * 2
}

// slurm serves clusters that enforce a job's memory by polling, without control groups.
func (s system) slurm() int64 {
	if perNode := s.getenv("SLURM_MEM_PER_NODE"); perNode != "" {
		return bound(perNode, 1<<20)
	}
	return bound(s.getenv("SLURM_MEM_PER_CPU"), bound(s.getenv("SLURM_CPUS_ON_NODE"), 1<<20))
}

func (s system) read(name string) string {
	content, _ := fs.ReadFile(s.root, strings.TrimPrefix(name, "/"))
	return string(content)
}

// wordAfter returns the next word on the line of a file that starts with label.
func (s system) wordAfter(name, label string) string {
	for line := range strings.Lines(s.read(name)) {
		if rest, isFound := strings.CutPrefix(line, label); isFound {
			return append(strings.Fields(rest), "")[0]
		}
	}
	return ""
}

// bound reads a number of units. Words such as "max" bound nothing, and neither does 0.
func bound(text string, unit int64) int64 {
	n, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64)
	if err != nil || n <= 0 || n > Unbounded/unit {
		return Unbounded
	}
	return n * unit
}
