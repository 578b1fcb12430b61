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

// liveFlags are the flags for reading a socket or a pipe as its data arrives.
type liveFlags struct {
	address  string
	listen   bool
	pipe     bool // set by --live
	duration time.Duration
	// allowSubprocess makes the arguments after "--" a command to run.
	allowSubprocess bool
}

// withLiveInput adds --listen, --live, --duration and -w.
func (f *flags) withLiveInput() *flags {
	set := f.command.Flags()
	set.StringVar(&f.live.address, "listen", "", "receive UDP at `ADDR` (a port on loopback, or HOST:PORT) instead of reading files, and print alerts as events happen")
	set.BoolVar(&f.live.pipe, "live", false, "treat a pipe as a live feed: print alerts as events happen, and the usual output after Ctrl-C")
	return f.withDuration().withRecording()
}

func (f *flags) withDuration() *flags {
	f.command.Flags().DurationVar(&f.live.duration, "duration", 0, "stop a live run after this `TIME`, such as 10m")
	return f
}

// A liveFeed is a socket or pipe that is read until a signal, --duration or the exit of the subprocess stops it.
type liveFeed struct {
	liveFlags
	subprocess *subprocess // nil if there is none
	// ctx is cancelled when reading should stop.
	ctx    context.Context
	cancel func()

	alerts liveAlerts
	// lastTick is when the alerter's clock last advanced, and gotInput is whether data has arrived since then.
	lastTick time.Time
	gotInput bool
}

// newLiveFeed validates the live flags. It returns nil if the run is not live.
func (f *flags) newLiveFeed(args []string) (*liveFeed, error) {
	feed := &liveFeed{liveFlags: f.live}
	feed.listen = feed.listen || f.changed("listen")
	dash := f.command.ArgsLenAtDash()
	switch {
	case f.changed("duration") && feed.duration <= 0:
		return nil, errors.New("--duration needs a time above 0, such as 10m")
	case !feed.listen && !feed.pipe && feed.duration > 0:
		return nil, errors.New("--duration is for --listen and --live")
	case !feed.listen && !feed.pipe:
		return nil, nil
	case !feed.listen:
		return feed, nil
	case strings.HasPrefix(feed.address, "-"):
		return nil, fmt.Errorf("--listen needs an address, such as 4729, before %.40s", feed.address)
	case len(args) == 0 && len(f.files) == 0 && !feed.allowSubprocess:
		return feed, nil
	case dash >= 0 && !feed.allowSubprocess:
		return nil, errors.New("only check and report run a command")
	case len(f.files) > 0 || len(args) > 0 && dash != 0:
		return nil, errors.New("--listen takes the place of files; a command goes after --, as in check --listen 4729 -- ./test")
	case dash == 0 && len(args) == 0:
		return nil, errors.New("a command is missing after --")
	case dash == 0 && f.count > 0:
		return nil, errors.New("-c would cut the command short; --duration gives it a time limit")
	case dash == 0:
		var err error
		feed.subprocess, err = newSubprocess(args)
		return feed, err
	}
	return feed, nil
}

func (feed *liveFeed) name() string { return "UDP " + cmp.Or(feed.address, "4729") }

// start installs the signal handlers and the time limit, and starts any subprocess, which is given the address being
// listened on. The returned function stops the feed, and waits until the subprocess has ended.
func (feed *liveFeed) start(address string) (stop func(), err error) {
	signals := make(chan os.Signal, 4)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) {
		signal.Notify(signals, syscall.SIGHUP)
	}
	if feed.subprocess != nil {
		signal.Notify(signals, syscall.SIGQUIT)
		if err := feed.subprocess.start(address); err != nil {
			signal.Stop(signals)
			return nil, err
		}
	}
	feed.ctx, feed.cancel = context.WithCancel(context.Background())
	feed.lastTick = time.Now()
	var expired <-chan time.Time
	if feed.duration > 0 {
		expired = time.After(feed.duration)
	}
	done := make(chan struct{})
	go func() {
		defer close(done)
		if feed.subprocess != nil {
			feed.subprocess.wait(signals, expired, feed.ctx.Done())
		} else {
			select {
			case <-signals:
			case <-expired:
			case <-feed.ctx.Done():
			}
		}
		feed.cancel()
		// Some programs send a signal twice in quick succession, so keep catching them briefly. After that, a signal
		// kills a run that is blocked on its output.
		time.AfterFunc(2*time.Second, func() { signal.Stop(signals) })
	}()
	return func() { feed.cancel(); <-done }, nil
}

// tickInterval is how often the alerter's clock advances while waiting for input.
const tickInterval = 100 * time.Millisecond

// tick advances the alerter's clock, and flushes any alerts that have become due.
func (in *inputReader) tick() error {
	feed, now := in.feed, time.Now()
	if feed.alerts.Alerter != nil {
		// Limit the step: if ppcdump itself was suspended, input may be waiting, and the feed was not really silent.
		feed.alerts.Pass(min(now.Sub(feed.lastTick), 3*tickInterval), feed.gotInput)
	}
	feed.lastTick, feed.gotInput = now, false
	return in.flush()
}
