package pcapfile

import (
	"encoding/binary"
	"fmt"
	"io"
	"strings"
	"time"
)

// NewPcapngWriter returns a writer of pcapng, which keeps nanoseconds and the frames' comments.
func NewPcapngWriter(out io.Writer) Writer { return Writer{out: out, pcapng: true} }

// These limits keep a packet's block within maxPacketBlock, so that a Reader can read it back.
const (
	maxComment  = 16 << 10
	maxComments = 60 << 10
)

func (w *Writer) startPcapng(comments []string) error {
	if w.format != nil {
		return nil
	}
	const byteOrderMark, version, unknownLength = 0x1A2B3C4D, 1, 0xFFFFFFFF
	const application, resolution, nanoseconds = 4, 9, "\x09"
	w.format = &nanosecondPcap
	if err := w.writeBlock(sectionBlock, appendOption(commentOptions(comments), application, "ppcdump"), nil, byteOrderMark, version, unknownLength, unknownLength); err != nil {
		return err
	}
	return w.writeBlock(interfaceBlock, appendOption(nil, resolution, nanoseconds), nil, linkEthernet, MaxPacket)
}

func (w *Writer) writePcapng(f Frame) error {
	if f.Time < 0 {
		return fmt.Errorf("a pcapng cannot hold the time %s", time.Unix(0, f.Time).UTC().Format(time.RFC3339))
	}
	// The file comments of the first input go in the header. A later input's file comments go on its first packet.
	if comments := w.notYetWritten(f.FileComments); w.format != nil {
		f.Comments = append(comments, f.Comments...)
	} else if err := w.startPcapng(comments); err != nil {
		return err
	}
	data := f.Data[:min(len(f.Data), MaxPacket)]
	return w.writeBlock(enhancedBlock, commentOptions(f.Comments), data, 0, uint32(f.Time>>32), uint32(f.Time), uint32(len(data)), uint32(len(f.Data)))
}

func (w *Writer) notYetWritten(comments []string) (fresh []string) {
	const most = 256
	for _, text := range comments {
		if w.written[text] {
			continue
		}
		if w.written == nil || len(w.written) >= most+len(comments) {
			w.written = map[string]bool{}
		}
		w.written[text], fresh = true, append(fresh, text)
	}
	return fresh
}

func commentOptions(comments []string) (options []byte) {
	for _, text := range comments {
		if len(text) > maxComment {
			text = text[:maxComment] + "..."
		}
		if len(options)+len(text) > maxComments {
			return appendOption(options, commentOption, "...")
		}
		options = appendOption(options, commentOption, strings.ToValidUTF8(text, ""))
	}
	return options
}

func padded(b []byte) []byte { return append(b, make([]byte, -len(b)&3)...) }

func appendOption(options []byte, code uint16, value string) []byte {
	options = binary.LittleEndian.AppendUint16(options, code)
	options = binary.LittleEndian.AppendUint16(options, uint16(len(value)))
	return padded(append(options, value...))
}

// writeBlock writes the fixed words of a block, its data and its options, between its two lengths.
func (w *Writer) writeBlock(kind uint32, options, data []byte, words ...uint32) error {
	const endOfOptions = 0
	if options != nil {
		options = appendOption(options, endOfOptions, "")
	}
	body := append(padded(append([]byte(nil), data...)), options...)
	length := uint32(4*(len(words)+3) + len(body))
	return w.write(binary.LittleEndian.AppendUint32(body, length), append([]uint32{kind, length}, words...)...)
}
