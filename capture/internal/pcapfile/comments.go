package pcapfile

import (
	"iter"
	"strings"
)

// Comments holds the pcapng comments of a packet and of its file. The packet's comments are decoded only on request.
type Comments struct {
	options optionList
	ofFile  []string
}

// OfPacket returns the packet's own comments.
func (c *Comments) OfPacket() []string { return c.options.comments() }

// OfFile returns the comments of the section that the packet is in.
func (c *Comments) OfFile() []string { return c.ofFile }

// An optionList is the undecoded options of a pcapng block.
type optionList struct {
	order byteOrder
	data  []byte
}

const commentOption = 1

// all yields each code and value. An option that runs past the block comes last, with a nil value.
func (l optionList) all() iter.Seq2[uint16, []byte] {
	return func(yield func(uint16, []byte) bool) {
		for rest := l.data; len(rest) >= 4 && l.order.uint16(rest) != 0; {
			code, length := l.order.uint16(rest), int(l.order.uint16(rest[2:]))
			if 4+length > len(rest) {
				yield(code, nil)
				return
			}
			if !yield(code, rest[4:4+length]) {
				return
			}
			rest = rest[min(4+(length+3)&^3, len(rest)):]
		}
	}
}

func (l optionList) comments() (all []string) {
	for code, value := range l.all() {
		if text := strings.TrimRight(string(value), "\x00"); code == commentOption && text != "" {
			all = append(all, text)
		}
	}
	return all
}
