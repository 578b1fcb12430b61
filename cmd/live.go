package cmd

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"
)

// liveFlags are those of a run that takes its input as it happens.
type liveFlags struct {
	address  string
	listens  bool
	follows  bool // --live
	duration time.Duration
	// runsCommand lets the arguments after -- be a command.
	runsCommand bool
}

// living adds the flags of the commands that can analyse a live feed.
func (f *flags) living() *flags {
	set := f.command.Flags()
	set.StringVar(&f.live.address, "listen", "", "take UDP at `ADDR` (a port on loopback, or HOST:PORT) in place of files, with alerts as things happen")
	set.BoolVar(&f.live.follows, "live", false, "give those alerts for a pipe, and let Ctrl-C end it with the usual output")
	return f.timed().recording()
}

func (f *flags) timed() *flags {
	f.command.Flags().DurationVar(&f.live.duration, "duration", 0, "stop a live run after a `TIME`, such as 10m")
	return f
}

// A feed is an input that has no end of its own. A signal, --duration or the end of the command stops it.
type feed struct {
	liveFlags
	job *job // or nil
	// stopped ends when the reading is to.
	stopped context.Context
	stop    func()

	alerts alerts
	// pulsed is when time was last let pass, and arrived tells that input has come since.
	pulsed  time.Time
	arrived bool
}

// newFeed checks the flags of a live run. It returns nil for any other run.
func (f *flags) newFeed(args []string) (*feed, error) {
	v := &feed{liveFlags: f.live}
	v.listens = v.listens || f.changed("listen")
	dash := f.command.ArgsLenAtDash()
	switch {
	case f.changed("duration") && v.duration <= 0:
		return nil, errors.New("--duration needs a time above 0, such as 10m")
	case !v.listens && !v.follows && v.duration > 0:
		return nil, errors.New("--duration is for --listen and --live")
	case !v.listens && !v.follows:
		return nil, nil
	case !v.listens:
		return v, nil
	case strings.HasPrefix(v.address, "-"):
		return nil, fmt.Errorf("--listen needs an address, such as 4729, before %.40s", v.address)
	case len(args) == 0 && len(f.files) == 0 && !v.runsCommand:
		return v, nil
	case dash >= 0 && !v.runsCommand:
		return nil, errors.New("only check and report run a command")
	case len(f.files) > 0 || len(args) > 0 && dash != 0:
		return nil, errors.New("--listen takes the place of files; a command goes after --, as in check --listen 4729 -- ./test")
	case dash == 0 && len(args) == 0:
		return nil, errors.New("a command is missing after --")
	case dash == 0 && f.count > 0:
		return nil, errors.New("-c would cut the command short; --duration gives it a time limit")
	case dash == 0:
		var err error
		v.job, err = newJob(args)
		return v, err
	}
	return v, nil
}

func (v *feed) name() string { return "UDP " + cmp.Or(v.address, "4729") }

// begin catches the signals, and starts the command if there is one. It is told the address that is listened on.
// end returns once nothing is left running.
func (v *feed) begin(address string) (end func(), err error) {
	signals := make(chan os.Signal, 4)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) {
		signal.Notify(signals, syscall.SIGHUP)
	}
	if v.job != nil {
		signal.Notify(signals, syscall.SIGQUIT)
		if err := v.job.start(address); err != nil {
			signal.Stop(signals)
			return nil, err
		}
	}
	v.stopped, v.stop = context.WithCancel(context.Background())
	v.pulsed = time.Now()
	var expired <-chan time.Time
	if v.duration > 0 {
		expired = time.After(v.duration)
	}
	over := make(chan struct{})
	go func() {
		defer close(over)
		if v.job != nil {
			v.job.await(signals, expired, v.stopped.Done())
		} else {
			select {
			case <-signals:
			case <-expired:
			case <-v.stopped.Done():
			}
		}
		v.stop()
		// Some senders signal twice at once. A later signal ends a run that is stuck on its output.
		time.AfterFunc(2*time.Second, func() { signal.Stop(signals) })
	}()
	return func() { v.stop(); <-over }, nil
}

// pulseEvery is how often time is let pass while the input is awaited.
const pulseEvery = 100 * time.Millisecond

// pulse tells the alerts how much time has passed, and writes them out.
func (in *reading) pulse() error {
	v, now := in.feed, time.Now()
	if v.alerts.Alerter != nil {
		// While the process itself was held up, input may have been waiting, so that time is no silence of the feed.
		v.alerts.Pass(min(now.Sub(v.pulsed), 3*pulseEvery), v.arrived)
	}
	v.pulsed, v.arrived = now, false
	return in.flush()
}
