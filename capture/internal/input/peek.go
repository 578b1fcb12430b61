// Package input has what the readers of all formats need of a stream: a look at its start that does not
// hold up a live pipe, its lines as UTF-8, and the errors that end it.
package input

import (
	"bufio"
	"bytes"
	"io"
)

// StartsWith tells whether in starts with magic. It waits for no more bytes than it takes to tell, so that a live pipe stays live.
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

// KeepError puts back an error that Peek has handed out, so that the next read meets it after head.
func KeepError(in *bufio.Reader, head []byte, err error) {
	in.Reset(io.MultiReader(bytes.NewReader(bytes.Clone(head)), failingReader{err}))
}

type failingReader struct{ err error }

func (f failingReader) Read([]byte) (int, error) { return 0, f.err }
