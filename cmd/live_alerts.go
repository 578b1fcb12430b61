package cmd

import (
	"os"

	"ppcdump/capture"
	"ppcdump/dissect"
	"ppcdump/dissect/rules"
	"ppcdump/output"
)

// liveAlerts prints the alerts of a live feed. A command sets config and onStdout before it starts reading.
type liveAlerts struct {
	*rules.Alerter // nil until startAlerts
	config         rules.AlertConfig
	// onStdout is set if alerts can be mixed into the command's output format. Otherwise they go to stderr as text.
	onStdout bool
	writer   *output.AlertWriter
}

// activeAlerts returns nil if the run gives no alerts.
func (r *run) activeAlerts() *liveAlerts {
	if r.feed == nil || r.feed.alerts.Alerter == nil {
		return nil
	}
	return &r.feed.alerts
}

// startAlerts creates the alerter, and makes it advance after each block or tick of the reader.
func (r *run) startAlerts(seen *dissect.Seen) (err error) {
	a, out := &r.feed.alerts, r.out
	if !a.onStdout {
		out = output.New(os.Stderr, r.color == "always" || r.color == "auto" && supportsColour(os.Stderr))
	}
	a.writer, a.config.Select = out.Alerts(a.onStdout && r.format == "json"), append(a.config.Select, r.filter)
	a.Alerter, err = rules.NewAlerter(a.config, seen, func(alert *rules.Alert) {
		a.writer.Alert(alert)
		if !a.onStdout {
			_ = out.Flush() // a failed write to stderr cannot be reported
		}
	})
	onBlock, onTick := r.reader.OnBlock, r.reader.OnTick
	r.reader.OnBlock = func(b *capture.Block) error {
		defer a.Advance()
		return onBlock(b)
	}
	r.reader.OnTick = func(o *capture.Origin) error {
		defer a.Advance()
		return onTick(o)
	}
	return err
}

func (a *liveAlerts) close() {
	a.Close()
	if a.onStdout {
		a.writer.End()
	}
}
