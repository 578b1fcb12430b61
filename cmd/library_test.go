package cmd_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// The manual's library example must build as a separate module, and print what the manual shows.
func TestLibraryExample(t *testing.T) {
	page := readFile(t, "../docs/architecture.md")
	clone, err := filepath.Abs("..")
	if err != nil {
		t.Fatal(err)
	}
	// Reuse this module's checksums, so that the build needs no network.
	files := map[string]string{"go.sum": readFile(t, "../go.sum")}
	for _, block := range regexp.MustCompile("(?s)```[a-z]+\n// (go\\.mod|main\\.go)\n(.*?)```").FindAllStringSubmatch(page, -1) {
		files[block[1]] = strings.ReplaceAll(block[2], "../ppcdump", `"`+filepath.ToSlash(clone)+`"`)
	}
	dir := t.TempDir()
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	shown := regexp.MustCompile("(?s)\\$ go (run [^\n]*) < \\.\\./ppcdump/(\\S+)\n(.*?)```").FindStringSubmatch(page)
	if shown == nil {
		t.Fatal("the manual does not run the program")
	}
	var stderr strings.Builder
	c := exec.Command("go", strings.Fields(shown[1])...)
	c.Dir, c.Env = dir, append(os.Environ(), "GOWORK=off")
	c.Stdin, c.Stderr = strings.NewReader(readFile(t, filepath.Join(clone, shown[2]))), &stderr
	if got, err := c.Output(); err != nil || string(got) != shown[3] {
		t.Errorf("got %q, want %q; %v %s", got, shown[3], err, &stderr)
	}
}
