//go:build unix

// Command bench makes its inputs, runs ppcdump and tshark or jq on them in turn, and prints the median
// ratios of wall time. Before that it scores the choice of reading for typed PDUs, and last it
// measures ppcdump's memory and time at two sizes of input, and how it keeps up with a live feed.
//
//	go run ./cmd/internal/bench
package main

import (
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"
	"text/tabwriter"
	"time"
)

var (
	runs      = flag.Int("runs", 5, "times to run each pair of commands")
	recording = flag.String("recording", filepath.Join("..", "shared", "data", "testnet", "osmo-tetra.pcap.gz"),
		"a real osmo-tetra pcap for the first row; without it, a mostly idle cell is generated")
	only = flag.String("only", "", "run one part: readings, speed, check, memory or live")
	seed = flag.Uint64("seed", 1, "seed of the PDUs whose readings are scored")
	keep = flag.String("dir", "", "make the inputs in this folder, and keep them")
)

type bench struct{ dir, ppcdump string }

func main() {
	flag.Parse()
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run() (err error) {
	if *runs < 1 || !slices.Contains([]string{"", "readings", "speed", "check", "memory", "live"}, *only) {
		return fmt.Errorf("-runs must be at least 1, and -only readings, speed, check, memory or live")
	}
	if wanted("readings") {
		if err := readings(os.Stdout, *seed); err != nil || *only != "" {
			return err
		}
	}
	for _, rival := range []string{"tshark", "jq"} {
		if _, err := exec.LookPath(rival); err != nil && wanted("speed") {
			return fmt.Errorf("%s is not installed (on Debian: apt-get install %[1]s); -only check, memory and live run without it", rival)
		}
	}
	b := bench{dir: *keep}
	if b.dir == "" {
		if b.dir, err = os.MkdirTemp("", "ppcdump-bench"); err != nil {
			return err
		}
		defer os.RemoveAll(b.dir)
	}
	b.ppcdump = b.path("ppcdump")
	build := exec.Command("go", "build", "-o", b.ppcdump, "ppcdump")
	build.Env, build.Stderr = append(os.Environ(), "CGO_ENABLED=0"), os.Stderr
	if err := build.Run(); err != nil {
		return err
	}
	if err := b.encode("calls.pcap", 200_000, callControl); err != nil {
		return err
	}
	if wanted("speed") {
		err = b.speed()
	}
	if wanted("check") && err == nil {
		err = b.judging()
	}
	if wanted("memory") && err == nil {
		err = b.memory()
	}
	if wanted("live") && err == nil {
		err = b.live()
	}
	return err
}

func wanted(part string) bool { return *only == "" || *only == part }

func (b *bench) path(name string) string { return filepath.Join(b.dir, name) }

type usage struct {
	wall time.Duration
	peak float64 // resident megabytes
}

// measure runs a command with its output thrown away. Exit status 1 is check's verdict, and no failure.
func measure(program string, args ...string) (usage, error) {
	return measureWith(nil, program, args...)
}

func measureWith(stdin io.Reader, program string, args ...string) (usage, error) {
	c := exec.Command(program, args...)
	c.Stdin = stdin
	var complaints strings.Builder
	c.Stderr = &complaints
	start := time.Now()
	err := c.Run()
	wall := time.Since(start)
	if err != nil && (args[0] != "check" || c.ProcessState.ExitCode() != 1) {
		return usage{}, fmt.Errorf("%s: %w: %s", c, err, &complaints)
	}
	peak := float64(c.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) * 1024 / 1e6
	if runtime.GOOS == "darwin" {
		peak /= 1024
	}
	return usage{wall, peak}, nil
}

func median[T time.Duration | float64](values []T) T {
	return slices.Sorted(slices.Values(values))[len(values)/2]
}

func (b *bench) speed() error {
	cell, err := b.cell()
	if err != nil {
		return err
	}
	if err := b.encode("one.pcap", 1, callControl); err != nil {
		return err
	}
	if err := b.records("calls.pcap", "calls.jsonl"); err != nil {
		return err
	}
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "work\tagainst\tits time\tppcdump\tratio\tgoal")
	for _, row := range []struct {
		work, file   string
		ours, theirs string // each is followed by the file
		goal         int
	}{
		{"find the signalling in " + cell + ", 40 times over", "cell.pcap", "read", "tshark -n -Y tetra.cmce -r", 35},
		{"200,000 call control PDUs: summary", "calls.pcap", "read", "tshark -n -r", 8},
		{"the same, -T tree", "calls.pcap", "read -T tree", "tshark -n -V -O tetra -r", 10},
		{"the same, -T table", "calls.pcap", "read -T table", "tshark -n -V -O tetra -r", 3},
		{"the same, -T json", "calls.pcap", "read -T json", "tshark -n -T ek -J tetra -r", 20},
		{"encode that JSON", "calls.jsonl", "encode", "jq -c .", 2},
		{"one packet, start to exit", "one.pcap", "read", "tshark -n -r", 15},
	} {
		var ours, theirs []time.Duration
		var ratios []float64
		rival := append(strings.Fields(row.theirs), b.path(row.file))
		for range *runs {
			them, err := measure(rival[0], rival[1:]...)
			if err != nil {
				return err
			}
			us, err := measure(b.ppcdump, append(strings.Fields(row.ours), b.path(row.file))...)
			if err != nil {
				return err
			}
			ours, theirs, ratios = append(ours, us.wall), append(theirs, them.wall), append(ratios, float64(them.wall)/float64(us.wall))
		}
		fmt.Fprintf(table, "%s\t%s\t%.3f s\t%.3f s\t%.1f\t%d\n", row.work, row.theirs, median(theirs).Seconds(), median(ours).Seconds(), median(ratios), row.goal)
	}
	fmt.Fprintln(table)
	return table.Flush()
}

func (b *bench) memory() error {
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "200,000 packets of\tcommand\ttime\tpeak\ttime at 10x\tpeak at 10x")
	for _, input := range []struct {
		name, file string
		record     func(int) string
		// unique tells that the large input cannot be the small one repeated.
		unique bool
	}{
		{name: "call control", file: "calls.pcap"},
		{name: "unfinished fragments", file: "fragments.pcap", record: unfinishedFragment},
		{name: "calls never released", file: "unreleased.pcap", record: unreleasedCall},
		{name: "calls that take each other's timeslots", file: "timeslots.pcap", record: preemptedCall},
		{name: "requests never answered", file: "unanswered.pcap", record: unansweredRequest},
		{name: "one call that never ends and has endless events", file: "endless.pcap", record: endlessCall, unique: true},
	} {
		if input.record != nil {
			if err := b.encode(input.file, 200_000, input.record); err != nil {
				return err
			}
		}
		var err error
		if input.unique {
			err = b.encode("large.pcap", 2_000_000, input.record)
		} else {
			err = repeat(b.path(input.file), b.path("large.pcap"), 10)
		}
		if err != nil {
			return err
		}
		for _, command := range []string{"read", "stats", "check", "calls -T json"} {
			fmt.Fprintf(table, "%s\t%s", input.name, command)
			for _, file := range []string{input.file, "large.pcap"} {
				u, err := b.typical(append(strings.Fields(command), b.path(file)))
				if err != nil {
					return err
				}
				fmt.Fprintf(table, "\t%.2f s\t%.0f MB", u.wall.Seconds(), u.peak)
			}
			fmt.Fprintln(table)
		}
	}
	return table.Flush()
}

// resetPeak makes this process small, as on Linux a child's peak starts at its parent's.
func resetPeak() {
	debug.FreeOSMemory()
	_ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0)
}

// typical returns the median time and the highest peak of several runs.
func (b *bench) typical(args []string) (usage, error) {
	resetPeak()
	var walls []time.Duration
	peak := 0.0
	for range *runs {
		u, err := measure(b.ppcdump, args...)
		if err != nil {
			return u, err
		}
		walls, peak = append(walls, u.wall), max(peak, u.peak)
	}
	return usage{median(walls), peak}, nil
}
