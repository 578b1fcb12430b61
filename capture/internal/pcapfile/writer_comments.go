package pcapfile

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"slices"
)

var errChanged = errors.New("the file has changed since it was written")

// AddComments copies a pcapng that a Writer made. It appends ofFile to the file's comments. For each packet in turn, it
// calls next and appends the result to that packet's comments. A comment that is there already is not added again.
func AddComments(out io.Writer, in io.Reader, ofFile []string, next func() ([]string, error)) error {
	const head, tail, sectionFixed, packetFixed, lengthAt = 8, 4, 16, 20, 12
	order, w, from := binary.LittleEndian, &Writer{out: out}, bufio.NewReaderSize(in, 32<<10)
	var block []byte
	for {
		start, err := from.Peek(head)
		if len(start) == 0 && errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		kind, length := order.Uint32(start), int(order.Uint32(start[4:]))
		if length < head+packetFixed+tail || length > maxPacketBlock {
			return errChanged
		}
		block = slices.Grow(block[:0], length)[:length]
		if _, err := io.ReadFull(from, block); err != nil {
			return err
		}
		body, fixed, added := block[head:length-tail], 0, []string(nil)
		switch kind {
		case sectionBlock:
			fixed, added = sectionFixed, ofFile
		case enhancedBlock:
			fixed = packetFixed + (int(order.Uint32(body[lengthAt:]))+3)&^3
			added, err = next()
		}
		switch {
		case err != nil:
		case fixed < 0 || fixed > len(body):
			err = errChanged
		case added == nil:
			_, err = out.Write(block)
		default:
			err = w.writeBlock(kind, withComments(body[fixed:], added), body[:fixed])
		}
		if err != nil {
			return err
		}
	}
}

func withComments(options []byte, added []string) []byte {
	list := optionList{data: options}
	own := list.comments()
	comments := own
	for _, text := range added {
		if !slices.Contains(own, text) {
			comments = append(comments, text)
		}
	}
	all := commentOptions(comments)
	for code, value := range list.all() {
		if code != commentOption {
			all = appendOption(all, code, string(value))
		}
	}
	return all
}
