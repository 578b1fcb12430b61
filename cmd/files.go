package cmd

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// stdioPath is the file name that stands for standard input or output.
const stdioPath = "-"

func displayName(path string) string {
	if path == stdioPath {
		return "stdin"
	}
	return path
}

// withFile opens an input file, calls fn with it, and closes it.
func withFile(path string, fn func(*os.File) error) error {
	in, err := openInput(path)
	if err != nil {
		return err
	}
	if in != os.Stdin {
		defer in.Close()
	}
	return fn(in)
}

func openInput(path string) (*os.File, error) {
	if path == stdioPath {
		return os.Stdin, nil
	}
	in, err := os.Open(path)
	if err != nil {
		return nil, &openError{path, unwrapPathError(err)}
	}
	if info, err := in.Stat(); err == nil && info.IsDir() {
		in.Close()
		return nil, &openError{path, errors.New("it is a directory")}
	}
	return in, nil
}

type openError struct {
	path string
	err  error
}

func (e *openError) Error() string { return fmt.Sprintf("cannot open %s: %v", e.path, e.err) }

// statRegular returns nil unless path names a regular file. For "-" it examines stdioFile.
func statRegular(path string, stdioFile *os.File) os.FileInfo {
	stat := stdioFile.Stat
	if path != stdioPath {
		stat = func() (os.FileInfo, error) { return os.Stat(path) }
	}
	if info, err := stat(); err == nil && info.Mode().IsRegular() {
		return info
	}
	return nil
}

func sameFile(a, b string) bool {
	return a == b || os.SameFile(statRegular(a, os.Stdin), statRegular(b, os.Stdin))
}

// checkOutputsAreNotInputs fails if standard output or the file of -w is also an input.
func (f *flags) checkOutputsAreNotInputs(inputs []string) error {
	return cmp.Or(f.checkNotAnInput(stdioPath, inputs), f.checkNotAnInput(f.writePath, inputs), f.checkNotAnInput(f.recordPath, inputs))
}

// checkNotAnInput fails if target is one of the inputs, a definition file or the policy file.
func (f *flags) checkNotAnInput(target string, inputs []string) error {
	targetInfo := statRegular(target, os.Stdout)
	if targetInfo == nil {
		return nil
	}
	for _, path := range slices.Concat(inputs, f.definitionFiles(), []string{f.policyPath}) {
		if os.SameFile(targetInfo, statRegular(path, os.Stdin)) {
			return fmt.Errorf("the output is the same file as the input %s; choose another", displayName(path))
		}
	}
	return nil
}

// samePath reports whether two paths name the same file, which need not exist yet.
func samePath(a, b string) bool {
	dirA, errA := os.Stat(filepath.Dir(a))
	dirB, errB := os.Stat(filepath.Dir(b))
	return errA == nil && errB == nil && os.SameFile(dirA, dirB) && strings.EqualFold(filepath.Base(a), filepath.Base(b))
}
