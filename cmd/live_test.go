//go:build unix

package cmd_test

import (
	"bufio"
	"bytes"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"
	"github.com/google/gopacket/pcapgo"
)

// These tests wait for output before they give more input, so output that is held back makes them hang.

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func startPpcdump(t *testing.T, args ...string) (c *exec.Cmd, in io.WriteCloser, out, stderr *bufio.Reader) {
	c = exec.CommandContext(t.Context(), "ppcdump", args...)
	in, out, stderr = must(c.StdinPipe()), bufio.NewReader(must(c.StdoutPipe())), bufio.NewReader(must(c.StderrPipe()))
	if err := c.Start(); err != nil {
		t.Fatal(err)
	}
	return c, in, out, stderr
}

func expectLine(t *testing.T, from *bufio.Reader, want string) string {
	t.Helper()
	line, err := from.ReadString('\n')
	if !strings.Contains(line, want) {
		t.Fatalf("got %q (%v), want %q", line, err, want)
	}
	return strings.TrimSpace(line)
}

func TestOutputIsFlushedBeforeWaitingForInput(t *testing.T) {
	const firstPacketEnd = 24 + 16 + 70
	for command, input := range map[string]string{
		"read":   string(must(os.ReadFile("../samples/preemption.pcap"))[:firstPacketEnd]),
		"decode": "41E0\n",
		"encode": `{"ss":[{"service":"PPC","pdu":"IMPENDING-PRE-EMPTION"}]}`,
	} {
		c, in, out, _ := startPpcdump(t, command, "-T", "json")
		io.WriteString(in, input)
		expectLine(t, out, `"frame":1`)
		if in.Close(); c.Wait() != nil {
			t.Errorf("%s: %s", command, c.ProcessState)
		}
	}
}

func TestALongLineIsRefusedBeforeItEnds(t *testing.T) {
	_, in, _, stderr := startPpcdump(t, "decode")
	go io.WriteString(in, strings.Repeat("41", 33<<10))
	expectLine(t, stderr, "line 1: the line is longer than the limit of 64 KiB")
}

func TestListen(t *testing.T) {
	saved := filepath.Join(t.TempDir(), "saved.pcapng")
	c, _, out, stderr := startPpcdump(t, "listen", "0", "-w", saved)
	address := strings.Fields(strings.ReplaceAll(expectLine(t, stderr, "listening on 127.0.0.1:"), ";", ""))[3]
	conn := must(net.Dial("udp", address))
	defer conn.Close()

	conn.Write([]byte("noise"))
	packets := must(pcapgo.NewReader(bytes.NewReader(must(os.ReadFile("../samples/preemption.pcap")))))
	for _, want := range []string{"U-SETUP", "D-CALL PROCEEDING"} {
		data, _, _ := packets.ReadPacketData()
		conn.Write(gopacket.NewPacket(data, layers.LinkTypeEthernet, gopacket.Default).TransportLayer().LayerPayload())
		expectLine(t, out, want)
	}
	c.Process.Signal(os.Interrupt)
	expectLine(t, stderr, "2 PDUs from 3 packets: 2 shown, 0 filtered, 1 skipped (1 not TETRA)")
	if err := c.Wait(); err != nil {
		t.Fatal(err)
	}
	if got := must(exec.Command("ppcdump", "read", saved, "-e", "pdu").Output()); string(got) != "U-SETUP\nD-CALL PROCEEDING\n" {
		t.Errorf("the saved file gives %q", got)
	}
	if !bytes.Contains(must(os.ReadFile(saved)), []byte("D-CALL PROCEEDING: call 4")) {
		t.Error("the saved file has no comment")
	}
}

func TestALongDiagramWarns(t *testing.T) {
	_, run := shellWithSamples(t)
	const mermaid, warning = "ppcdump calls -T mermaid ", "Mermaid draws at most 50,000"
	if out := run(mermaid + "samples/preemption.pcap"); strings.Contains(out, warning) {
		t.Errorf("a short diagram warns: %s", out)
	}
	if out := run(mermaid + strings.Repeat("samples/preemption.pcap ", 60) + ">/dev/null"); !strings.Contains(out, warning) {
		t.Errorf("a long diagram gives %q", out)
	}
}
