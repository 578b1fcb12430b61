package cmd

import (
	"fmt"
	"os"
)

// A lateFile is not created before there is something to put in it, so that a failed run leaves an older one whole.
type lateFile struct {
	path string
	file *os.File
}

func (l *lateFile) Write(data []byte) (n int, err error) {
	if l.path == stdio {
		return new(stdout).Write(data)
	}
	if l.file == nil {
		if l.file, err = os.Create(l.path); err != nil {
			return 0, l.failed(err)
		}
	}
	n, err = l.file.Write(data)
	return n, l.failed(err)
}

func (l *lateFile) close() error {
	if l.file == nil {
		return nil
	}
	return l.failed(l.file.Close())
}

func (l *lateFile) failed(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %v", l.path, cause(err))
}
