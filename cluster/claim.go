package cluster

import (
	"context"
	"os"
	"path/filepath"
	"sync"
	"time"
)

// A job claims a task with a file, to which it adds a dot at each heartbeat. Claims are only
// advice: where they fail, two jobs do the same work, and no answer changes.
const (
	heartbeat = time.Second
	// staleAfter is the silence after which a job counts as killed.
	staleAfter = 10 * heartbeat
)

type claim struct {
	lastHeartbeat time.Time
	time          time.Duration
}

func (c claim) isMade() bool { return !c.lastHeartbeat.IsZero() }

func (c claim) isLive() bool { return time.Since(c.lastHeartbeat) < staleAfter }

func (d *Directory) readClaim(t *task) claim {
	info, err := os.Stat(filepath.Join(d.path, claimsDir, t.stem))
	if err != nil {
		return claim{}
	}
	return claim{info.ModTime(), time.Duration(info.Size()) * heartbeat}
}

// claim holds a task until release is called. It fails only if another job has been faster.
func (d *Directory) claim(ctx context.Context, t *task) (release func(), isOwn bool) {
	path, flags := filepath.Join(d.path, claimsDir, t.stem), os.O_WRONLY|os.O_CREATE|os.O_EXCL
	if t.claim.isMade() {
		flags = os.O_WRONLY | os.O_CREATE | os.O_TRUNC
	}
	_ = d.makeDir(claimsDir)
	file, err := os.OpenFile(path, flags, 0o666)
	if err != nil {
		return func() {}, !os.IsExist(err)
	}
	ctx, stop := context.WithCancel(ctx)
	var writer sync.WaitGroup
	writer.Go(func() {
		for sleep(ctx, heartbeat) {
			_, _ = file.WriteString(".")
			_ = file.Sync()
		}
	})
	return func() {
		stop()
		writer.Wait()
		_ = file.Close()
		_ = os.Remove(path)
	}, true
}

// sleep waits, and returns false if ctx ends first.
func sleep(ctx context.Context, span time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(span):
		return true
	}
}
