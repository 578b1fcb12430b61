package capture

import (
	"bytes"
	"errors"
	"slices"

	"ppcdump/ieformat"
)

const blueStationName = "BlueStation or FlowStation"

var blueStationLog = logFormat{
	name:      blueStationName,
	marks:     []string{".rs:", "TmaUnitdata", "MleUnitdata", "TlaTl", "SapMsg {", "[entities/", " sdu ^"},
	advice:    "log tetra_entities::llc at the DEBUG level, as the file that the debug_log setting names does",
	newParser: func(l *logReader) logParser { return l.parseBlueStation },
}

// A depth is how far down the stack a line was printed.
type depth uint8

const (
	inEntity depth = iota // "-> DSetup { … } sdu ^…"
	aboveMLE              // LcmcMleUnitdataReq
	aboveLLC              // TlaTlDataReqBl
	inLLC                 // "-> BlUdata { … } sdu ^…"
	aboveMAC              // TmaUnitdataReq
	inMAC                 // "dl_enqueue_tma: … SDU ^…"
	belowMAC              // TmvUnitdataInd
)

// A sighting is one line's print of a PDU.
type sighting struct {
	depth depth
	// sent tells a PDU on its way down the stack from one on its way up.
	sent  bool
	layer string
	// discriminator is what the MLE will put before bits that have no layer of their own.
	discriminator string
	// text is the bits, perhaps with a cursor. head is the line before them, and address where its SSI is.
	text, head, address []byte
}

// isEmpty also holds for the few bits that an acknowledgement may be handed up with.
func (s *sighting) isEmpty() bool {
	const discriminatorBits = 3
	size := len(s.text) - bytes.Count(s.text, []byte("^"))
	return size == 0 || s.layer == LayerMLE && size <= discriminatorBits
}

// primitives are the messages between layers that hold a PDU, by the start of their names.
var primitives = []struct {
	name  string
	depth depth
	layer string
	// discriminator is that of a PDU on its way down. On the way up, the buffer still has it.
	discriminator string
}{
	{"TmaUnitdata", aboveMAC, LayerLLC, ""},
	{"TlaTlData", aboveLLC, LayerMLE, ""},
	{"TlaTlUnitdata", aboveLLC, LayerMLE, ""},
	{"LcmcMleUnitdata", aboveMLE, LayerCMCE, ""},
	{"LmmMleUnitdata", aboveMLE, LayerMLE, mmDiscriminator},
	{"LtpdMleUnitdata", aboveMLE, LayerMLE, "100"},
	{"TmvUnitdata", belowMAC, LayerMAC, ""},
}

const mmDiscriminator = "001"

var (
	errOpenBuffer = errors.New("the BitBuffer is not closed")
	errNotBits    = errors.New("the BitBuffer holds more than 0 and 1")
	errCutLine    = errors.New("the line is cut short before its PDU ends")
)

// parseBlueStation gives no block itself: a PDU is printed at each layer, and copies chooses among the lines.
func (l *logReader) parseBlueStation(line []byte, b *Block, _ *ieformat.Bits) (Reason, error) {
	var s sighting
	var err error
	if head, buffer, found := bytes.Cut(line, []byte("BitBuffer {")); found {
		err = s.readPrimitive(head, buffer)
	} else if cursor := bytes.IndexByte(line, '^'); cursor >= 0 {
		err = s.readPrint(line[:cursor], line[cursor+1:])
	} else if isCutPrimitive(line) {
		err = errCutLine
	}
	switch {
	case err != nil:
		return badLine, err
	case s.layer == "" || s.depth == belowMAC && s.sent:
		return l.noteUnread(line, b.Frame), nil
	case s.isEmpty():
		return otherLine, nil
	}
	b.Dir = l.direction(s.sent)
	if s.depth == belowMAC {
		if contains(s.address, "crc_pass: false") {
			return badCRC, nil
		}
		if b.Channel = blueStationChannel(s.address); b.Channel == NoChannel {
			return traffic, nil
		}
	}
	b.SSI, b.HasSSI = ssiOf(s.address)
	b.Carrier = carrierOf(s.head)
	l.see(&s, line, &b.Origin)
	return otherLine, nil
}

func (l *logReader) direction(sent bool) ieformat.Direction {
	if sent == l.RadioSide {
		return ieformat.Up
	}
	return ieformat.Down
}

// readPrimitive reads "TmaUnitdataInd { pdu: BitBuffer { <6 ^6 >54 ^<bits> }, main_address: … ssi: 10001 }".
func (s *sighting) readPrimitive(head, buffer []byte) error {
	for i := range primitives {
		p := &primitives[i]
		message := after(head, p.name)
		if s.sent = starts(message, "Req"); !s.sent && !starts(message, "Ind") {
			continue
		}
		buffer, rest, closed := bytes.Cut(buffer, []byte("}"))
		if !closed {
			return errOpenBuffer
		}
		buffer = bytes.TrimRight(buffer, " ")
		s.text = buffer[bytes.LastIndexByte(buffer, ' ')+1:]
		if bitRun(s.text) < len(s.text) {
			return errNotBits
		}
		s.depth, s.layer, s.discriminator, s.head = p.depth, p.layer, p.discriminator, head
		if s.address = rest; p.depth == aboveLLC && contains(message, "ssi: ") {
			s.address = message
		}
		if p.depth == aboveMLE && !s.sent && bytes.IndexByte(s.text, '^') != 0 {
			s.layer, s.discriminator = LayerMLE, ""
		}
		return nil
	}
	return nil
}

func bitRun(text []byte) int {
	for i, c := range text {
		if c&^1 != '0' && c != '^' {
			return i
		}
	}
	return len(text)
}

// readPrint reads what a layer prints of a PDU that it sends: "-> BlData { … } sdu ^<bits>".
func (s *sighting) readPrint(head, tail []byte) error {
	if !bytes.HasSuffix(head, []byte(" ")) {
		return nil
	}
	_, label := lastWord(head)
	labelled := bytes.EqualFold(label, []byte("sdu"))
	switch name := after(head, "-> "); {
	case labelled && contains(head, "dl_enqueue_tma"):
		s.depth, s.layer, s.address = inMAC, LayerLLC, head
	case starts(name, "Bl") && (labelled || starts(name, "BlAck")):
		s.depth, s.layer = inLLC, LayerLLC
	case starts(name, "Bl"):
		// The earliest builds print what the LLC PDU carries.
		s.depth, s.layer = inLLC, LayerMLE
	case namedDirection(name) == ieformat.Either:
		return nil
	case startsWithAny(name[1:], mmNames):
		s.depth, s.layer, s.discriminator = inEntity, LayerMLE, mmDiscriminator
	case startsWithAny(name[1:], cmceNames):
		s.depth, s.layer = inEntity, LayerCMCE
	default:
		return nil
	}
	size := bitRun(tail)
	if rest := tail[size:]; starts(rest, ">") || starts(rest, "…") || starts(rest, "..") {
		return errCutLine
	}
	s.sent, s.text, s.head = true, tail[:size], head
	return nil
}

// The starts of the stacks' names for PDUs, after the D or U.
var (
	cmceNames = []string{"Alert", "Call", "Connect", "Disconnect", "Facility", "Info", "Release", "Sds", "Setup", "Status", "Tx"}
	mmNames   = []string{"Attach", "Authentication", "Itsi", "Location", "Mm", "Otar"}
)

func startsWithAny(text []byte, marks []string) bool {
	return slices.ContainsFunc(marks, func(mark string) bool { return starts(text, mark) })
}

// namedDirection returns that of a name such as USetup or D-SETUP, and Either for any other text.
func namedDirection(name []byte) ieformat.Direction {
	switch {
	case len(name) < 2 || name[1] != '-' && (name[1] < 'A' || name[1] > 'Z'):
	case name[0] == 'U':
		return ieformat.Up
	case name[0] == 'D':
		return ieformat.Down
	}
	return ieformat.Either
}

// isCutPrimitive knows a line that a pager or a narrow terminal has cut before its bits.
func isCutPrimitive(line []byte) bool {
	open := bytes.IndexByte(line, '{')
	if open < 0 || bytes.Count(line[open:], []byte("{")) <= bytes.Count(line[open:], []byte("}")) {
		return false
	}
	return contains(line, "TmaUnitdata") || contains(line, "sap: TmaSap") || contains(line, "TlaTl")
}

// noteUnread takes a line that gives no PDU, though it may name one or hold a part of one.
func (l *logReader) noteUnread(line []byte, frame int) Reason {
	if longBitRun(line) != nil {
		// These print blocks, bursts, fragments and speech.
		lower := []string{"umac", "lmac", "phy", "-> Mac", "<- Mac", "TmvUnitdata", "TpUnitdata", "Tmd", "Tlmb"}
		if !slices.ContainsFunc(lower, func(mark string) bool { return contains(line, mark) }) || contains(line, "Tma") {
			return foreignLine
		}
		dir := ieformat.Either
		if contains(line, "-> Mac") {
			dir = l.direction(true)
		}
		l.unread.unlessOthers(dir, frame)
		return otherLine
	}
	for _, arrow := range [...]string{"<- ", "-> "} {
		if dir := namedDirection(after(line, arrow)); dir != ieformat.Either {
			l.unread.unlessOthers(dir, frame)
			return otherLine
		}
	}
	return foreignLine
}

// ssiOf reads the first "TetraAddress { … }" of text, unless it is another kind of address.
func ssiOf(text []byte) (ssi uint32, found bool) {
	address, _, closed := bytes.Cut(after(text, "TetraAddress {"), []byte("}"))
	value, size := leadingNumber(after(address, "ssi: "))
	kind := after(address, "ssi_type: ")
	if !closed || size == 0 || value >= 1<<24 || starts(kind, "EventLabel") || starts(kind, "Ussi") || starts(kind, "Smi") {
		return 0, false
	}
	return uint32(value), true
}

// carrierOf reads FlowStation's "carrier_num: Some(1521)", and gives 0 for none.
func carrierOf(head []byte) uint16 {
	value, _ := leadingNumber(bytes.TrimPrefix(after(head, "carrier_num: "), []byte("Some(")))
	if value > 0xFFFF {
		return 0
	}
	return uint16(value)
}

// blueStationChannel reads "logical_channel: SchHu", or the earlier SCH_HU.
func blueStationChannel(text []byte) Channel {
	name, _, _ := bytes.Cut(after(text, "logical_channel: "), []byte(","))
	channel, _ := ParseChannel(string(bytes.TrimRight(name, " })")))
	return channel
}
