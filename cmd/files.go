package cmd

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
)

// stdio is the name of standard input or output among files.
const stdio = "-"

func displayName(path string) string {
	if path == stdio {
		return "stdin"
	}
	return path
}

// withFile opens a file for use.
func withFile(path string, use func(*os.File) error) error {
	in, err := open(path)
	if err != nil {
		return err
	}
	if in != os.Stdin {
		defer in.Close()
	}
	return use(in)
}

func open(path string) (*os.File, error) {
	if path == stdio {
		return os.Stdin, nil
	}
	in, err := os.Open(path)
	if err != nil {
		return nil, &openError{path, cause(err)}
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

func statOf(path string, standard *os.File) os.FileInfo {
	stat := standard.Stat
	if path != stdio {
		stat = func() (os.FileInfo, error) { return os.Stat(path) }
	}
	if info, err := stat(); err == nil && info.Mode().IsRegular() {
		return info
	}
	return nil
}

func sameFile(a, b string) bool {
	return a == b || os.SameFile(statOf(a, os.Stdin), statOf(b, os.Stdin))
}

// guardInputs fails if standard output, or the file to be written, is one of the files to be read.
func (f *flags) guardInputs(inputs []string) error {
	return cmp.Or(f.guardOutput(stdio, inputs), f.guardOutput(f.write, inputs), f.guardOutput(f.record, inputs))
}

func (f *flags) guardOutput(target string, inputs []string) error {
	written := statOf(target, os.Stdout)
	if written == nil {
		return nil
	}
	for _, path := range slices.Concat(inputs, f.definitionFiles(), []string{f.policy}) {
		if os.SameFile(written, statOf(path, os.Stdin)) {
			return fmt.Errorf("the output is the same file as the input %s; choose another", displayName(path))
		}
	}
	return nil
}
