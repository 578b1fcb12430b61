package unpack

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math/bits"

	"github.com/klauspost/compress/zstd"

	"ppcdump/capture/internal/input"
)

// maxWindow bounds the memory that zstd data can ask for. The zstd program has the same limit.
const maxWindow = 128 << 20

var errWindow = &input.FormatError{Cause: fmt.Sprintf(
	"the zstd data needs a window of over the limit of %d MiB; unpack it with zstd -dc --long=31 and pipe it in", maxWindow>>20)}

// openZstd uses a decoder that starts no goroutine, and so does not need to be closed.
func openZstd(in *bufio.Reader, memory *memoryBudget) (io.Reader, error) {
	decoder, err := zstd.NewReader(&zstdFrames{in: in, memory: memory},
		zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow), zstd.WithDecoderMaxMemory(maxWindow))
	return zstdReader{decoder}, err
}

type zstdReader struct{ decoder *zstd.Decoder }

func (z zstdReader) Read(p []byte) (int, error) {
	n, err := z.decoder.Read(p)
	if errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded) {
		err = errWindow
	}
	return n, err
}

// zstdFrames passes zstd data on, and budgets the memory for each frame before the decoder allocates it.
// The decoder allocates the whole window that a frame declares, however little the frame holds.
type zstdFrames struct {
	in     *bufio.Reader
	memory *memoryBudget
	// left is what remains of the header or block that is being passed on.
	left     int64
	inFrame  bool
	checksum int // the size of the current frame's checksum
}

func (z *zstdFrames) Read(p []byte) (int, error) {
	if z.left == 0 {
		if err := z.next(); err != nil {
			return 0, err
		}
	}
	n, err := z.in.Read(p[:min(int64(len(p)), z.left)])
	z.left -= int64(n)
	return n, err
}

// next sets z.left to the size of the next header or block. A damaged one is passed on, so that the decoder reports the error.
func (z *zstdFrames) next() error {
	if z.inFrame {
		head, err := z.in.Peek(zstdBlockHeader)
		if err != nil {
			return z.passRest(head, err)
		}
		size, _, last := zstdBlock(head)
		z.left, z.inFrame = int64(size), !last
		if last {
			z.left += int64(z.checksum)
		}
		return nil
	}
	var h zstd.Header
	for n := 1; ; n++ {
		head, err := z.in.Peek(n)
		if err != nil {
			return z.passRest(head, err)
		}
		if err := h.Decode(head); err == nil {
			break
		} else if err != io.ErrUnexpectedEOF {
			z.left = int64(n)
			return nil
		}
	}
	z.left, z.inFrame, z.checksum = int64(h.HeaderSize)+int64(h.SkippableSize), !h.Skippable, 0
	if h.HasCheckSum {
		z.checksum = 4
	}
	switch {
	case h.Skippable:
		return nil
	case h.SingleSegment:
		h.WindowSize = h.FrameContentSize
	case h.WindowSize <= maxWindow:
		z.shrinkWindow(&h)
	}
	if h.WindowSize > maxWindow {
		return errWindow
	}
	return z.memory.grow("zstd", int(h.WindowSize))
}

// passRest arranges for Read to return the last few bytes of the input, and then err.
func (z *zstdFrames) passRest(head []byte, err error) error {
	if len(head) == 0 {
		return err
	}
	z.left = int64(len(head))
	input.KeepError(z.in, head, err)
	return nil
}

// shrinkWindow lowers the window size in a frame's header, if the whole frame is buffered and is too small to fill the
// window. zstd --long writes such frames when it reads a pipe.
func (z *zstdFrames) shrinkWindow(h *zstd.Header) {
	const windowAt, smallestLog = 5, 10
	frame, _ := z.in.Peek(z.in.Buffered())
	content := uint64(zstdLargestBlock)
	for at := h.HeaderSize; at+zstdBlockHeader <= len(frame); {
		size, most, last := zstdBlock(frame[at:])
		at, content = at+size, content+uint64(most)
		if !last {
			continue
		}
		if log := bits.Len64(content - 1); 1<<log < h.WindowSize {
			frame[windowAt], h.WindowSize = byte(log-smallestLog)<<3, 1<<log
		}
		return
	}
}

const (
	zstdBlockHeader  = 3
	zstdLargestBlock = 128 << 10
)

// zstdBlock gives the size of a block with its header, and the most that it unpacks to (RFC 8878, 3.1.1.2).
func zstdBlock(head []byte) (size, most int, last bool) {
	const runLength, compressed = 1, 2
	word := int(head[0]) | int(head[1])<<8 | int(head[2])<<16
	size, most = word>>3, word>>3
	switch word >> 1 & 3 {
	case runLength:
		size = 1
	case compressed:
		most = zstdLargestBlock
	}
	return zstdBlockHeader + size, most, word&1 != 0
}
