// Package spool keeps texts for numbered frames in temporary files, as they come in any order and without a limit.
package spool

import (
	"cmp"
	"encoding/binary"
	"errors"
	"io"
	"os"
	"slices"
)

const (
	word = 8
	page = 4096
)

// Texts has a list of texts for each frame.
type Texts struct {
	// heads has a word for each frame: 0, or where its latest entry ends. Most of it is never written.
	// An entry is a text, its length, and where the frame's entry before it ends.
	heads, entries *os.File
	size           int64

	cached  []byte // a page of heads
	cacheAt int64
}

// New takes two empty files.
func New(heads, entries *os.File) *Texts { return &Texts{heads: heads, entries: entries} }

func (t *Texts) head(frame int) (int64, error) {
	at := int64(frame) * word
	if start := at - at%page; t.cached == nil || start != t.cacheAt {
		t.cached, t.cacheAt = slices.Grow(t.cached[:0], page)[:page], start
		n, err := t.heads.ReadAt(t.cached, start)
		if clear(t.cached[n:]); err != nil && !errors.Is(err, io.EOF) {
			t.cached = nil
			return 0, err
		}
	}
	return int64(binary.LittleEndian.Uint64(t.cached[at%page:])), nil
}

// Add puts a text at the end of a frame's list.
func (t *Texts) Add(frame int, text string) error {
	before, err := t.head(frame)
	if err != nil {
		return err
	}
	entry := binary.LittleEndian.AppendUint64([]byte(text), uint64(len(text)))
	entry = binary.LittleEndian.AppendUint64(entry, uint64(before))
	_, errEntry := t.entries.WriteAt(entry, t.size)
	t.size += int64(len(entry))
	at := int64(frame) * word
	head := t.cached[at%page:][:word]
	binary.LittleEndian.PutUint64(head, uint64(t.size))
	_, errHead := t.heads.WriteAt(head, at)
	return cmp.Or(errEntry, errHead)
}

// Of returns a frame's texts in order: the latest so many, and whether there were more.
func (t *Texts) Of(frame, most int) (texts []string, more bool, err error) {
	end, err := t.head(frame)
	for end != 0 && len(texts) < most {
		var tail [2 * word]byte
		if _, err := t.entries.ReadAt(tail[:], end-2*word); err != nil {
			return nil, false, err
		}
		text := make([]byte, binary.LittleEndian.Uint64(tail[:]))
		if _, err := t.entries.ReadAt(text, end-2*word-int64(len(text))); err != nil {
			return nil, false, err
		}
		texts, end = append(texts, string(text)), int64(binary.LittleEndian.Uint64(tail[word:]))
	}
	slices.Reverse(texts)
	return texts, end != 0, err
}
