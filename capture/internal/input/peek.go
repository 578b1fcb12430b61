// Package input has the stream handling that all formats share: peeking at the start without blocking on a live pipe,
// reading lines as UTF-8, and the errors that end an input.
package input

import (
	"bufio"
	"bytes"
	"io"
)

// StartsWith reports whether in starts with magic. It stops at the first byte that differs, so that
// it does not block on a live pipe.
func StartsWith(in *bufio.Reader, magic string) bool {
	for n := 1; n <= len(magic); n++ {
		head, err := in.Peek(n)
		if err != nil {
			KeepError(in, head, err)
		}
		if string(head) != magic[:n] {
			return false
		}
	}
	return true
}

// KeepError puts back an error that Peek has consumed, so that later reads return head and then the error.
func KeepError(in *bufio.Reader, head []byte, err error) {
	in.Reset(io.MultiReader(bytes.NewReader(bytes.Clone(head)), failingReader{err}))
}

type failingReader struct{ err error }

func (f failingReader) Read([]byte) (int, error) { return 0, f.err }
