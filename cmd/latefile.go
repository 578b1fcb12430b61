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

// probe fails if the file could not be written, and leaves it as it was.
func (l *lateFile) probe() error {
	flags := os.O_WRONLY
	switch info, err := os.Lstat(l.path); {
	case l.path == stdio:
		return nil
	case err != nil:
		flags |= os.O_CREATE | os.O_EXCL
	case !info.Mode().IsRegular() && !info.IsDir():
		return nil // opening a named pipe would end its reader's input
	}
	file, err := os.OpenFile(l.path, flags, 0o666)
	if err != nil {
		return l.failed(err)
	}
	if err = file.Close(); flags&os.O_CREATE != 0 {
		err = os.Remove(l.path)
	}
	return l.failed(err)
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
