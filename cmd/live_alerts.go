package cmd

import (
	"os"

	"ppcdump/capture"
	"ppcdump/dissect"
	"ppcdump/dissect/rules"
	"ppcdump/output"
)

// alerts are those of a feed. A command fills in the config and the place before it reads.
type alerts struct {
	*rules.Alerter // or nil
	config         rules.AlertConfig
	// onStdout tells that the command's format has room for them. Otherwise they are text on stderr.
	onStdout bool
	writer   *output.AlertWriter
}

// alerts returns nil for a run that gives none.
func (r *run) alerts() *alerts {
	if r.feed == nil || r.feed.alerts.Alerter == nil {
		return nil
	}
	return &r.feed.alerts
}

func (r *run) startAlerts(seen *dissect.Seen) (err error) {
	a, out := &r.feed.alerts, r.out
	if !a.onStdout {
		out = output.New(os.Stderr, r.color == "always" || r.color == "auto" && suitsColour(os.Stderr))
	}
	a.writer, a.config.Select = out.Alerts(a.onStdout && r.format == "json"), append(a.config.Select, r.filter)
	a.Alerter, err = rules.NewAlerter(a.config, seen, func(alert *rules.Alert) {
		if a.writer.Alert(alert); !a.onStdout {
			_ = out.Flush() // there is nowhere to tell of a failure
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

func (a *alerts) close() {
	if a.Close(); a.onStdout {
		a.writer.End()
	}
}
