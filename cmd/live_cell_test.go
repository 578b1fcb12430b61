//go:build unix

package cmd_test

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"
)

// These tests wait for each line that they expect, and never for a time, so a slow machine cannot fail them.

// A fakeCell sends a sample's datagrams to a listening ppcdump process.
type fakeCell struct {
	*exec.Cmd
	t              *testing.T
	stdin          io.WriteCloser
	stdout, stderr *bufio.Reader
	conn           net.Conn
	datagrams      [][]byte
}

var listeningOn = regexp.MustCompile(`127\.0\.0\.1:\d+`)

// samplePackets returns a sample's pcap file header, and its packets with their record headers.
func samplePackets(sample string) (header []byte, packets [][]byte) {
	const fileHeader, packetHeader = 24, 16
	file := must(os.ReadFile("../samples/" + sample + ".pcap"))
	for rest := file[fileHeader:]; len(rest) > 0; {
		size := packetHeader + int(rest[8])
		packets, rest = append(packets, rest[:size]), rest[size:]
	}
	return file[:fileHeader], packets
}

func startFakeCell(t *testing.T, sample string, args ...string) *fakeCell {
	c := &fakeCell{t: t}
	c.Cmd, c.stdin, c.stdout, c.stderr = startPpcdump(t, args...)
	c.conn = must(net.Dial("udp", listeningOn.FindString(expectLine(t, c.stderr, "listening on 127.0.0.1:"))))
	t.Cleanup(func() { c.conn.Close() })
	_, packets := samplePackets(sample)
	for _, packet := range packets {
		const headers = 16 + 14 + 20 + 8
		c.datagrams = append(c.datagrams, packet[headers:])
	}
	return c
}

// send sends a range of frames, counted from 1. If to is 0, it sends up to the last.
func (c *fakeCell) send(from, to int) {
	if to == 0 {
		to = len(c.datagrams)
	}
	for _, datagram := range c.datagrams[from-1 : to] {
		must(c.conn.Write(datagram))
	}
}

// finish returns the rest of the output, and the exit status.
func (c *fakeCell) finish() (out, stderr string, status int) {
	out, stderr = string(must(io.ReadAll(c.stdout))), string(must(io.ReadAll(c.stderr)))
	c.Wait()
	return out, stderr, c.ProcessState.ExitCode()
}

// expectAlert checks the next alert. It skips the "feed-" alerts, which a slow machine may cause.
func expectAlert(t *testing.T, from *bufio.Reader, want string) {
	t.Helper()
	line := expectLine(t, from, "")
	for strings.Contains(line, "feed-") {
		line = expectLine(t, from, "")
	}
	if !strings.Contains(line, want) {
		t.Fatalf("got %q, want %q", line, want)
	}
}

func shortSetupLimitPolicy(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "policy.yaml")
	if err := os.WriteFile(path, []byte("setup_limit: 300ms\n"), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestLiveOutputEqualsThatOfTheSavedFile(t *testing.T) {
	for sample, signal := range map[string]syscall.Signal{"preemption": syscall.SIGINT, "unregistered": syscall.SIGTERM, "violations": syscall.SIGINT, "provisioning": syscall.SIGTERM} {
		for _, command := range []string{"check", "calls", "users", "stats"} {
			t.Run(command+"-"+sample, func(t *testing.T) {
				t.Parallel()
				saved := filepath.Join(t.TempDir(), "saved.pcap")
				c := startFakeCell(t, sample, command, "--listen", "0", "-w", saved, "-T", "json")
				c.conn.Write([]byte("noise"))
				c.send(1, 0)
				c.Process.Signal(signal)
				out, _, status := c.finish()
				final := slices.DeleteFunc(strings.SplitAfter(out, "\n"), func(line string) bool { return strings.Contains(line, `"provisional":true`) })
				again := exec.Command("ppcdump", command, saved, "-T", "json")
				if want, _ := again.Output(); strings.Join(final, "") != string(want) || status != again.ProcessState.ExitCode() {
					t.Errorf("live, status %d:\n%s\nthe file, %s:\n%s", status, out, again.ProcessState, want)
				}
				if counts, want := must(exec.Command("ppcdump", "stats", saved, "-T", "json").Output()), fmt.Sprintf(`"packets":%d,`, 1+len(c.datagrams)); !bytes.Contains(counts, []byte(want)) {
					t.Errorf("the file lacks packets: %s", counts)
				}
			})
		}
	}
}

func TestLiveFindingsAreCommentsOfTheSavedFile(t *testing.T) {
	t.Parallel()
	saved := filepath.Join(t.TempDir(), "saved.pcapng")
	c := startFakeCell(t, "unregistered", "check", "--listen", "0", "-w", saved)
	c.send(1, 0)
	c.Process.Signal(syscall.SIGINT)
	c.finish()
	out, _ := exec.Command("ppcdump", "check", saved).Output()
	findings := regexp.MustCompile(`(?m)^frame \d+: (.*)$`).FindAllSubmatch(out, -1)
	if len(findings) == 0 {
		t.Fatalf("no finding in %s", out)
	}
	for _, f := range findings {
		if !bytes.Contains(must(os.ReadFile(saved)), append([]byte("ppcdump: "), f[1]...)) {
			t.Errorf("no comment says %s", f[1])
		}
	}
}

func TestLiveAlertsComeBeforeTheEnd(t *testing.T) {
	t.Parallel()
	c := startFakeCell(t, "unregistered", "check", "--listen", "0")
	c.send(1, 8)
	expectAlert(t, c.stdout, "alert emergency-alarm: User 1099")
	c.send(9, 10)
	expectAlert(t, c.stdout, "alert emergency-failed: The emergency call from 1099 to 9112 was refused with cause 16")
	c.Process.Signal(os.Interrupt)
	if out, _, status := c.finish(); status != 1 || !strings.Contains(out, "frame 10: warning emergency-failed") || !strings.Contains(out, "FAIL") {
		t.Errorf("status %d: %s", status, out)
	}
}

func TestLiveCalls(t *testing.T) {
	t.Parallel()
	c := startFakeCell(t, "queued", "calls", "--listen", "0", "--policy", shortSetupLimitPolicy(t), "--user", "1099")
	c.send(1, 9)
	expectAlert(t, c.stdout, "call-requested: The emergency call from 1099")
	expectAlert(t, c.stdout, "emergency-slow")
	c.send(10, 0)
	expectAlert(t, c.stdout, "emergency-recovered: Emergency call 7")
	expectAlert(t, c.stdout, "call-ended: Emergency call 7")
	c.Process.Signal(os.Interrupt)
	if out, _, status := c.finish(); status != 0 || !strings.Contains(out, "Outcome") {
		t.Errorf("status %d: %s", status, out)
	}
}

func TestLivePipe(t *testing.T) {
	t.Parallel()
	header, packets := samplePackets("queued")
	c := &fakeCell{}
	c.Cmd, c.stdin, c.stdout, c.stderr = startPpcdump(t, "check", "--live", "-T", "json", "--policy", shortSetupLimitPolicy(t))
	// The pipe then goes quiet, in the middle of a packet.
	c.stdin.Write(slices.Concat(header, slices.Concat(packets[:9]...), packets[9][:20]))
	expectAlert(t, c.stdout, `{"code":"emergency-slow","severity":"warning","provisional":true,"frame":9,`)
	c.Process.Signal(os.Interrupt)
	if _, stderr, status := c.finish(); status != 0 || !strings.Contains(stderr, "Not judged: 1 emergency call") {
		t.Errorf("a quiet feed gives status %d: %s", status, stderr)
	}
}

func TestLiveLogThatGoesQuiet(t *testing.T) {
	t.Parallel()
	_, in, out, _ := startPpcdump(t, "check", "--live")
	// A D-RELEASE of call 4 with cause 9, in a BL-UDATA.
	// The reader holds it back at first, in case a lower layer logs the same PDU.
	io.WriteString(in, "14:13:30.001 DEBUG [entities/llc] llc_bs_ms.rs:223: -> BlUdata { has_fcs: false } sdu ^0010"+"010"+"00110"+"00000000000100"+"01001"+"0\n")
	expectAlert(t, out, "14:13:30.001 alert call-preempted: Call 4 was pre-empted")
}

func TestLiveListenIntoCheck(t *testing.T) {
	t.Parallel()
	c := startFakeCell(t, "unregistered", "listen", "0", "-w", "-")
	c.send(1, 0)
	c.Process.Signal(os.Interrupt)
	check := exec.Command("ppcdump", "check")
	check.Stdin = c.stdout
	if out, _ := check.Output(); !bytes.Contains(out, []byte("frame 10: warning emergency-failed")) || c.Wait() != nil {
		t.Errorf("%s: %s", c.ProcessState, out)
	}
}

func TestLiveCommand(t *testing.T) {
	for _, test := range []struct {
		name, sample, script string
		signal               syscall.Signal
		status               int
		want                 string
	}{
		{"passes", "provisioning", "read go", 0, 0, "PASS: 0 errors"},
		{"the check fails", "unregistered", "read go", 0, 1, "FAIL: 0 errors, 1 warning"},
		{"the command fails", "provisioning", "read go; exit 3", 0, 1, "error command-failed: The command sh exited with status 3."},
		{"it is killed", "provisioning", "read go; kill -PIPE $$", 0, 1, "was ended by a signal: broken pipe"},
		{"it is interrupted", "provisioning", "read go", syscall.SIGINT, 1, "was stopped by a signal (interrupt)"},
	} {
		t.Run(test.name, func(t *testing.T) {
			t.Parallel()
			// The sleep keeps stderr open, so finish returns only if it is not left running.
			script := `trap 'echo caught; exit' INT; sleep 1000 & echo "at $PPCDUMP_LISTEN"; ` + test.script
			c := startFakeCell(t, test.sample, "check", "--listen", "0", "--", "sh", "-c", script)
			expectLine(t, c.stderr, "at "+c.conn.RemoteAddr().String())
			if c.send(1, 0); test.signal != 0 {
				c.Process.Signal(test.signal)
				expectLine(t, c.stderr, "caught")
			} else {
				io.WriteString(c.stdin, "\n")
			}
			if out, stderr, status := c.finish(); status != test.status || !strings.Contains(out, test.want) {
				t.Errorf("status %d: %s%s", status, out, stderr)
			}
		})
	}
}

func TestLiveReportsDroppedDatagrams(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux counts them")
	}
	t.Parallel()
	c := startFakeCell(t, "provisioning", "check", "--listen", "0")
	c.send(1, 0)
	c.Process.Signal(syscall.SIGSTOP)
	must(syscall.Wait4(c.Process.Pid, nil, syscall.WUNTRACED, nil))
	for large := make([]byte, 60_000); len(large) > 59_700; large = large[1:] {
		c.conn.Write(large)
	}
	c.Process.Signal(syscall.SIGCONT)
	expectAlert(t, c.stdout, "datagrams-dropped")
	c.Process.Signal(os.Interrupt)
	if out, _, _ := c.finish(); !regexp.MustCompile(`Not judged:.* \d+ datagrams? dropped by the system`).MatchString(out) {
		t.Error(out)
	}
}
