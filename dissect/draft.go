package dissect

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"ppcdump/capture"
	"ppcdump/dissect/internal/mac"
	ie "ppcdump/ieformat"
)

// The keys of a JSON record that the encoder reads, besides the layers.
const (
	keyPDU       = "pdu"
	keyFrame     = "frame"
	keyFrames    = "frames"
	keyTime      = "time"
	keyDirection = "direction"
	keyLayer     = "layer"
	keyChannel   = "channel"
	keyTimeslot  = "timeslot"
	keyCarrier   = "carrier"
	keyISI       = "isi"
)

// ignoredKeys are for human readers. The encoder skips them, because they follow from the other keys.
var ignoredKeys = []string{"pdu", "summary", "hex", "bit_length", "fields", "diagnostics", "comment", "time_of_day", "date"}

var startLayers, allLayers = StartLayers(), slices.Concat(Layers(), innerLayers)

var knownKeys = slices.Concat(allLayers,
	[]string{keyFrame, keyFrames, keyTime, keyDirection, keyLayer, keyChannel, keyTimeslot, keyCarrier, keyISI}, ignoredKeys)

// A Draft is a record that has been read from JSON, and is ready to be encoded.
type Draft struct {
	capture.Origin
	root    *ie.Datum
	layer   string
	variant ie.Variant
	warning error
}

// Warning reports, once the draft has been encoded, the fields whose raw and decoded forms disagree, one on each line. The
// raw form was used.
func (d *Draft) Warning() error { return d.warning }

// ParseRecord reads one JSON record. Of the options, Dir and ISI fill in what it leaves out.
func (c *Catalog) ParseRecord(text []byte, o Options) (*Draft, error) {
	root, err := ie.ParseJSON(text, ignoredKeys...)
	if err != nil {
		return nil, err
	}
	if err := root.OnlyKeys(knownKeys); err != nil {
		return nil, err
	}
	if err := c.addOuterPDUs(root); err != nil {
		return nil, err
	}
	d := &Draft{root: root, variant: o.variant()}
	for _, step := range []func(*Draft) error{(*Draft).readLayer, (*Draft).readOrigin, (*Draft).readTime} {
		if err := step(d); err != nil {
			return nil, err
		}
	}
	if d.Dir = cmp.Or(d.Dir, o.Dir); d.Dir == ie.Either {
		d.Dir = cmp.Or(c.impliedDirection(d), ie.Down)
	}
	return d, c.resolveChannel(d)
}

// toDraft converts a decoded record into the encoder's input.
func (r *Record) toDraft() *Draft {
	return &Draft{Origin: r.Origin, root: datumOf(&r.Tree), layer: r.Layer(), variant: r.Variant}
}

// readLayer finds the layer at which the bits start. A mac object that has only an SSI does not count as a layer.
func (d *Draft) readLayer() error {
	stated, err := d.root.TextAt(keyLayer)
	if err != nil {
		return err
	}
	for _, layer := range startLayers {
		object := d.root.Get(layer)
		if object == nil || layer == capture.LayerMAC && onlyAddress(object) {
			continue
		}
		d.layer = cmp.Or(stated, layer)
		if !slices.Contains(startLayers, d.layer) {
			return d.root.Get(keyLayer).Errorf("%.40q is not a layer: use %s", stated, strings.Join(startLayers, ", "))
		}
		if slices.Index(startLayers, layer) < slices.Index(startLayers, d.layer) {
			return object.Errorf("lies outside the record's layer, %s", d.layer)
		}
		return nil
	}
	return d.root.Errorf("the record has no PDU: it needs one of the keys %s", strings.Join(allLayers, ", "))
}

func onlyAddress(object *ie.Datum) bool {
	return object.Shape == ie.ObjectShape && !slices.ContainsFunc(object.Members, func(m *ie.Datum) bool { return m.Key != mac.SSI.Key })
}

func (d *Draft) readOrigin() (err error) {
	number := func(object *ie.Datum, key string, bits int) (v uint32, given bool) {
		m := object.Get(key)
		if m != nil && err == nil {
			v, err = m.Uint(bits)
		}
		return v, m != nil
	}
	frame, _ := number(d.root, keyFrame, 32)
	carrier, _ := number(d.root, keyCarrier, 14)
	timeslot, hasTimeslot := number(d.root, keyTimeslot, 8)
	d.Frame, d.Carrier, d.Timeslot, d.HasTimeslot = int(frame), uint16(carrier), uint8(timeslot), hasTimeslot
	d.SSI, d.HasSSI = number(d.root.Get(capture.LayerMAC), mac.SSI.Key, mac.SSI.Bits)
	if err != nil {
		return err
	}
	if isi := d.root.Get(keyISI); isi != nil {
		if err := isi.Expect(ie.BoolShape); err != nil {
			return err
		}
		d.variant = 0
		if isi.Text == "true" {
			d.variant = ie.ISI
		}
	}
	if d.Dir, err = parseText(d.root, keyDirection, ie.ParseDirection); err != nil {
		return err
	}
	d.Channel, err = parseText(d.root, keyChannel, capture.ParseChannel)
	return err
}

func (d *Draft) readTime() error {
	at, err := parseText(d.root, keyTime, ParseTime)
	if d.HasTime = d.root.Get(keyTime) != nil; !d.HasTime || err != nil {
		return err
	}
	d.Time = at.UnixNano()
	if at.Unix() < 0 || at.Unix() >= 1<<32 {
		return d.root.Get(keyTime).Errorf("must lie between 1970 and 2106")
	}
	return nil
}

// ParseTime reads an RFC 3339 time, also with a space before the hour or no colon in the offset.
func ParseTime(text string) (time.Time, error) {
	for _, layout := range [...]string{time.RFC3339Nano, "2006-01-02T15:04:05Z0700"} {
		if at, err := time.Parse(layout, strings.Replace(text, " ", "T", 1)); err == nil {
			return at, nil
		}
	}
	return time.Time{}, fmt.Errorf(`%.40q is not a time with its zone, such as "2026-01-31T12:00:00Z"`, text)
}

// parseText parses the string under key, and gives the zero value where there is none.
func parseText[T ie.Direction | capture.Channel | time.Time](root *ie.Datum, key string, parse func(string) (T, error)) (v T, err error) {
	m := root.Get(key)
	if m == nil {
		return v, nil
	}
	if err := m.Expect(ie.TextShape); err != nil {
		return v, err
	}
	if v, err = parse(m.Text); err != nil {
		return v, m.Errorf("%w", err)
	}
	return v, nil
}

// impliedDirection returns the only direction that the record's channel or PDUs allow, or Either.
func (c *Catalog) impliedDirection(d *Draft) ie.Direction {
	soleDirection := func(layer string, has func(name string, dir ie.Direction) bool) ie.Direction {
		name, _ := d.root.Get(layer).TextAt("pdu")
		switch down, up := has(name, ie.Down), has(name, ie.Up); {
		case down == up:
			return ie.Either
		case down:
			return ie.Down
		}
		return ie.Up
	}
	exists := func(t *ie.Table, name string, dir ie.Direction) bool {
		p := t.Lookup(name, dir)
		return p != nil && (p.Dir == dir || p.Dir == ie.Either)
	}
	dir := cmp.Or(d.Channel.Direction(), c.innerDirection(d.root),
		soleDirection(capture.LayerCMCE, func(name string, dir ie.Direction) bool {
			return exists(c.cmceDown, name, dir) || exists(c.cmceUp, name, dir)
		}),
		soleDirection(capture.LayerMLE, func(name string, dir ie.Direction) bool { return exists(c.mle, name, dir) }),
		soleDirection(capture.LayerMAC, func(name string, dir ie.Direction) bool { return c.channelOf(name, dir) != capture.NoChannel }))
	if services := d.root.Get(capture.LayerSS); dir == ie.Either && services != nil {
		for _, object := range services.Members {
			if only := c.services.Direction(object); only != ie.Either {
				return only
			}
		}
	}
	return dir
}

// channelOf returns the usual channel of a MAC PDU.
func (c *Catalog) channelOf(name string, dir ie.Direction) capture.Channel {
	for _, kind := range macKinds {
		if name != "" && kind.dir == dir && c.mac.Table(dir, kind.channel).Lookup(name, dir) != nil {
			return kind.channel
		}
	}
	return capture.NoChannel
}

func (c *Catalog) resolveChannel(d *Draft) error {
	if d.layer != capture.LayerMAC {
		return nil
	}
	if only := d.Channel.Direction(); only != ie.Either && only != d.Dir {
		return d.root.Get(keyChannel).Errorf("%s is a channel of the %slink", d.Channel, only)
	}
	if d.Channel == capture.NoChannel {
		name, _ := d.root.Get(capture.LayerMAC).TextAt("pdu")
		d.Channel = cmp.Or(c.channelOf(name, d.Dir), capture.SCHF)
	}
	return nil
}
