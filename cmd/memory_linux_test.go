package cmd_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// Each file declares a zstd window of 128 MiB, and together they need more than the limit allows.
func TestLargeZstdWindowsAreReadOrRefused(t *testing.T) {
	const files, limit = 24, "ulimit -v 3000000; "
	sample := must(os.ReadFile("../samples/preemption.pcap"))
	if exec.Command("sh", "-c", limit+"ppcdump --version").Run() != nil {
		t.Skip("this build does not start under the limit")
	}
	merge := func(copies int) (pdus int, stderr string, status int) {
		content := slices.Concat(sample, bytes.Repeat(sample[24:], copies-1))
		header := binary.LittleEndian.AppendUint32([]byte("\x28\xb5\x2f\xfd\x00\x88"), uint32(len(content))<<3)[:9]
		path := filepath.Join(t.TempDir(), "window.zst")
		if err := os.WriteFile(path, slices.Concat(header, content, []byte{1, 0, 0}), 0o666); err != nil {
			t.Fatal(err)
		}
		var errOut strings.Builder
		c := exec.Command("sh", "-c", limit+"ppcdump read --merge"+strings.Repeat(fmt.Sprintf(" %q", path), files))
		c.Stderr = &errOut
		out, _ := c.Output()
		return bytes.Count(out, []byte("\n")), errOut.String(), c.ProcessState.ExitCode()
	}
	if pdus, stderr, status := merge(1); pdus < 21 || status != 0 {
		t.Errorf("small files: %d PDUs, status %d, %.300s", pdus, status, stderr)
	}
	if _, stderr, status := merge(30); status != 2 || !strings.Contains(stderr, "needs 128 MiB of memory") || strings.Contains(stderr, "fatal") {
		t.Errorf("larger files: status %d, %.300s", status, stderr)
	}
}
