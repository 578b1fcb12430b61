package cmd

import (
	"io"
	"os"
	"slices"

	"ppcdump/output"
)

// inTurn reads one file after another.
func (in *reading) inTurn() error {
	for i, path := range in.paths {
		if i > 0 {
			if err := in.stream.NextInput(); err != nil {
				return err
			}
		}
		in.sources = append(in.sources, output.Source{Path: displayName(path), FramesBefore: in.reader.Tally.Frames()})
		if err := in.file(path, in.reader.Read); err != nil {
			return err
		}
		in.adviseOnSide()
	}
	in.adviseOnMerging()
	return nil
}

// merged reads all files side by side, in order of time.
func (in *reading) merged() error {
	var (
		paths []string
		files []io.Reader
		all   extent
	)
	for _, path := range in.paths {
		if path == stdio && slices.Contains(paths, stdio) {
			continue
		}
		file, err := in.open(path)
		if err != nil {
			if err := in.ended(err); err != nil {
				return err
			}
			continue
		}
		if file != os.Stdin {
			defer file.Close()
		}
		in.sources = append(in.sources, output.Source{Path: displayName(path), Merged: true})
		paths, files = append(paths, displayName(path)+": "), append(files, in.watch(file, &all))
	}
	err := in.reader.Merge(files, func(i int) { in.place = paths[i] }, func(_ int, err error) error { return in.ended(err) })
	if err == nil {
		in.place = ""
		in.adviseOnSide()
	}
	return err
}

// adviseOnSide follows the reading of an input.
func (in *reading) adviseOnSide() {
	switch {
	case !in.stream.Seen.Input().WrongSide():
	case in.radioSide:
		in.complain(0, "%sthe PDUs read better with their directions swapped; if this is a base station's log, leave out --radio-side", in.place)
	default:
		in.complain(0, "%sthe PDUs read better with their directions swapped; if this is a radio's log, add --radio-side", in.place)
	}
}

// adviseOnMerging names the first two files that were recorded at the same time.
func (in *reading) adviseOnMerging() {
	inputs := in.stream.Seen.Inputs
	for later := range inputs {
		for earlier := range later {
			if a, b := in.paths[earlier], in.paths[later]; inputs[earlier].Overlaps(&inputs[later]) && !sameFile(a, b) {
				in.complain(0, "%s and %s overlap in time, and were read one after the other; --merge reads them in order of time", displayName(a), displayName(b))
				return
			}
		}
	}
}
