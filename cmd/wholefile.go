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

// wholeFiles are outputs that appear whole or not at all. Each is written beside its path, and renamed at the end.
type wholeFiles struct {
	mutex   sync.Mutex
	pending []pendingFile
}

type pendingFile struct {
	file *os.File
	path string // or "" for a temporary file that is never kept
}

// create returns the file to write. A device or a pipe cannot be replaced, and is opened as it is.
func (w *wholeFiles) create(path string, mode fs.FileMode) (file *os.File, err error) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	target := path
	if info, missing := os.Stat(path); missing == nil && !info.Mode().IsRegular() {
		file, err = os.OpenFile(path, os.O_WRONLY, 0)
	} else {
		if linked, err := filepath.EvalSymlinks(path); err == nil {
			target = linked
		}
		file, err = os.OpenFile(filepath.Join(filepath.Dir(target), ".ppcdump-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
		if err == nil {
			w.pending = append(w.pending, pendingFile{file, target})
		}
	}
	if err != nil {
		return nil, fmt.Errorf("cannot write %s: %v", path, cause(err))
	}
	return file, nil
}

// temporary returns a file that only its owner can read, and that discard removes.
func (w *wholeFiles) temporary() (*os.File, error) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	file, err := os.CreateTemp("", "ppcdump-")
	if err != nil {
		return nil, fmt.Errorf("cannot make a temporary file in %s: %v", os.TempDir(), cause(err))
	}
	w.pending = append(w.pending, pendingFile{file: file})
	return file, nil
}

// commit gives the files their names. They must have been closed.
func (w *wholeFiles) commit() error {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	for _, p := range w.pending {
		if p.path == "" {
			continue
		}
		if err := os.Rename(p.file.Name(), p.path); err != nil {
			return fmt.Errorf("cannot write %s: %v", p.path, err.(*os.LinkError).Err)
		}
	}
	return nil
}

// discard removes what has not been committed.
func (w *wholeFiles) discard() {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	for _, p := range w.pending {
		// Either fails only where it has been done before.
		_ = p.file.Close()
		_ = os.Remove(p.file.Name())
	}
}

// discardOnSignal also covers a run that is interrupted, until stop is called.
func (w *wholeFiles) discardOnSignal() (stop func()) {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		if _, caught := <-signals; caught {
			w.discard()
			warn("interrupted; nothing was written")
			os.Exit(exitUsage)
		}
	}()
	return func() {
		signal.Stop(signals)
		close(signals)
	}
}
