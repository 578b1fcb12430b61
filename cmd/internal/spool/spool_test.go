package spool

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"testing"
)

func TestStoreKeepsTheLatestTextsOfEachFrame(t *testing.T) {
	file := func() *os.File {
		f, err := os.CreateTemp(t.TempDir(), "")
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { f.Close() })
		return f
	}
	const frames, limit = 2000, 3
	texts, all, random := New(file(), file()), map[int][]string{}, rand.New(rand.NewPCG(1, 2))
	for i := range 3000 {
		frame, text := random.IntN(frames), fmt.Sprint(i)[1:] // which may be empty
		if err := texts.Add(frame, text); err != nil {
			t.Fatal(err)
		}
		all[frame] = append(all[frame], text)
	}
	for frame := range 2 * frames {
		n := len(all[frame])
		if got, more, err := texts.Latest(frame, limit); err != nil || more != (n > limit) || !slices.Equal(got, all[frame][max(n-limit, 0):]) {
			t.Fatalf("frame %d: %q, %v, %v; it was given %q", frame, got, more, err, all[frame])
		}
	}
}
