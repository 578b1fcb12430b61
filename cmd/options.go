package cmd

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"ppcdump/capture"
	"ppcdump/dissect"
	"ppcdump/ieformat"
	"ppcdump/output"
)

// This file validates the values of flags, and turns them into the options of capture, dissect and output.

// The widths in bits of an SSI and of a call identifier.
const (
	ssiBits    = 24
	callIDBits = 14
)

// validateIDs checks that each value of a flag is an identifier of the given width. Zero is never a valid one.
func validateIDs(flag string, values []uint, bits int) ([]uint32, error) {
	var ids []uint32
	for _, v := range values {
		if v == 0 || v >= 1<<bits {
			return nil, fmt.Errorf("%s: %d is not from 1 to %d", flag, v, 1<<bits-1)
		}
		ids = append(ids, uint32(v))
	}
	return ids, nil
}

// definitionFiles returns the paths from $PPCDUMP_DEFS and --defs, without duplicates.
func (f *flags) definitionFiles() []string {
	var paths []string
	for _, path := range append(filepath.SplitList(os.Getenv("PPCDUMP_DEFS")), f.defPaths...) {
		if path != "" && !slices.ContainsFunc(paths, func(other string) bool { return sameFile(path, other) }) {
			paths = append(paths, path)
		}
	}
	return paths
}

func (f *flags) loadCatalog() (*dissect.Catalog, error) {
	catalog := dissect.NewCatalog()
	for _, path := range f.definitionFiles() {
		if err := withFile(path, func(in *os.File) error { return catalog.Load(path, in) }); err != nil {
			return nil, err
		}
	}
	return catalog, nil
}

func (f *flags) dissectOptions() (o dissect.Options, err error) {
	o.ISI = f.isi
	if layer := strings.ToLower(f.layer); slices.Contains(dissect.StartLayers(), layer) {
		o.Layer = layer
	} else if layer != "auto" && layer != "" {
		return o, fmt.Errorf("--layer: %.40q is not a layer: use auto, %s", f.layer, strings.Join(dissect.StartLayers(), ", "))
	}
	if f.dir != "" {
		if o.Dir, err = ieformat.ParseDirection(f.dir); err != nil {
			return o, fmt.Errorf("--dir: %w", err)
		}
	}
	if f.channel != "" {
		if o.Channel, err = capture.ParseChannel(f.channel); err != nil {
			return o, fmt.Errorf("--channel: %w", err)
		}
		if o.Layer != "" && o.Layer != capture.LayerMAC {
			return o, errors.New("--channel is for --layer mac")
		}
	}
	return o, nil
}

func (f *flags) configureReader(r *capture.Reader) error {
	notation := slices.Index(notations, cmp.Or(f.notation, "auto"))
	if notation < 0 {
		return fmt.Errorf("--input: %.40q is not a notation: use auto, hex, bits or base64", f.notation)
	}
	if f.skip < 0 {
		return errors.New("--skip needs a number of bits, 0 or more")
	}
	r.Notation, r.Skip, r.RadioSide = capture.Notation(notation), f.skip, f.radioSide
	for _, port := range f.ports {
		if port == 0 || port > 0xFFFF {
			return fmt.Errorf("--port: %d is not a UDP port", port)
		}
		r.Ports = append(r.Ports, uint16(port))
	}
	if f.changed("count") && f.count < 1 {
		return errors.New("-c needs a count of at least 1")
	}
	return nil
}

func (f *flags) useColour() (bool, error) {
	switch f.color {
	case "auto":
		return supportsColour(os.Stdout), nil
	case "always", "never":
		return f.color == "always", nil
	}
	return false, fmt.Errorf("--color: use auto, always or never, not %.40q", f.color)
}

// recordOptions returns the options for printing PDUs. Without -T, each of -V, -e and --detail implies a format.
func (f *flags) recordOptions() (output.RecordOptions, error) {
	o := output.RecordOptions{Format: f.format, Detail: f.detail, Columns: f.columns, ColumnOptions: f.columnOptions, Time: f.timeFormat, Dump: f.dump}
	switch {
	case f.changed("format") && f.verbose && f.format != "tree":
		return o, fmt.Errorf("-V means -T tree, and cannot go with -T %.40s", f.format)
	case f.changed("format"):
	case f.verbose:
		o.Format = "tree"
	case f.columns != nil:
		o.Format = "fields"
	case f.detail:
		o.Format = "json"
	}
	if o.Format == "raw" && isTerminal(os.Stdout) {
		return o, errors.New("-T raw is binary; send it to a file or a pipe")
	}
	return o, nil
}

// textRequested reports whether a flag explicitly asks for text output, which -w and -q otherwise turn off.
func (f *flags) textRequested() bool {
	return f.changed("format") || f.verbose || f.columns != nil || f.detail || f.dump
}

// checkFormat rejects an unknown -T before any input is read.
func (f *flags) checkFormat(formats []string) error {
	if !slices.Contains(formats, f.format) {
		return output.UnknownFormat(f.format, formats)
	}
	return nil
}
