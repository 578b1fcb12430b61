package capture

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
)

// A compression is a wrapping around an input of any kind. With no open, it is only named in an error.
type compression struct {
	name, magic string
	open        func(io.Reader) (io.Reader, error)
}

func openGzip(in io.Reader) (io.Reader, error) { return gzip.NewReader(in) }

// maxWindow bounds the memory that zstd data can ask for. The zstd program has the same limit.
const maxWindow = 128 << 20

// openZstd starts no goroutine, so there is nothing to close.
func openZstd(in io.Reader) (io.Reader, error) {
	decoder, err := zstd.NewReader(in, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow), zstd.WithDecoderMaxMemory(maxWindow))
	return zstdReader{decoder}, err
}

type zstdReader struct{ decoder *zstd.Decoder }

func (z zstdReader) Read(p []byte) (int, error) {
	n, err := z.decoder.Read(p)
	if errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded) {
		err = &StopError{&FormatError{fmt.Sprintf("the zstd data needs a window of over the limit of %d MiB; unpack it with zstd -dc --long=31 and pipe it in", maxWindow>>20)}}
	}
	return n, err
}

// openLZ4 needs no limit: the format's largest block has 8 MiB.
func openLZ4(in io.Reader) (io.Reader, error) { return lz4.NewReader(in), nil }

func compressionOf(in *bufio.Reader) *compression {
	for i := range compressions {
		if startsWith(in, compressions[i].magic) {
			return &compressions[i]
		}
	}
	return nil
}

func (r *Reader) readCompressed(in io.Reader, c *compression) error {
	unpacked, err := c.open(in)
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
