// Package unpack recognizes a compressed input by its first bytes, and decompresses it within a memory limit.
package unpack

import (
	"bufio"
	"encoding/binary"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/pierrec/lz4/v4"

	"ppcdump/capture/internal/input"
)

// A Compression is a way of packing an input of any kind.
type Compression struct {
	Name  string
	magic string
	// open is nil for a compression that cannot be unpacked, and is listed only so that an error can name it.
	open func(*bufio.Reader, *memoryBudget) (io.Reader, error)
}

var compressions = append([]Compression{
	{"gzip", "\x1f\x8b", openGzip},
	{"zstd", "\x28\xb5\x2f\xfd", openZstd},
	{"lz4", lz4Magic, openLZ4},
	{"lz4", legacyLZ4Magic, openLZ4},
	{"xz", "\xfd7zXZ", nil},
	{"bzip2", "BZh", nil},
	{"zip", "PK\x03\x04", nil},
}, skippableFrames()...)

// CanOpen reports whether the compression can be unpacked here.
func (c *Compression) CanOpen() bool { return c.open != nil }

// Open returns the unpacked data. Call release when the reading is over, even after an error.
func (c *Compression) Open(in *bufio.Reader) (unpacked io.Reader, release func(), err error) {
	memory := new(memoryBudget)
	unpacked, err = c.open(in, memory)
	return unpacked, memory.release, err
}

func openGzip(in *bufio.Reader, _ *memoryBudget) (io.Reader, error) { return gzip.NewReader(in) }

const lz4Magic, legacyLZ4Magic = "\x04\x22\x4d\x18", "\x02\x21\x4c\x18"

func openLZ4(in *bufio.Reader, memory *memoryBudget) (io.Reader, error) {
	const largestBlock = 8 << 20 // a block is held both packed and unpacked
	return lz4.NewReader(in), memory.grow("lz4", 2*largestBlock)
}

// skippableFrames are the 16 kinds of frame that zstd and lz4 share. pzstd starts with one.
func skippableFrames() (all []Compression) {
	for kind := range byte(16) {
		all = append(all, Compression{"zstd or lz4", string([]byte{0x50 + kind, 0x2a, 0x4d, 0x18}), openAfterSkippable})
	}
	return all
}

// openAfterSkippable discards the skippable frames, and picks zstd or lz4 by the first frame that has data.
func openAfterSkippable(in *bufio.Reader, memory *memoryBudget) (io.Reader, error) {
	for {
		switch head, err := in.Peek(8); {
		case err == io.EOF && len(head) == 0:
			return in, nil
		case err != nil:
			return nil, err
		case head[0]>>4 == 5 && string(head[1:4]) == "\x2a\x4d\x18":
			if _, err := io.CopyN(io.Discard, in, 8+int64(binary.LittleEndian.Uint32(head[4:]))); err != nil {
				return nil, err
			}
		case string(head[:4]) == lz4Magic, string(head[:4]) == legacyLZ4Magic:
			return openLZ4(in, memory)
		default:
			return openZstd(in, memory)
		}
	}
}

// Detect returns the compression that in starts with, or nil. It consumes nothing.
func Detect(in *bufio.Reader) *Compression {
	for i := range compressions {
		if input.StartsWith(in, compressions[i].magic) {
			return &compressions[i]
		}
	}
	return nil
}
