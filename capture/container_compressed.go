package capture

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/pierrec/lz4/v4"
)

// A compression is a wrapping around an input of any kind. With no open, it is only named in an error.
type compression struct {
	name, magic string
	open        func(*bufio.Reader, *memoryClaim) (io.Reader, error)
}

func openGzip(in *bufio.Reader, _ *memoryClaim) (io.Reader, error) { return gzip.NewReader(in) }

const lz4Magic, legacyLZ4Magic = "\x04\x22\x4d\x18", "\x02\x21\x4c\x18"

func openLZ4(in *bufio.Reader, memory *memoryClaim) (io.Reader, error) {
	const largestBlock = 8 << 20 // which is held both packed and unpacked
	return lz4.NewReader(in), memory.grow("lz4", 2*largestBlock)
}

// skippableFrames are the 16 kinds of frame that zstd and lz4 share. pzstd starts with one.
func skippableFrames() (all []compression) {
	for kind := range byte(16) {
		all = append(all, compression{"zstd or lz4", string([]byte{0x50 + kind, 0x2a, 0x4d, 0x18}), openAfterSkippable})
	}
	return all
}

// openAfterSkippable lets the first frame with data tell which compression it is.
func openAfterSkippable(in *bufio.Reader, memory *memoryClaim) (io.Reader, error) {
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

func compressionOf(in *bufio.Reader) *compression {
	for i := range compressions {
		if startsWith(in, compressions[i].magic) {
			return &compressions[i]
		}
	}
	return nil
}

func (r *Reader) readCompressed(in *bufio.Reader, c *compression) error {
	var memory memoryClaim
	defer memory.release()
	unpacked, err := c.open(in, &memory)
	if err != nil {
		return damage(0, "the "+c.name+" header", err)
	}
	buffered := bufio.NewReaderSize(unpacked, readBuffer)
	switch _, err := buffered.Peek(1); {
	case err == io.EOF:
		return nil
	case err != nil:
		return damage(0, "the first block of "+c.name+" data", err)
	}
	err = r.readPlain(buffered)
	if damaged := (*DamageError)(nil); errors.As(err, &damaged) {
		damaged.Unzipped = true
	}
	return err
}
