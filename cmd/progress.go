package cmd

import (
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
)

// progress is a bar on stderr, if that is a terminal, from when a run has taken long enough to need one.
type progress struct {
	enabled bool
	since   time.Time

	lock  sync.Mutex // the goroutine that reads ahead draws the bar
	bar   *progressbar.ProgressBar
	drawn bool
}

func (p *progress) update(done, size int64) {
	const patience = 300 * time.Millisecond
	if !p.enabled || time.Since(p.since) < patience {
		return
	}
	p.lock.Lock()
	defer p.lock.Unlock()
	if p.bar == nil || p.bar.GetMax64() != size {
		p.bar = progressbar.NewOptions64(size, progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetDescription("reading"),
			progressbar.OptionShowBytes(true), progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionSetWidth(30))
	}
	p.drawn = p.bar.Set64(min(done, size-1)) == nil
}

// aside takes the bar off the screen while something else is written there.
func (p *progress) aside(write func()) {
	p.lock.Lock()
	defer p.lock.Unlock()
	if p.drawn {
		p.drawn = false
		_ = p.bar.Clear() // a failure to draw on stderr is nothing to stop for
	}
	write()
}

func (p *progress) clear() { p.aside(func() {}) }
