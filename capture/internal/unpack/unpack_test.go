package unpack

import (
	"bufio"
	"compress/gzip"
	"errors"
	"io"
	"strings"
	"testing"

	"ppcdump/capture/internal/input"
)

func unpacked(data string) (string, error) {
	in := bufio.NewReader(strings.NewReader(data))
	r, release, err := Detect(in).Open(in)
	defer release()
	if err != nil {
		return "", err
	}
	text, err := io.ReadAll(r)
	return string(text), err
}

// zstdFrame holds "abc" in one raw block, after a window descriptor (RFC 8878, 3.1.1).
func zstdFrame(window string) string { return "\x28\xb5\x2f\xfd\x00" + window + "\x19\x00\x00abc" }

func TestOpen(t *testing.T) {
	var zipped strings.Builder
	w := gzip.NewWriter(&zipped)
	if _, err := io.WriteString(w, "abc"); err != nil || w.Close() != nil {
		t.Fatal("cannot compress")
	}
	for _, data := range []string{zipped.String(), zstdFrame("\x00"), "\x50\x2a\x4d\x18\x01\x00\x00\x00?" + zstdFrame("\x00")} {
		if got, err := unpacked(data); got != "abc" || err != nil {
			t.Errorf("%q: got %q, %v", data, got, err)
		}
	}
	if left := totalBudget.Load(); left != 0 {
		t.Errorf("%d bytes are still totalBudget", left)
	}
}

func TestAWindowOverTheLimitIsRefused(t *testing.T) {
	const window256MiB = "\x90"
	var limit *input.FormatError
	if _, err := unpacked(zstdFrame(window256MiB)); !errors.As(err, &limit) {
		t.Errorf("got %v", err)
	}
}

func TestDetect(t *testing.T) {
	if c := Detect(bufio.NewReader(strings.NewReader("BZh9"))); c == nil || c.Name != "bzip2" || c.CanOpen() {
		t.Errorf("bzip2 gives %v", c)
	}
	if c := Detect(bufio.NewReader(strings.NewReader("41FA80"))); c != nil {
		t.Errorf("hex is taken for %s", c.Name)
	}
}
