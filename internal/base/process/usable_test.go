package process

import (
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
)

func TestUsableIsTheLeastBound(t *testing.T) {
	const (
		mounts, groups = "proc/self/mountinfo", "proc/self/cgroup"
		unified        = "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n30 22 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n"
		legacy         = "31 22 0:27 / /cg/cpu rw - cgroup cgroup rw,cpu\n32 22 0:28 / /cg/memory rw - cgroup cgroup rw,memory\n"
		container      = "32 22 0:28 /docker/abc /cg/memory ro - cgroup cgroup rw,memory\n"
		noLimit        = "9223372036854771712\n"
	)
	type texts = map[string]string
	for name, c := range map[string]struct {
		files, environment texts
		want               int64
	}{
		"machine":        {want: 8 << 30},
		"nothing known":  {files: texts{"proc/meminfo": ""}, want: Unbounded},
		"damaged files":  {files: texts{mounts: "x - \n" + unified, groups: "0\n", "sys/fs/cgroup/memory.max": "-1"}, want: 8 << 30},
		"v2, container":  {files: texts{mounts: unified, groups: "0::/\n", "sys/fs/cgroup/memory.max": "536870912\n"}, want: 512 << 20},
		"v2, no limit":   {files: texts{mounts: unified, groups: "0::/a\n", "sys/fs/cgroup/a/memory.max": "max\n"}, want: 8 << 30},
		"v2, too high":   {files: texts{mounts: unified, groups: "0::/a\n", "sys/fs/cgroup/a/memory.max": "17179869184\n"}, want: 8 << 30},
		"v2, throttled":  {files: texts{mounts: unified, groups: "0::/a\n", "sys/fs/cgroup/a/memory.high": "4096\n"}, want: 4096},
		"v2, neighbour":  {files: texts{mounts: unified, groups: "0::/a\n", "sys/fs/cgroup/b/memory.max": "4096\n"}, want: 8 << 30},
		"v1, container":  {files: texts{mounts: container, groups: "4:memory:/docker/abc/x\n", "cg/memory/x/memory.limit_in_bytes": "4096\n"}, want: 4096},
		"v1, above that": {files: texts{mounts: container, groups: "4:memory:/docker/abc\n", "cg/memory/memory.stat": "rss 1\nhierarchical_memory_limit 8192\n"}, want: 8192},
		"v2, nested": {files: texts{
			mounts: unified, groups: "0::/slurm/job_7/step_0/task_0\n", "sys/fs/cgroup/slurm/job_7/step_0/task_0/memory.max": "max\n",
			"sys/fs/cgroup/slurm/job_7/step_0/memory.max": "2147483648\n", "sys/fs/cgroup/slurm/job_7/memory.max": "1073741824\n",
		}, want: 1 << 30},
		"v1 beside v2, nested": {files: texts{
			mounts: unified + legacy, groups: "5:cpu:/other\n4:memory:/job_7/step_0\n0::/\n", "cg/memory/other/memory.limit_in_bytes": "1\n",
			"cg/memory/job_7/step_0/memory.limit_in_bytes": noLimit, "cg/memory/job_7/memory.limit_in_bytes": "1073741824\n",
		}, want: 1 << 30},
		"ulimit -v": {files: texts{
			"proc/self/limits": "Max address space  4294967296  unlimited  bytes\n", "proc/self/status": "VmSize:\t 1114112 kB\n",
		}, want: 2 << 30},
		"Slurm, by node":   {environment: texts{"SLURM_MEM_PER_NODE": "300"}, want: 300 << 20},
		"Slurm, all of it": {environment: texts{"SLURM_MEM_PER_NODE": "0"}, want: 8 << 30},
		"Slurm, by CPU":    {environment: texts{"SLURM_MEM_PER_CPU": "100", "SLURM_CPUS_ON_NODE": "4"}, want: 400 << 20},
	} {
		root := fstest.MapFS{"proc/meminfo": {Data: []byte("MemTotal:        8388608 kB\nMemFree: 1 kB\n")}}
		for file, text := range c.files {
			root[file] = &fstest.MapFile{Data: []byte(text)}
		}
		assert.Equal(t, c.want, system{root, func(name string) string { return c.environment[name] }}.usable(), name)
	}
}
