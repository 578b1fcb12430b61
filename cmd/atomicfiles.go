package cmd

import (
	"crypto/rand"
	"fmt"
	"io/fs"
	"os"
	"os/signal"
	"path/filepath"
	"sync"
	"syscall"
)

// atomicFiles are output files that appear either complete or not at all. Each is written under a temporary name in its
// folder, and renamed by commit.
type atomicFiles struct {
	mu      sync.Mutex
	pending []pendingFile
}

type pendingFile struct {
	file *os.File
	path string // the final name, or "" for a file from createTemp
}

// create returns the file to write for path. A device or a pipe cannot be replaced, so it is opened directly.
func (a *atomicFiles) create(path string, mode fs.FileMode) (file *os.File, err error) {
	a.mu.Lock()
	defer a.mu.Unlock()
	target := path
	if info, statErr := os.Stat(path); statErr == nil && !info.Mode().IsRegular() {
		file, err = os.OpenFile(path, os.O_WRONLY, 0)
	} else {
		if linked, err := filepath.EvalSymlinks(path); err == nil {
			target = linked
		}
		file, err = os.OpenFile(filepath.Join(filepath.Dir(target), ".ppcdump-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
		if err == nil {
			a.pending = append(a.pending, pendingFile{file, target})
		}
	}
	if err != nil {
		return nil, writeError(path, err)
	}
	return file, nil
}

// createTemp returns a scratch file that only its owner can read, and that discard removes.
func (a *atomicFiles) createTemp() (*os.File, error) {
	a.mu.Lock()
	defer a.mu.Unlock()
	file, err := os.CreateTemp("", "ppcdump-")
	if err != nil {
		return nil, fmt.Errorf("cannot make a temporary file in %s: %v", os.TempDir(), unwrapPathError(err))
	}
	a.pending = append(a.pending, pendingFile{file: file})
	return file, nil
}

// commit renames the files to their final names. They must have been closed.
func (a *atomicFiles) commit() error {
	a.mu.Lock()
	defer a.mu.Unlock()
	for _, p := range a.pending {
		if p.path == "" {
			continue
		}
		if err := os.Rename(p.file.Name(), p.path); err != nil {
			return writeError(p.path, err.(*os.LinkError).Err)
		}
	}
	return nil
}

// discard removes the files that have not been committed.
func (a *atomicFiles) discard() {
	a.mu.Lock()
	defer a.mu.Unlock()
	for _, p := range a.pending {
		// These fail only if the file was already closed or renamed.
		_ = p.file.Close()
		_ = os.Remove(p.file.Name())
	}
}

// discardOnSignal makes SIGINT or SIGTERM discard the files and exit, until stop is called.
func (a *atomicFiles) discardOnSignal() (stop func()) {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		if _, caught := <-signals; caught {
			a.discard()
			warn("interrupted; nothing was written")
			os.Exit(exitUsage)
		}
	}()
	return func() {
		signal.Stop(signals)
		close(signals)
	}
}
