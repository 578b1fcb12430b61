package cmd

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"syscall"
	"time"
)

const (
	// lingerTime is how long listening continues after the subprocess exits, to catch the last
	// answers and a second of the call's traffic channel.
	lingerTime = 2 * time.Second
	// killTimeout is how long a process has to exit after a signal, before it is killed.
	killTimeout = 5 * time.Second
)

// A subprocess is the command after "--", which generates the traffic for check --listen or report --listen.
type subprocess struct {
	name    string
	command *exec.Cmd
	exited  chan struct{}
	// failure describes how the subprocess ended, or is "" if it exited by itself with status 0. wait sets it.
	failure string
}

func newSubprocess(args []string) (*subprocess, error) {
	p := &subprocess{name: args[0], command: exec.Command(args[0], args[1:]...), exited: make(chan struct{})}
	_, err := exec.LookPath(p.name)
	return p, p.wrapStartError(err)
}

func (p *subprocess) wrapStartError(err error) error {
	if err == nil {
		return nil
	}
	if lookupErr, ok := errors.AsType[*exec.Error](err); ok {
		err = lookupErr.Err
	}
	return fmt.Errorf("cannot run %s: %v", p.name, unwrapPathError(err))
}

func (p *subprocess) start(address string) error {
	c := p.command
	c.Stdin, c.Stdout, c.Stderr, c.Env = os.Stdin, os.Stderr, os.Stderr, append(os.Environ(), "PPCDUMP_LISTEN="+address)
	setNewSession(c)
	started := make(chan error)
	go func() {
		defer close(p.exited)
		// Linux sends the parent-death signal when the starting thread exits, so keep that thread alive.
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		err := c.Start()
		started <- err
		if err == nil {
			_ = c.Wait() // wait reads the outcome from ProcessState
		}
	}()
	return p.wrapStartError(<-started)
}

// wait returns once the subprocess and its descendants have exited. It stops them early on a signal, when --duration
// expires, or when reading is cancelled.
func (p *subprocess) wait(signals <-chan os.Signal, expired <-chan time.Time, cancelled <-chan struct{}) {
	defer p.stopDescendants()
	select {
	case <-p.exited:
		if state := p.command.ProcessState; !state.Exited() {
			p.failure = fmt.Sprintf("was ended by a %s", state)
		} else if !state.Success() {
			p.failure = fmt.Sprintf("exited with status %d", state.ExitCode())
		}
		select {
		case <-time.After(lingerTime):
		case <-signals:
		case <-cancelled:
		}
	case s := <-signals:
		p.stop(s, signals, fmt.Sprintf("was stopped by a signal (%s)", s))
	case <-expired:
		p.stop(syscall.SIGTERM, signals, "had not finished within --duration, and was stopped")
	case <-cancelled:
		p.stop(syscall.SIGTERM, signals, "was stopped")
	}
}

// stop sends s to the subprocess, forwards any later signals, and kills it after killTimeout.
func (p *subprocess) stop(s os.Signal, signals <-chan os.Signal, failure string) {
	p.failure = failure
	for deadline := time.After(killTimeout); ; {
		p.signalGroup(s)
		select {
		case <-p.exited:
			return
		case s = <-signals:
		case <-deadline:
			s = os.Kill
		}
	}
}

// stopDescendants ends the processes that the subprocess left running.
func (p *subprocess) stopDescendants() {
	const probe = syscall.Signal(0)
	running := p.signalGroup(syscall.SIGTERM)
	for start := time.Now(); running && time.Since(start) < killTimeout; running = p.signalGroup(probe) {
		time.Sleep(20 * time.Millisecond)
	}
	if running {
		p.signalGroup(os.Kill)
	}
}
