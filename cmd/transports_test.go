//go:build unix

package cmd_test

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"flag"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"
	"github.com/google/gopacket/pcapgo"
)

// These tests send the same traffic over every transport that ppcdump reads (containers, link types, ports,
// headers, stdin and the socket), and expect the same PDUs, calls and verdict. The packets are built here
// and by gopacket, not by the code under test.

type datagram struct {
	at   time.Time
	data []byte
}

type traffic []datagram

func readTraffic(in io.Reader) (all traffic) {
	packets := must(pcapgo.NewReader(in))
	for {
		data, info, err := packets.ReadPacketData()
		if err != nil {
			return all
		}
		all = append(all, datagram{info.Timestamp, gopacket.NewPacket(data, packets.LinkType(), gopacket.Lazy).TransportLayer().LayerPayload()})
	}
}

// withShiftedFrameNumbers repeats GSMTAP traffic ten minutes apart, adding step to the TDMA frame numbers each time.
// With a step of 1, each datagram occurs with every frame number of a hyperframe.
func (tr traffic) withShiftedFrameNumbers(step uint32) (all traffic) {
	const first, numbers = 19, 60 * 18
	for shift := uint32(0); shift < numbers; shift += step {
		for _, d := range tr {
			data := bytes.Clone(d.data)
			binary.BigEndian.PutUint32(data[8:], first+(binary.BigEndian.Uint32(data[8:])-first+shift)%numbers)
			all = append(all, datagram{d.at.Add(time.Duration(shift) * 10 * time.Minute), data})
		}
	}
	return all
}

func (tr traffic) mapped(wrap func([]byte) []byte) traffic {
	all := make(traffic, len(tr))
	for i, d := range tr {
		all[i] = datagram{d.at, wrap(d.data)}
	}
	return all
}

func (tr traffic) pcap(link uint32) []byte {
	var file bytes.Buffer
	w := pcapgo.NewWriter(&file)
	w.WriteFileHeader(65535, 0)
	binary.LittleEndian.PutUint32(file.Bytes()[20:], link) // gopacket's link types have 8 bits
	for _, d := range tr {
		w.WritePacket(gopacket.CaptureInfo{Timestamp: d.at, CaptureLength: len(d.data), Length: len(d.data)}, d.data)
	}
	return file.Bytes()
}

func (tr traffic) pcapng() []byte {
	var file bytes.Buffer
	w := must(pcapgo.NewNgWriter(&file, layers.LinkTypeEthernet))
	for _, d := range tr {
		w.WritePacket(gopacket.CaptureInfo{Timestamp: d.at, CaptureLength: len(d.data), Length: len(d.data)}, d.data)
	}
	w.Flush()
	return file.Bytes()
}

func bigEndian16(values ...int) (out []byte) {
	for _, v := range values {
		out = binary.BigEndian.AppendUint16(out, uint16(v))
	}
	return out
}

func inUDP(from, to int, data []byte) []byte {
	return append(bigEndian16(from, to, 8+len(data), 0), data...)
}

func inIPv4(udp []byte) []byte {
	return append(bigEndian16(0x4500, 20+len(udp), 0, 0, 64<<8|17, 0, 0x7F00, 1, 0x7F00, 1), udp...)
}

func prependHeader(header ...[]byte) func([]byte) []byte {
	joined := slices.Concat(header...)
	return func(data []byte) []byte { return slices.Concat(joined, data) }
}

var inEthernet = prependHeader(make([]byte, 12), bigEndian16(0x0800))

func (tr traffic) onPort(port int) traffic {
	return tr.mapped(func(data []byte) []byte { return inEthernet(inIPv4(inUDP(40000, port, data))) })
}

// The size of each GSMTAP sub type in bits, and its code in Wireshark's header and in BlueStation's export.
var subTypes = [...]struct{ bits, wireshark, blueStation int }{1: {60, 5, 2}, {14, 1, 1}, {92, 15, 7}, {124, 3, 4}, {268, 2, 5}, {124, 6, 3}, {124, 11, 6}}

func tdma(gsmtap []byte) (multiframe, frame uint32) {
	n := binary.BigEndian.Uint32(gsmtap[8:]) - 1
	return n / 18, n%18 + 1
}

func isUplink(gsmtap []byte) bool { return gsmtap[4]&0x40 != 0 }

func asWireshark(carrier ...byte) func([]byte) []byte {
	return func(gsmtap []byte) []byte {
		multiframe, frame := tdma(gsmtap)
		code := uint32(subTypes[gsmtap[12]].wireshark)
		kind, header := byte(1), []uint32{multiframe | frame<<6 | 1<<(10+gsmtap[3]), code << 2}
		if isUplink(gsmtap) {
			kind, header = 2, []uint32{header[0], 0, 1 | code<<4}
		}
		return append(must(binary.Append(append([]byte{kind}, carrier...), binary.LittleEndian, header)), gsmtap[16:]...)
	}
}

func asBlueStation(gsmtap []byte) []byte {
	multiframe, frame := tdma(gsmtap)
	kind := subTypes[gsmtap[12]]
	out := append([]byte{'T', 'B', 'S', 'W', 1, gsmtap[4] >> 6, byte(kind.blueStation), 0, 1, 0, 0, 0, byte(multiframe), byte(frame), gsmtap[3], 0, 0, 0, 0}, bigEndian16(kind.bits)...)
	for i := range kind.bits {
		out = append(out, '0'+gsmtap[16+i/8]>>(7-i%8)&1)
	}
	return out
}

// legacyListenPcap returns the pcap that listen -w of an earlier release wrote. That release mistook GSMTAP for
// Wireshark's uplink header, and saved it under port 7074, if the frame number happened to encode the datagram's size.
func (tr traffic) legacyListenPcap(t *testing.T) []byte {
	sizes, misplaced := [16]int{1: 2, 34, 16, 5: 8, 16, 35, 18, 18, 36, 16, 15: 12}, 0
	file := tr.mapped(func(data []byte) []byte {
		port, size, register := 4729, 14, binary.LittleEndian.Uint32(data[10:])
		for i := range register & 3 {
			size += sizes[register>>(4+4*i)&15]
		}
		if size == len(data) {
			port, misplaced = 7074, misplaced+1
		}
		return inEthernet(inIPv4(inUDP(port, port, data)))
	}).pcap(1)
	if misplaced == 0 {
		t.Error("no datagram of this traffic was saved under port 7074")
	}
	return file
}

// pduColumns has no times, because the socket stamps each datagram on arrival.
var pduColumns = strings.Fields("-T fields -e frame -e direction -e channel -e mac.ssi -e pdu -e hex -e diag.code")

// commandOutputs holds the output of read, calls and check.
type commandOutputs [3]string

func runCommands(t *testing.T, file []byte, onStdin bool, flags ...string) (a commandOutputs) {
	dir := t.TempDir()
	if !onStdin {
		flags = append(flags, "input")
		if err := os.WriteFile(filepath.Join(dir, "input"), file, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	for i, args := range [][]string{append([]string{"read"}, pduColumns...), {"calls", "-T", "csv"}, {"check"}} {
		c := exec.Command("ppcdump", append(args, flags...)...)
		if c.Dir = dir; onStdin {
			c.Stdin = bytes.NewReader(file)
		}
		out, _ := c.Output()
		a[i] = fmt.Sprintf("%sexit %d\n", out, c.ProcessState.ExitCode())
	}
	return a
}

func expectSameLines(t *testing.T, what, got, want string) {
	t.Helper()
	if got == want {
		return
	}
	gotLines, wantLines := strings.Split(got+"\n(end)", "\n"), strings.Split(want+"\n(end)", "\n")
	for i := range min(len(gotLines), len(wantLines)) {
		if gotLines[i] != wantLines[i] {
			t.Errorf("%s, line %d:\ngot  %s\nwant %s", what, i+1, gotLines[i], wantLines[i])
			return
		}
	}
}

// sendThroughListen sends the traffic to listen -w, checks that listen prints what it saves, and returns the saved
// file. It restores the original times, since equal blocks that arrive within 2 s would count as duplicates. It sends
// in small bursts and waits for each to be saved, so that the socket drops nothing.
func (tr traffic) sendThroughListen(t *testing.T) []byte {
	const burstSize, fileHeader, recordHeader, networkHeaders = 128, 24, 16, 14 + 20 + 8
	path := filepath.Join(t.TempDir(), "saved.pcap")
	var out strings.Builder
	c := exec.CommandContext(t.Context(), "ppcdump", append([]string{"listen", "0", "-w", path}, pduColumns...)...)
	c.Stdout = &out
	stderr := bufio.NewReader(must(c.StderrPipe()))
	if err := c.Start(); err != nil {
		t.Fatal(err)
	}
	conn := must(net.Dial("udp", strings.TrimSuffix(strings.Fields(expectLine(t, stderr, "listening on 127.0.0.1:"))[3], ";")))
	defer conn.Close()
	size := int64(fileHeader)
	for burst := range slices.Chunk(tr, burstSize) {
		for _, d := range burst {
			size += int64(recordHeader + networkHeaders + must(conn.Write(d.data)))
		}
		for deadline := time.Now().Add(time.Minute); must(os.Stat(path)).Size() < size; time.Sleep(200 * time.Microsecond) {
			if time.Now().After(deadline) {
				t.Fatalf("listen has not saved %d bytes", size)
			}
		}
	}
	c.Process.Signal(os.Interrupt)
	io.Copy(io.Discard, stderr)
	if err := c.Wait(); err != nil {
		t.Error(err)
	}
	expectSameLines(t, "listen", out.String(), string(must(exec.Command("ppcdump", append([]string{"read", path}, pduColumns...)...).Output())))
	saved := must(os.ReadFile(path))
	record := saved[fileHeader:]
	for _, d := range tr {
		binary.LittleEndian.PutUint32(record, uint32(d.at.Unix()))
		binary.LittleEndian.PutUint32(record[4:], uint32(d.at.Nanosecond()/1000))
		record = record[recordHeader+networkHeaders+len(d.data):]
	}
	return saved
}

// A transportSet selects optional transports. Those on which GSMTAP must be told from Wireshark's header always run.
type transportSet uint8

const (
	containersAndLinks transportSet = 1 << iota
	otherHeaders                    // Wireshark's and BlueStation's, which carry only whole blocks on timeslots 1 to 4
)

var allTransports = flag.Bool("transports", false, "test every transport with every TDMA frame number, which takes half a minute")

// compareTransports checks each transport against a baseline of GSMTAP in an Ethernet
// pcap, and returns the baseline's output.
func compareTransports(t *testing.T, tr traffic, transports transportSet) commandOutputs {
	baseline := tr.onPort(4729)
	want := runCommands(t, baseline.pcap(1), false)
	compare := func(name string, run func(*testing.T) commandOutputs) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for i, got := range run(t) {
				expectSameLines(t, [...]string{"read", "calls", "check"}[i], got, want[i])
			}
		})
	}
	file := func(name string, build func() []byte, flags ...string) {
		compare(name, func(t *testing.T) commandOutputs { return runCommands(t, build(), false, flags...) })
	}
	socket := func(name string, tr traffic) {
		compare(name, func(t *testing.T) commandOutputs { return runCommands(t, tr.sendThroughListen(t), false) })
	}
	file("another port", func() []byte { return tr.onPort(5000).pcap(1) }, "--port", "5000")
	compare("listen -w of an earlier release", func(t *testing.T) commandOutputs { return runCommands(t, tr.legacyListenPcap(t), false) })
	socket("the socket and listen -w", tr)
	if transports&otherHeaders != 0 {
		file("Wireshark's header", func() []byte { return tr.mapped(asWireshark()).onPort(7074).pcap(1) })
		file("Wireshark's header on GSMTAP's port", func() []byte { return tr.mapped(asWireshark(0)).onPort(4729).pcap(1) })
		socket("Wireshark's header on the socket", tr.mapped(asWireshark(0)))
		socket("BlueStation's export on the socket", tr.mapped(asBlueStation))
	}
	if transports&containersAndLinks == 0 {
		return want
	}
	file("pcapng", baseline.pcapng)
	compare("stdin", func(t *testing.T) commandOutputs { return runCommands(t, baseline.pcap(1), true) })
	udp := tr.mapped(func(data []byte) []byte { return inUDP(40000, 4729, data) })
	ip := udp.mapped(inIPv4)
	inIPv6 := func(udp []byte) []byte {
		return slices.Concat(bigEndian16(0x6000, 0, len(udp), 17<<8|64), net.IPv6loopback, net.IPv6loopback, udp)
	}
	for name, link := range map[string]struct {
		number  uint32
		carried traffic
		wrap    func([]byte) []byte
	}{
		"VLAN":      {1, ip, prependHeader(make([]byte, 12), bigEndian16(0x8100, 5, 0x0800))},
		"SLL":       {113, ip, prependHeader(bigEndian16(0, 772, 6, 0, 0, 0, 0, 0x0800))},
		"SLL2":      {276, ip, prependHeader(bigEndian16(0x0800, 0, 0, 1, 772, 6, 0, 0, 0, 0))},
		"null":      {0, ip, prependHeader([]byte{2, 0, 0, 0})},
		"raw IPv6":  {101, udp, inIPv6},
		"PKTAP":     {149, baseline, prependHeader([]byte{108, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0}, make([]byte, 96))},
		"tshark -U": {252, udp, prependHeader(bigEndian16(12, 4), []byte("udp\x00"), bigEndian16(0, 0))},
	} {
		file(name, func() []byte { return link.carried.mapped(link.wrap).pcap(link.number) })
	}
	return want
}

func TestSamplesOverEveryTransport(t *testing.T) {
	// One capture holds all the samples, a minute apart.
	var all traffic
	pdus := 0
	for i, path := range must(filepath.Glob("../samples/*.pcap")) {
		sample := readTraffic(bytes.NewReader(must(os.ReadFile(path))))
		for _, d := range sample {
			all = append(all, datagram{time.Unix(1_800_000_000+90*int64(i), 0).Add(d.at.Sub(sample[0].at)), d.data})
		}
		pdus += bytes.Count(must(exec.Command("ppcdump", "read", path).Output()), []byte("\n"))
	}
	passes := map[uint32]transportSet{1: 0, 40: containersAndLinks | otherHeaders}
	if *allTransports {
		passes = map[uint32]transportSet{1: containersAndLinks | otherHeaders}
	}
	for step, transports := range passes {
		t.Run(fmt.Sprint("step ", step), func(t *testing.T) {
			got, want := compareTransports(t, all.withShiftedFrameNumbers(step), transports), int(1080/step)*pdus
			if lines := strings.Count(got[0], "\n") - 1; lines != want || want == 0 || !strings.HasSuffix(got[2], "exit 1\n") {
				t.Errorf("%d PDUs, want %d; check ends in %q", lines, want, got[2][max(len(got[2])-200, 0):])
			}
		})
	}
}

func TestRecordingsOverEveryTransport(t *testing.T) {
	for _, decoder := range []string{"osmo-tetra", "sq5bpf", "tetra-kit"} {
		t.Run(decoder, func(t *testing.T) {
			file, err := os.ReadFile("../../shared/data/testnet/" + decoder + ".pcap.gz")
			if err != nil {
				t.Skip(err)
			}
			got := compareTransports(t, readTraffic(must(gzip.NewReader(bytes.NewReader(file)))), containersAndLinks)
			if !strings.Contains(got[0], "D-SETUP") || !strings.HasSuffix(got[2], "exit 0\n") {
				t.Errorf("the recording does not pass: %s", got[2])
			}
		})
	}
}
