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
	// linger is how long the listening goes on after the command, for the last answers and a second of the call's channel.
	linger = 2 * time.Second
	// patience is how long a process has to obey a signal before it is killed.
	patience = 5 * time.Second
)

// A job is the command that makes the traffic of a live check.
type job struct {
	name    string
	command *exec.Cmd
	exited  chan struct{}
	// failure says how it ended, unless it ran to its end with status 0. It is set by await.
	failure string
}

func newJob(args []string) (*job, error) {
	j := &job{name: args[0], command: exec.Command(args[0], args[1:]...), exited: make(chan struct{})}
	_, err := exec.LookPath(j.name)
	return j, j.cannotRun(err)
}

func (j *job) cannotRun(err error) error {
	if err == nil {
		return nil
	}
	if lookup := (*exec.Error)(nil); errors.As(err, &lookup) {
		err = lookup.Err
	}
	return fmt.Errorf("cannot run %s: %v", j.name, cause(err))
}

func (j *job) start(address string) error {
	c := j.command
	c.Stdin, c.Stdout, c.Stderr, c.Env = os.Stdin, os.Stderr, os.Stderr, append(os.Environ(), "PPCDUMP_LISTEN="+address)
	isolate(c)
	started := make(chan error)
	go func() {
		defer close(j.exited)
		// Linux signals the command when the thread that started it ends, so that thread is kept.
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		err := c.Start()
		if started <- err; err == nil {
			_ = c.Wait() // ProcessState has the outcome
		}
	}()
	return j.cannotRun(<-started)
}

// await returns when the command, and all that it started, has ended. A signal, the time limit or the end of the reading stops it.
func (j *job) await(signals <-chan os.Signal, expired <-chan time.Time, abandoned <-chan struct{}) {
	defer j.endLeftovers()
	select {
	case <-j.exited:
		if state := j.command.ProcessState; !state.Exited() {
			j.failure = fmt.Sprintf("was ended by a %s", state)
		} else if !state.Success() {
			j.failure = fmt.Sprintf("exited with status %d", state.ExitCode())
		}
		select {
		case <-time.After(linger):
		case <-signals:
		case <-abandoned:
		}
	case s := <-signals:
		j.stop(s, signals, fmt.Sprintf("was stopped by a signal (%s)", s))
	case <-expired:
		j.stop(syscall.SIGTERM, signals, "had not finished within --duration, and was stopped")
	case <-abandoned:
		j.stop(syscall.SIGTERM, signals, "was stopped")
	}
}

func (j *job) stop(s os.Signal, further <-chan os.Signal, failure string) {
	j.failure = failure
	for late := time.After(patience); ; {
		j.signalAll(s)
		select {
		case <-j.exited:
			return
		case s = <-further:
		case <-late:
			s = os.Kill
		}
	}
}

func (j *job) endLeftovers() {
	const probe = syscall.Signal(0)
	left := j.signalAll(syscall.SIGTERM)
	for since := time.Now(); left && time.Since(since) < patience; left = j.signalAll(probe) {
		time.Sleep(20 * time.Millisecond)
	}
	if left {
		j.signalAll(os.Kill)
	}
}
