package cmd

import "os"

// A lazyFile is created on its first write, so that a run that fails early does not truncate an existing file.
type lazyFile struct {
	path string
	file *os.File
}

func (f *lazyFile) Write(data []byte) (n int, err error) {
	if f.path == stdioPath {
		return new(stdoutWriter).Write(data)
	}
	if f.file == nil {
		if f.file, err = os.Create(f.path); err != nil {
			return 0, writeError(f.path, err)
		}
	}
	n, err = f.file.Write(data)
	return n, writeError(f.path, err)
}

// checkWritable fails if the file cannot be written. It leaves the file as it was.
func (f *lazyFile) checkWritable() error {
	flags := os.O_WRONLY
	switch info, err := os.Lstat(f.path); {
	case f.path == stdioPath:
		return nil
	case err != nil:
		flags |= os.O_CREATE | os.O_EXCL
	case !info.Mode().IsRegular() && !info.IsDir():
		return nil // opening and closing a named pipe would give its reader EOF
	}
	file, err := os.OpenFile(f.path, flags, 0o666)
	if err != nil {
		return writeError(f.path, err)
	}
	err = file.Close()
	if flags&os.O_CREATE != 0 {
		err = os.Remove(f.path)
	}
	return writeError(f.path, err)
}

func (f *lazyFile) close() error {
	if f.file == nil {
		return nil
	}
	return writeError(f.path, f.file.Close())
}
