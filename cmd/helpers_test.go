package cmd_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func readFile(t *testing.T, path string) string {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// checkGolden fails if a file's content is not want. With -update, it rewrites the file first.
func checkGolden(t *testing.T, path, want string) {
	t.Helper()
	if *update {
		if err := os.WriteFile(path, []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	got, wanted := strings.SplitAfter(readFile(t, path), "\n"), strings.SplitAfter(want, "\n")
	for i := range max(len(got), len(wanted)) {
		if i >= len(got) || i >= len(wanted) || got[i] != wanted[i] {
			t.Fatalf("%s is stale from line %d, which should be %q; if that is right, run go test ./cmd -update", path, i+1, wanted[min(i, len(wanted)-1)])
		}
	}
}

// shellWithSamples returns a temporary folder with a copy of the samples, and a function that runs a shell command there.
func shellWithSamples(t *testing.T) (dir string, run func(command string) string) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip(err)
	}
	dir = t.TempDir()
	if err := os.CopyFS(filepath.Join(dir, "samples"), os.DirFS("../samples")); err != nil {
		t.Fatal(err)
	}
	return dir, func(command string) string {
		c := exec.Command("sh", "-c", strings.Replace(command, "go run .", "ppcdump", 1))
		c.Dir, c.Env = dir, append(os.Environ(), "PPCDUMP_DEFS=", "COLUMNS=")
		out, _ := c.CombinedOutput()
		return string(out)
	}
}
