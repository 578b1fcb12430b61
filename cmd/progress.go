package cmd

import (
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/cheggaaa/pb/v3"
)

const barWidth = 64

// progress is a bar on stderr, if that is a terminal, from when a run has taken long enough to need one.
type progress struct {
	enabled bool
	since   time.Time

	lock  sync.Mutex // the goroutine that reads ahead draws the bar
	bar   *pb.ProgressBar
	drawn time.Time // or zero while it is off the screen
}

func (p *progress) update(done, size int64) {
	const patience, pace = 300 * time.Millisecond, 100 * time.Millisecond
	if !p.enabled || time.Since(p.since) < patience {
		return
	}
	p.lock.Lock()
	defer p.lock.Unlock()
	if time.Since(p.drawn) < pace {
		return
	}
	if p.bar == nil {
		p.bar = pb.New(0).SetTemplateString(`reading {{percent . "%3.0f%%"}} {{bar . "|" "█" "█" " " "|"}} {{counters .}}`).
			Set(pb.Static, true).Set(pb.Bytes, true).SetWidth(barWidth)
	}
	fmt.Fprint(os.Stderr, "\r", p.bar.SetTotal(size).SetCurrent(done))
	p.drawn = time.Now()
}

// aside takes the bar off the screen while something else is written there.
func (p *progress) aside(write func()) {
	p.lock.Lock()
	defer p.lock.Unlock()
	if !p.drawn.IsZero() {
		p.drawn = time.Time{}
		fmt.Fprintf(os.Stderr, "\r%*s\r", barWidth, "")
	}
	write()
}

func (p *progress) clear() { p.aside(func() {}) }
