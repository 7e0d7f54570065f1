package cli

import (
	"fmt"
	"os"
	"sync"
	"time"

	"golang.org/x/term"
)

// ProgressLine is one line on standard error that is redrawn in place. It stays
// silent unless that is a terminal, and for work that ends within a moment.
type ProgressLine struct {
	mu           sync.Mutex
	start, drawn time.Time
	off          bool
}

// NewProgressLine starts the clock.
func NewProgressLine() *ProgressLine {
	now := time.Now()
	return &ProgressLine{start: now, drawn: now, off: !IsTerminal(os.Stderr)}
}

// Show redraws the line, unless that is too soon.
func (p *ProgressLine) Show(text string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.off || time.Since(p.drawn) < time.Duration(*redrawInterval)*time.Millisecond {
		return
	}
	p.drawn = time.Now()
	text = fmt.Sprintf("%.1fs  %s", time.Since(p.start).Seconds(), text)
	// A line that wraps cannot be redrawn.
	if width, _, err := term.GetSize(int(os.Stderr.Fd())); err == nil && width > 1 {
		text = text[:min(len(text), width-1)]
	}
	fmt.Fprint(os.Stderr, "\r\x1b[K", text)
}

// Erase removes the line for good.
func (p *ProgressLine) Erase() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if !p.off && p.drawn != p.start {
		fmt.Fprint(os.Stderr, "\r\x1b[K")
	}
	p.off = true
}

// Report prints a line of -v, as a QDIMACS comment.
func Report(format string, args ...any) { fmt.Fprintf(os.Stderr, "c "+format+"\n", args...) }

// Inform prints a line in the program's name.
func Inform(format string, args ...any) { fmt.Fprintf(os.Stderr, "qpipe: "+format+"\n", args...) }

// Warn tells of a flaw that does not stop the command.
func Warn(format string, args ...any) { Inform("warning: "+format, args...) }

// IsTerminal reports whether a person is at the other end of file.
func IsTerminal(file *os.File) bool { return term.IsTerminal(int(file.Fd())) }
