package capture_test

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"
	"github.com/google/gopacket/pcapgo"

	"ppcdump/capture"
)

// A result is all that a Reader made of an input.
type result struct {
	blocks   []capture.Block
	bits     []string
	badLines []string
	tally    capture.Tally
	err      error
}

func read(in io.Reader, configure ...func(*capture.Reader)) *result {
	out := new(result)
	r := capture.Reader{
		OnBlock: func(b *capture.Block) error {
			out.blocks, out.bits = append(out.blocks, *b), append(out.bits, b.Bits.String())
			if b.Packet == nil {
				return nil
			}
			_, err := b.Packet.Frame() // which reads the comments
			return err
		},
		OnBadLine: func(_ int, err error) { out.badLines = append(out.badLines, err.Error()) },
	}
	for _, fn := range configure {
		fn(&r)
	}
	out.err = r.Read(in)
	out.tally = r.Tally
	return out
}

// String gives "BLOCKS[; COUNT REASON]…[; damaged at OFFSET]".
func (r *result) String() string {
	text := fmt.Sprint(len(r.blocks))
	for _, why := range r.tally.Reasons() {
		text += fmt.Sprintf("; %d %s", r.tally.Skipped[why], why)
	}
	if damaged := (*capture.DamageError)(nil); errors.As(r.err, &damaged) {
		return text + fmt.Sprint("; damaged at ", damaged.Offset)
	} else if r.err != nil {
		return text + "; " + r.err.Error()
	}
	return text
}

// describe gives each block as "DIRECTION CHANNEL BITS tTIMESLOT fFRAME cCARRIER FIRST-BYTE".
func (r *result) describe() string {
	var all []string
	for i, b := range r.blocks {
		all = append(all, fmt.Sprintf("%s %s %d t%d f%d c%d %s", b.Dir, b.Channel, b.Bits.Len, b.Timeslot, b.TDMA, b.Carrier, r.bits[i][:min(b.Bits.Len, 4)]))
	}
	return strings.Join(all, ", ")
}

func join(parts ...[]byte) []byte { return slices.Concat(parts...) }

func le(values ...uint32) (out []byte) {
	for _, v := range values {
		out = binary.LittleEndian.AppendUint32(out, v)
	}
	return out
}

func gsmtap(subType byte, payload []byte) []byte {
	return join([]byte{2, 4, 5, 1, 0, 9, 0, 0, 0, 0, 0, 19, subType, 0, 0, 0}, payload)
}

var block = gsmtap(5, bytes.Repeat([]byte{0xA5}, 34))

// The packets are built by gopacket's own layers, which the code under test does not use.
func serialize(all ...gopacket.SerializableLayer) []byte {
	b := gopacket.NewSerializeBuffer()
	if err := gopacket.SerializeLayers(b, gopacket.SerializeOptions{FixLengths: true}, all...); err != nil {
		panic(err)
	}
	return b.Bytes()
}

func ip4(protocol layers.IPProtocol) *layers.IPv4 {
	return &layers.IPv4{Version: 4, Protocol: protocol, SrcIP: net.IP{10, 0, 0, 1}, DstIP: net.IP{10, 0, 0, 2}}
}

func udp(port layers.UDPPort, payload []byte) gopacket.Payload {
	return serialize(&layers.UDP{SrcPort: 40000, DstPort: port}, gopacket.Payload(payload))
}

func ipv4(port layers.UDPPort, payload []byte) []byte { return serialize(ip4(17), udp(port, payload)) }

func ipv6(next layers.IPProtocol, extensions []byte) []byte {
	return serialize(&layers.IPv6{Version: 6, NextHeader: next, SrcIP: net.IPv6loopback, DstIP: net.IPv6loopback}, gopacket.Payload(join(extensions, udp(4729, block))))
}

func ethernet(types string, packet []byte) []byte {
	return join(make([]byte, 12), []byte(types), packet)
}

var frame = ethernet("\x08\x00", ipv4(4729, block))

func pcapHeader(snaplen, link uint32) []byte { return le(0xA1B2C3D4, 2|4<<16, 0, 0, snaplen, link) }

func record(data []byte, original int) []byte {
	return join(le(1, 2, uint32(len(data)), uint32(original)), data)
}

func pcap(link uint32, packets ...[]byte) []byte {
	out := pcapHeader(65535, link)
	for _, p := range packets {
		out = append(out, record(p, len(p))...)
	}
	return out
}

func ngBlock(kind uint32, body ...[]byte) []byte {
	padded := join(body...)
	padded = append(padded, make([]byte, -len(padded)&3)...)
	return join(le(kind, uint32(len(padded)+12)), padded, le(uint32(len(padded)+12)))
}

var section = ngBlock(0x0A0D0D0A, le(0x1A2B3C4D, 1, ^uint32(0), ^uint32(0)))

func ngInterface(link uint32, resolution ...byte) []byte {
	if resolution == nil {
		return ngBlock(1, le(link, 0))
	}
	return ngBlock(1, le(link, 0, 9|1<<16, uint32(resolution[0]), 0))
}

func ngPacket(id, ticks uint32, data []byte) []byte {
	return ngBlock(6, le(id, 0, ticks, uint32(len(data)), uint32(len(data))), data)
}

func zipped(data []byte) []byte {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	w.Write(data)
	w.Close()
	return out.Bytes()
}

type containerCase struct {
	name string
	file []byte
	want string
}

func containers() []containerCase {
	packet, whole := ipv4(4729, block), len(pcap(1, frame))
	sll := func(addressLength byte) []byte {
		return join([]byte{0, 0, 3, 4, 0, addressLength}, make([]byte, 8), []byte{8, 0}, packet)
	}
	ng := join(section, ngInterface(1), ngPacket(0, 0, frame))
	fragment, options := ip4(17), ip4(17)
	fragment.Flags, options.Options = layers.IPv4MoreFragments, []layers.IPv4Option{{OptionType: 1}, {OptionType: 1}, {OptionType: 1}, {OptionType: 1}}
	return []containerCase{
		{"Ethernet", pcap(1, frame), "1"},
		{"SLL2", pcap(276, join([]byte{8, 0}, make([]byte, 18), packet)), "1"},
		{"SLL", pcap(113, sll(6)), "1"},
		{"null", pcap(0, join(le(2), packet), join(le(30), ipv6(17, nil))), "2"},
		{"raw 12", pcap(12, packet), "1"},
		{"raw 101", pcap(101, packet, ipv6(17, nil)), "2"},
		{"raw 228", pcap(228, serialize(options, udp(4729, block))), "1"},
		{"raw 229, with an extension header", pcap(229, ipv6(60, []byte{17, 0, 1, 4, 0, 0, 0, 0})), "1"},
		{"VLAN in VLAN", pcap(1, ethernet("\x88\xa8\x00\x01\x81\x00\x00\x02\x08\x00", packet)), "1"},
		{"an unknown link type", pcap(147, frame), "0; 1 unknown link type"},
		{"several link types", join(section, ngInterface(1), ngInterface(101), ngPacket(1, 0, packet), ngBlock(0xBAD, le(1)), ngPacket(0, 0, frame)), "2; 1 not IP"},
		{"two sections, and a simple packet", join(ng, section, ngInterface(101), ngBlock(3, le(uint32(len(packet))), packet)), "2"},
		{"comments, one of which runs past its block", join(ngBlock(0x0A0D0D0A, le(0x1A2B3C4D, 1, 0, 0, 1|4<<16), []byte("site")), ngInterface(1),
			ngBlock(6, le(0, 0, 0, 92, 92), frame, le(1|4<<16), []byte("note"), le(1|99<<16))), "1"},
		{"pcapng cut short", join(ng, ngPacket(0, 0, frame)[:40]), fmt.Sprint("1; damaged at ", len(ng))},
		{"pcapng cut in another block", join(ng, ngBlock(5, le(1, 2, 3, 4))[:20]), fmt.Sprint("1; damaged at ", len(ng))},
		{"pcapng with an unknown interface", join(ng, ngPacket(1, 0, frame)), fmt.Sprint("1; damaged at ", len(ng))},
		{"pcap cut after a record header", pcap(1, frame, frame)[:whole+16], fmt.Sprint("1; damaged at ", whole)},
		{"pcap cut in its header", pcap(1)[:10], "0; damaged at 0"},
		{"a pcap length of 4 GiB", join(pcap(1, frame), le(0, 0, ^uint32(0), 0)), fmt.Sprint("1; damaged at ", whole)},
		{"a pcapng length of 4 GiB", join(ng, le(6, ^uint32(3), 0)), fmt.Sprint("1; damaged at ", len(ng))},
		{"a packet longer than its block", join(ng, ngBlock(6, le(0, 0, 0, ^uint32(0), 0))), fmt.Sprint("1; damaged at ", len(ng))},
		{"if_tsresol 0x40", join(section, ngInterface(1, 0x40)), "0; damaged at 28"},
		{"if_tsresol 0xC0", join(section, ngInterface(1, 0xC0)), "0; damaged at 28"},
		{"snaplen 0", join(pcapHeader(0, 1), record(frame, len(frame))), "1"},
		{"snaplen too small", join(pcapHeader(10, 1), record(frame, len(frame))), "1"},
		{"gzipped pcapng", zipped(ng), "1"},
		{"gzip without its end", zipped(pcap(1, frame))[:len(zipped(pcap(1, frame)))-4], fmt.Sprint("1; damaged at ", whole)},
		{"no packets", pcap(1), "0"},
		{"no packets in pcapng", section, "0"},
		{"no UDP after UDP", pcap(1, frame, ethernet("\x08\x06", make([]byte, 28)), ethernet("\x08\x00", serialize(ip4(6), udp(4729, block))),
			frame[:34], frame[:14]), "1; 1 not IP; 1 not UDP; 2 malformed"},
		{"snapped", join(pcap(1), record(frame[:70], len(frame))), "0; 1 snapped"},
		{"IP fragments", pcap(101, serialize(fragment, udp(4729, block)), ipv6(44, []byte{17, 0, 0, 1, 0, 0, 0, 0})), "0; 2 IP fragment"},
		{"an SLL address beyond the frame", pcap(113, sll(200), sll(6)), "1; 1 malformed"},
		{"the largest packet", pcap(1, make([]byte, capture.MaxPacket), frame), "1; 1 not IP"},
	}
}

func TestContainers(t *testing.T) {
	for _, c := range containers() {
		for _, got := range []*result{
			read(bytes.NewReader(c.file)),
			read(iotest.OneByteReader(bytes.NewReader(c.file))),
			read(bytes.NewReader(c.file), func(r *capture.Reader) { r.Ahead = true }),
		} {
			if got.String() != c.want || len(got.bits) > 0 && got.bits[0] != strings.Repeat("10100101", 34)[:268] {
				t.Errorf("%s: got %q (%v), want %q", c.name, got, got.err, c.want)
			}
		}
	}
}

func TestReadErrorsAreNotHidden(t *testing.T) {
	got := read(io.MultiReader(bytes.NewReader(pcap(1, frame)), iotest.ErrReader(errors.New("disk on fire"))))
	if len(got.blocks) != 1 || got.err == nil || !strings.Contains(got.err.Error(), "disk on fire") {
		t.Errorf("got %s: %v", got, got.err)
	}
}

func TestTimes(t *testing.T) {
	bigEndian := join([]byte("\xa1\xb2\x3c\x4d\x00\x02\x00\x04"), make([]byte, 15), []byte{1, 0, 0, 0, 3, 0, 0, 0, 4, 0, 0, 0, 92, 0, 0, 0, 92}, frame)
	for want, file := range map[time.Duration][]byte{
		time.Second + 2*time.Microsecond: pcap(1, frame),
		3*time.Second + 4:                bigEndian,
		1536 * time.Microsecond:          join(section, ngInterface(1), ngPacket(0, 1536, frame)),
		1536 * time.Second:               join(section, ngInterface(1, 0), ngPacket(0, 1536, frame)),
		1500 * time.Millisecond:          join(section, ngInterface(1, 0x8A), ngPacket(0, 1536, frame)),
		1536:                             join(section, ngInterface(1, 9), ngPacket(0, 1536, frame)),
	} {
		if got := read(bytes.NewReader(file)); len(got.blocks) != 1 || got.blocks[0].Time != int64(want) {
			t.Errorf("want %v, got %s %+v", want, got, got.blocks)
		}
	}
}

func TestOtherPorts(t *testing.T) {
	file := pcap(101, ipv4(5000, block), ipv4(53, []byte("x")))
	if hint := read(bytes.NewReader(file)).tally.Hint(); !strings.Contains(hint, "2 other UDP port") || !strings.Contains(hint, "--port 5000") {
		t.Errorf("hint: %s", hint)
	}
	if got := read(bytes.NewReader(file), func(r *capture.Reader) { r.Ports = []uint16{5000} }); got.String() != "1; 1 other UDP port" {
		t.Errorf("got %s", got)
	}
}

func TestWrittenPacketsAreValid(t *testing.T) {
	var file bytes.Buffer
	w := capture.NewWriter(&file)
	r := capture.Reader{OnBlock: func(b *capture.Block) error {
		kept, _ := b.Packet.Frame()
		made, _ := capture.GSMTAPFrame(b)
		return errors.Join(w.Write(kept), w.Write(made))
	}}
	if err := r.Read(bytes.NewReader(pcap(101, ipv6(17, nil)))); err != nil {
		t.Fatal(err)
	}
	in, err := pcapgo.NewReader(&file)
	if err != nil {
		t.Fatal(err)
	}
	for _, lastByte := range []byte{0xA5, 0xA0} {
		data, info, _ := in.ReadPacketData()
		datagram := gopacket.NewPacket(data, in.LinkType(), gopacket.Default).TransportLayer()
		header, _ := gopacket.NewPacket(datagram.LayerPayload(), capture.LayerTypeGSMTAP, gopacket.Default).Layer(capture.LayerTypeGSMTAP).(*capture.GSMTAP)
		if !bytes.Equal(datagram.LayerPayload(), append(block[:49:49], lastByte)) || header.ARFCN != 9 || !info.Timestamp.Equal(time.Unix(1, 2000)) {
			t.Errorf("got % x at %v", data, info.Timestamp)
		}
	}
}

// accounted is what holds of any input: each packet or line is counted once, and no block is larger than its channel's.
func accounted(t *testing.T, got *result) {
	skipped := 0
	for _, why := range got.tally.Reasons() {
		skipped += got.tally.Skipped[why]
	}
	if skipped+got.tally.Delivered() != got.tally.Frames() || got.tally.Delivered() > len(got.blocks) {
		t.Errorf("%d frames, but %s", got.tally.Frames(), got)
	}
	for _, b := range got.blocks {
		if b.Bits.Len == 0 || b.Layer == capture.LayerMAC && b.Bits.Len > b.Channel.Bits() {
			t.Errorf("block %+v", b)
		}
	}
}

func fuzzContainer(f *testing.F, magic byte) {
	for _, c := range containers() {
		if len(c.file) < 1000 && (c.file[0] == magic || c.file[0] == 0x1f) {
			f.Add(c.file)
		}
	}
	f.Fuzz(func(t *testing.T, file []byte) { accounted(t, read(bytes.NewReader(file))) })
}

func FuzzPcap(f *testing.F)   { fuzzContainer(f, 0xd4) }
func FuzzPcapng(f *testing.F) { fuzzContainer(f, 0x0a) }
