package cmd

import (
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/cheggaaa/pb/v3"
)

const barWidth = 64

// A progressBar is drawn on stderr if that is a terminal, once a run has lasted long enough to need one.
type progressBar struct {
	enabled bool
	started time.Time

	mu        sync.Mutex // needed because the read-ahead goroutine draws the bar
	bar       *pb.ProgressBar
	lastDrawn time.Time // zero while the bar is hidden
}

func (p *progressBar) update(done, size int64) {
	const initialDelay, redrawInterval = 300 * time.Millisecond, 100 * time.Millisecond
	if !p.enabled || time.Since(p.started) < initialDelay {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if time.Since(p.lastDrawn) < redrawInterval {
		return
	}
	if p.bar == nil {
		p.bar = pb.New(0).SetTemplateString(`reading {{percent . "%3.0f%%"}} {{bar . "|" "█" "█" " " "|"}} {{counters .}}`).
			Set(pb.Static, true).Set(pb.Bytes, true).SetWidth(barWidth)
	}
	fmt.Fprint(os.Stderr, "\r", p.bar.SetTotal(size).SetCurrent(done))
	p.lastDrawn = time.Now()
}

// whileHidden erases the bar, and keeps it from being redrawn while write runs.
func (p *progressBar) whileHidden(write func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if !p.lastDrawn.IsZero() {
		p.lastDrawn = time.Time{}
		fmt.Fprintf(os.Stderr, "\r%*s\r", barWidth, "")
	}
	write()
}

func (p *progressBar) clear() { p.whileHidden(func() {}) }
