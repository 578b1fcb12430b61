package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// The test binary links the same modules as ppcdump, so it can stand in for it.
func TestNotices(t *testing.T) {
	program, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	if err := addNotices(program, dir); err != nil {
		t.Fatal(err)
	}
	for file, want := range map[string]string{"go/LICENSE": "The Go Authors", "github.com/spf13/cobra/LICENSE.txt": "Apache License"} {
		if text, err := os.ReadFile(filepath.Join(dir, file)); err != nil || !strings.Contains(string(text), want) {
			t.Errorf("%s lacks %q: %v", file, want, err)
		}
	}
	if err := copyNotices(t.TempDir(), dir); err == nil {
		t.Error("a module with no licence file passes")
	}
}
