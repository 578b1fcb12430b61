// Package spool stores a list of texts for each frame number in temporary files, so that any number of texts can arrive
// in any order without using memory.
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
	wordSize = 8
	pageSize = 4096
)

// A Store keeps each frame's texts as a linked list on disk, from the latest back to the earliest.
type Store struct {
	// index is a sparse file with one word per frame: the offset in entries at which the frame's latest entry ends, or
	// 0. An entry is a text, then its length, then the end offset of the frame's previous entry.
	index, entries *os.File
	size           int64

	cachedPage   []byte // one page of index
	cachedOffset int64
}

// New returns a Store that uses two empty files.
func New(index, entries *os.File) *Store { return &Store{index: index, entries: entries} }

func (s *Store) lastEntryEnd(frame int) (int64, error) {
	offset := int64(frame) * wordSize
	if start := offset - offset%pageSize; s.cachedPage == nil || start != s.cachedOffset {
		s.cachedPage, s.cachedOffset = slices.Grow(s.cachedPage[:0], pageSize)[:pageSize], start
		n, err := s.index.ReadAt(s.cachedPage, start)
		clear(s.cachedPage[n:])
		if err != nil && !errors.Is(err, io.EOF) {
			s.cachedPage = nil
			return 0, err
		}
	}
	return int64(binary.LittleEndian.Uint64(s.cachedPage[offset%pageSize:])), nil
}

// Add appends a text to a frame's list.
func (s *Store) Add(frame int, text string) error {
	previousEnd, err := s.lastEntryEnd(frame)
	if err != nil {
		return err
	}
	entry := binary.LittleEndian.AppendUint64([]byte(text), uint64(len(text)))
	entry = binary.LittleEndian.AppendUint64(entry, uint64(previousEnd))
	_, errEntry := s.entries.WriteAt(entry, s.size)
	s.size += int64(len(entry))
	offset := int64(frame) * wordSize
	slot := s.cachedPage[offset%pageSize:][:wordSize]
	binary.LittleEndian.PutUint64(slot, uint64(s.size))
	_, errIndex := s.index.WriteAt(slot, offset)
	return cmp.Or(errEntry, errIndex)
}

// Latest returns up to limit of a frame's latest texts, oldest first, and whether there are earlier ones.
func (s *Store) Latest(frame, limit int) (texts []string, more bool, err error) {
	end, err := s.lastEntryEnd(frame)
	for end != 0 && len(texts) < limit {
		var trailer [2 * wordSize]byte
		if _, err := s.entries.ReadAt(trailer[:], end-2*wordSize); err != nil {
			return nil, false, err
		}
		text := make([]byte, binary.LittleEndian.Uint64(trailer[:]))
		if _, err := s.entries.ReadAt(text, end-2*wordSize-int64(len(text))); err != nil {
			return nil, false, err
		}
		texts, end = append(texts, string(text)), int64(binary.LittleEndian.Uint64(trailer[wordSize:]))
	}
	slices.Reverse(texts)
	return texts, end != 0, err
}
