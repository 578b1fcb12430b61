//go:build unix

package cmd_test

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func runWithStdout(stdout *os.File, command string) (status int, stderr string) {
	var errOut strings.Builder
	c := exec.Command("ppcdump", strings.Fields(command)...)
	c.Dir, c.Stdout, c.Stderr = "../samples", stdout, &errOut
	c.Run()
	return c.ProcessState.ExitCode(), errOut.String()
}

var everyCommand = []string{"decode 41E0", "read preemption.pcap", "read preemption.pcap -w -", "encode preemption.jsonl", "stats preemption.pcap",
	"calls preemption.pcap -T svg", "check preemption.pcap", "describe", "--help", "--version", "completion bash"}

func TestBrokenPipeIsNotAnError(t *testing.T) {
	r, w, _ := os.Pipe()
	r.Close()
	defer w.Close()
	for _, command := range everyCommand {
		if status, stderr := runWithStdout(w, command); status != 0 || stderr != "" {
			t.Errorf("%s: status %d, %q", command, status, stderr)
		}
	}
	saved := filepath.Join(t.TempDir(), "saved.pcap")
	runWithStdout(w, "read -V -w "+saved+strings.Repeat(" preemption.pcap", 50))
	if got := must(exec.Command("ppcdump", "read", saved).Output()); bytes.Count(got, []byte("\n")) != 50*21 {
		t.Errorf("the file of -w has %d PDUs", bytes.Count(got, []byte("\n")))
	}
	if status, _ := runWithStdout(w, "check violations.pcap"); status != 1 {
		t.Errorf("a failed check has status %d", status)
	}
}

func TestAFullDiskFails(t *testing.T) {
	full, err := os.OpenFile("/dev/full", os.O_WRONLY, 0)
	if err != nil {
		t.Skip(err)
	}
	defer full.Close()
	for _, command := range append(everyCommand, "read preemption.pcap -w /dev/full", "encode preemption.jsonl -w /dev/full") {
		if status, stderr := runWithStdout(full, command); status != 2 || !strings.Contains(stderr, "no space left") {
			t.Errorf("%s: status %d, %q", command, status, stderr)
		}
	}
}

func TestStdoutMayNotBeAnInputFile(t *testing.T) {
	list := filepath.Join(t.TempDir(), "list.txt")
	file := must(os.Create(list))
	defer file.Close()
	file.WriteString("41E0\n")
	if status, stderr := runWithStdout(file, "read -T hex "+list); status != 2 || !strings.Contains(stderr, "same file") {
		t.Errorf("status %d, %q", status, stderr)
	}
}
