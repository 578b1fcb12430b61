package logs

import (
	"bytes"
	"errors"
	"slices"

	"ppcdump/capture/internal/scan"
	"ppcdump/capture/internal/skip"
	"ppcdump/capture/internal/tetra"
	"ppcdump/ieformat"
)

// sourceMark ends the name of the source file that printed a line. bufferMark starts the bits of a primitive.
const sourceMark, bufferMark = ".rs:", "BitBuffer {"

var stackLog = format{
	name:   "BlueStation or FlowStation",
	marks:  []string{sourceMark, "TmaUnitdata", "MleUnitdata", "TlaTl", "SapMsg {", "[entities/", " sdu ^", "-> Bl"},
	advice: "log tetra_entities::llc at the DEBUG level, as the file that the debug_log setting names does",
}

// A depth is the place in the protocol stack at which a line was printed. A greater depth is a lower layer.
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

// A stackLine is the parsed form of one line of a stack's log. Its layer is noLayer if the line has no PDU.
type stackLine struct {
	depth depth
	// sent is true for a PDU on its way down the stack, and false for one on its way up.
	sent  bool
	layer Layer
	// discriminator is the protocol discriminator to put before the bits, so that they can be delivered as an MLE PDU.
	discriminator string
	// text is the bits, perhaps with a ^ cursor. head is the part of the line before them, and address the part with the SSI.
	text, head, address []byte
	// members is the text of a primitive's fields before the bits, and tail is the text after the bits.
	members, tail []byte
	// source is the index of sourceMark in the line, or -1.
	source int
}

// isEmpty reports whether the line has no bits, or only the few spare bits that the LLC may pass up with an acknowledgement.
func (s *stackLine) isEmpty() bool {
	size := len(s.text) - bytes.Count(s.text, []byte("^"))
	return size == 0 || s.layer == MLE && size <= discriminatorBits
}

// A primitive is a kind of message that carries a PDU between two layers. name is its name up to "Req" or "Ind".
type primitive struct {
	name  string
	depth depth
	layer Layer
	// discriminator is the protocol discriminator to put before a PDU that is sent. A received PDU's buffer already has one.
	discriminator string
}

var primitives = []primitive{
	{"TmaUnitdata", aboveMAC, LLC, ""},
	{"TlaTlData", aboveLLC, MLE, ""},
	{"TlaTlUnitdata", aboveLLC, MLE, ""},
	{"LcmcMleUnitdata", aboveMLE, CMCE, ""},
	{"LmmMleUnitdata", aboveMLE, MLE, mmDiscriminator},
	{"LtpdMleUnitdata", aboveMLE, MLE, "100"},
	{"TmvUnitdata", belowMAC, MAC, ""},
}

const mmDiscriminator = "001"

var (
	errOpenBuffer = errors.New("the BitBuffer is not closed")
	errNotBits    = errors.New("the BitBuffer holds more than 0 and 1")
)

// parse fills s, which must be empty, from a line. It returns an error if the line is damaged.
func (s *stackLine) parse(line []byte) error {
	if s.source = scan.Index(line, sourceMark, 0); hasTwoMessages(line, s.source) {
		return errJoinedLines
	} else if at := scan.Index(line, bufferMark, 0); at >= 0 {
		return s.readPrimitive(line[:at], line[at+len(bufferMark):])
	} else if cursor := bytes.IndexByte(line, '^'); cursor >= 0 {
		return s.readSent(line[:cursor], line[cursor+1:])
	} else if isTruncated(line) {
		return errTruncated
	}
	return nil
}

// readPrimitive reads "TmaUnitdataInd { pdu: BitBuffer { <6 ^6 >54 ^<bits> }, main_address: … ssi: 10001 }".
func (s *stackLine) readPrimitive(head, buffer []byte) error {
	p, message := primitiveOf(head)
	if s.sent = scan.Starts(message, "Req"); !s.sent && !scan.Starts(message, "Ind") {
		return nil
	}
	end := bytes.IndexByte(buffer, '}')
	if end < 0 {
		return errOpenBuffer
	}
	text := scan.TrimEnd(buffer[:end])
	// Skip the offsets of the buffer's start, cursor and end: "<6 ^6 >54".
	if mark := bytes.IndexByte(text, '>'); mark >= 0 {
		_, size := scan.LeadingNumber(text[mark+1:])
		text = text[mark+1+size:]
	}
	text = bytes.TrimLeft(text, " ")
	if bitRun(text) < len(text) {
		return errNotBits
	}
	s.depth, s.layer, s.discriminator = p.depth, p.layer, p.discriminator
	s.text, s.head, s.members, s.tail, s.address = text, head, message, buffer[end:], buffer[end:]
	if p.depth == aboveLLC && scan.Index(message, addressMark, 0) >= 0 {
		s.address = message
	}
	if p.depth == aboveMLE && !s.sent && !scan.Starts(text, "^") {
		s.layer, s.discriminator = MLE, ""
	}
	return nil
}

// primitiveOf returns the primitive that head names and the text after that name, or nil if head names none.
func primitiveOf(head []byte) (*primitive, []byte) {
	// The name nearly always comes straight after the first bracket, so look there first.
	if bracket := bytes.IndexByte(head, '('); bracket >= 0 {
		for i := range primitives {
			if p := &primitives[i]; scan.Starts(head[bracket+1:], p.name) {
				return p, head[bracket+1+len(p.name):]
			}
		}
	}
	for i := range primitives {
		if message := scan.After(head, primitives[i].name, 0); message != nil {
			return &primitives[i], message
		}
	}
	return nil, nil
}

// readSent reads the line that a layer prints when it sends a PDU: "-> BlData { … } sdu ^<bits>".
func (s *stackLine) readSent(head, tail []byte) error {
	if !bytes.HasSuffix(head, []byte(" ")) {
		return nil
	}
	_, label := scan.LastWord(head)
	labelled := bytes.EqualFold(label, []byte("sdu"))
	name := scan.After(head, "-> ", 1)
	switch {
	case labelled && scan.Index(head, "dl_enqueue_tma", len("dl_en")) >= 0:
		s.depth, s.layer, s.address = inMAC, LLC, head
	case scan.Starts(name, "Bl") && (labelled || scan.Starts(name, "BlAck")):
		s.depth, s.layer = inLLC, LLC
	case scan.Starts(name, "Bl"):
		// The earliest builds print only the payload of the LLC PDU.
		s.depth, s.layer = inLLC, MLE
	case namedDirection(name) == ieformat.Either:
		return nil
	case startsWithAny(name[1:], mmNames):
		s.depth, s.layer, s.discriminator = inEntity, MLE, mmDiscriminator
	case startsWithAny(name[1:], cmceNames):
		s.depth, s.layer = inEntity, CMCE
	default:
		return nil
	}
	size := bitRun(tail)
	if rest := tail[size:]; scan.Starts(rest, ">") || scan.Starts(rest, "…") || scan.Starts(rest, "..") {
		return errTruncated
	}
	// A PDU of these layers has at least a header, so a line with no bits has been truncated.
	if size == 0 && labelled && s.depth != inMAC {
		return errTruncated
	}
	s.sent, s.text, s.head = true, tail[:size], head
	return nil
}

// These are the prefixes of the stacks' names for PDUs, without the leading D or U.
var (
	cmceNames = []string{"Alert", "Call", "Connect", "Disconnect", "Facility", "Info", "Release", "Sds", "Setup", "Status", "Tx"}
	mmNames   = []string{"Attach", "Authentication", "Itsi", "Location", "Mm", "Otar"}
)

func startsWithAny(text []byte, marks []string) bool {
	return slices.ContainsFunc(marks, func(mark string) bool { return scan.Starts(text, mark) })
}

// namedDirection returns the direction of a PDU name such as USetup or D-SETUP, or Either for any other text.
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

const addressMark = "TetraAddress {"

// readAddress sets o's SSI from the first "TetraAddress { … }" in text. It ignores an event label, a USSI and an SMI.
func readAddress(text []byte, o *Origin) {
	address := scan.After(text, addressMark, 0)
	address = address[:max(bytes.IndexByte(address, '}'), 0)]
	value, size := scan.LeadingNumber(scan.After(address, "ssi: ", len("ssi")))
	kind := scan.After(address, "ssi_type: ", len("ssi_t"))
	if size == 0 || value >= 1<<24 || scan.Starts(kind, "EventLabel") || scan.Starts(kind, "Ussi") || scan.Starts(kind, "Smi") {
		return
	}
	o.SSI, o.HasSSI, o.GroupAddress = uint32(value), true, scan.Starts(kind, "Gssi")
}

// logicalChannel reads "logical_channel: SchHu", or SCH_HU in earlier builds. It returns a reason to skip the block if the
// CRC failed or the channel is not a known signalling channel.
func logicalChannel(text []byte) (tetra.Channel, skip.Reason) {
	if scan.Contains(text, "crc_pass: false") {
		return tetra.NoChannel, skip.BadCRC
	}
	name := scan.After(text, "logical_channel: ", len("lo"))
	for c, names := range logicalChannelNames {
		if startsWithAny(name, names) {
			return tetra.Channel(c), skip.None
		}
	}
	if scan.Starts(name, "T") {
		return tetra.NoChannel, skip.Traffic
	}
	return tetra.NoChannel, skip.UnknownChannel
}

var logicalChannelNames = [...][]string{tetra.SCHF: {"SchF", "SCH_F"}, tetra.SCHHD: {"SchHd", "SCH_HD"}, tetra.SCHHU: {"SchHu", "SCH_HU"},
	tetra.STCH: {"Stch", "STCH"}, tetra.BNCH: {"Bnch", "BNCH"}, tetra.BSCH: {"Bsch", "BSCH"}, tetra.AACH: {"Aach", "AACH"}}
