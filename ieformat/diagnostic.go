package ieformat

import (
	"strconv"
	"strings"
)

// Severity ranks diagnostics and findings.
type Severity uint8

const (
	Clean Severity = iota
	Note
	Warning
	Error
)

func (s Severity) String() string { return [...]string{"none", "note", "warning", "error"}[s] }

// A Code is a kind of diagnostic or finding.
type Code struct {
	Name     string
	Severity Severity
	Clause   string
	Meaning  string
}

// The diagnostics of decoding.
var (
	Truncated           = &Code{"truncated", Error, annexE, "The PDU ends inside or before a field that it must have."}
	TrailingBits        = &Code{"trailing-bits", Error, annexE, "Bits follow the end of the PDU."}
	BadLength           = &Code{"bad-length", Error, annexE, "A length does not agree with what it encloses or with what is left."}
	BadFCS              = &Code{"bad-fcs", Error, "392-2 annex C", "The frame check sequence does not match, so the contents are not to be trusted."}
	UnknownPDU          = &Code{"unknown-pdu", Error, annexE, "The PDU type is reserved, so no layout is known."}
	ReservedValue       = &Code{"reserved-value", Warning, annexE, "A field has a value that its table reserves."}
	MissingOBit         = &Code{"missing-o-bit", Warning, annexE, "The PDU ends just before its O-bit. Every PDU has one, and radios discard a PDU without it."}
	EmptyOptions        = &Code{"empty-options", Warning, annexE, "The O-bit is 1, but no optional element follows."}
	ElementOrder        = &Code{"element-order", Warning, annexE, "Type 3 elements are not in rising order, or one that may occur once occurs again."}
	WrongDirection      = &Code{"wrong-direction", Warning, "12-16 5.4", "The PDU, or the form it has, belongs to the other direction."}
	BadRange            = &Code{"bad-range", Warning, "12-16 5.5.6", "A range of identities or priorities runs backwards."}
	NotAllowedHere      = &Code{"not-allowed", Warning, "12-16 5.5", "The value is defined, but may not be sent in this PDU or by this sender."}
	BadFill             = &Code{"bad-fill", Warning, "392-2 23.4.2.2", "The MAC header announces fill bits, and there are none."}
	Undecoded           = &Code{"undecoded", Note, annexE, "No layout is known for these bits. They are kept raw."}
	Encrypted           = &Code{"encrypted", Note, "392-2 21.4.3.1", "The contents are encrypted on the air interface and are not decoded."}
	Ambiguous           = &Code{"ambiguous", Note, annexE, "The bits decode nearly as well at another layer or in the other direction."}
	UncertainReading    = &Code{"uncertain-reading", Note, annexE, "The layer and direction were guessed, and fit only because they leave bits undecoded. The PDU may be a damaged one of another layer."}
	SpareZeros          = &Code{"spare-zeros", Note, annexE, "Typed hex has a byte or more of zeros after the PDU. They are left out."}
	UnexpectedElement   = &Code{"unexpected-element", Note, "392-2 14.7", "The type 3 element is not in this PDU's table. A receiver may skip it."}
	UnmetCondition      = &Code{"unmet-condition", Note, "392-2 14.7", "The PDU decodes, but breaks a condition in the notes to its table."}
	Nonconforming       = &Code{"nonconforming-data", Note, "392-2 29.4.1", "The short data does not follow the protocol that it names. It may hold anything, so the PDU that carries it is still valid."}
	PartialBlock        = &Code{"partial-block", Note, "392-2 21.4.1", "There are fewer bits than a MAC block of this channel, or this MAC PDU's length, calls for."}
	IncompleteFragments = &Code{"incomplete-fragments", Note, "392-2 23.4.3.1", "Fragments could not be joined with certainty, so what they carry is not decoded."}
	UncertainFragments  = &Code{"uncertain-fragments", Note, "392-2 23.4.3.1", "The fragments make a PDU, but the capture lacks slots between them, so they may be parts of two."}
)

// Codes lists the diagnostics of decoding.
func Codes() []*Code {
	return []*Code{
		Truncated, TrailingBits, BadLength, BadFCS, UnknownPDU,
		ReservedValue, MissingOBit, EmptyOptions, ElementOrder, WrongDirection, BadRange, NotAllowedHere, BadFill,
		Undecoded, Encrypted, Ambiguous, UncertainReading, SpareZeros, UnexpectedElement, UnmetCondition, Nonconforming, PartialBlock, IncompleteFragments, UncertainFragments,
	}
}

// A Diagnostic is an error, warning or note about a node of a tree. Its message is formatted only on demand.
type Diagnostic struct {
	Code   *Code
	Field  *Field
	Offset int
	// Node is the index of the node after which the diagnostic is shown.
	Node int
	// Text is the message. In it {f} is the field's title, {o} the offset, {a} and {b} the numbers,
	// {A} and {B} the same as a count of bits, {m} what A means in the field, and {s} is S.
	Text string
	A, B int64
	S    string
	// Source, if set, is the clause; otherwise the field's is.
	Source string
	// Inner is set if the diagnostic is about the inner form of a field, so that the enclosing PDU is still valid.
	Inner bool

	formDropped bool // this fault caused an inner form to be dropped
}

const trailingText = "{s} ends at bit {o}, with {A} left over"

// LeftOver reports whether d, whatever its code, says that a layout ends at Offset with A bits after it.
func (d *Diagnostic) LeftOver() bool { return d.Text == trailingText }

// Clause returns the clause that the diagnostic rests on.
func (d *Diagnostic) Clause() string {
	switch {
	case d.Source != "":
		return d.Source
	case d.Field.Clause != "":
		return d.Field.Clause
	}
	return d.Code.Clause
}

// AppendMessage appends the message.
func (d *Diagnostic) AppendMessage(dst []byte) []byte {
	text := d.Text
	if d.formDropped {
		dst = append(dst, "the body does not fit its layout, and is shown raw: "...)
	}
	for {
		i := strings.IndexByte(text, '{')
		if i < 0 || i+2 >= len(text) {
			return append(dst, text...)
		}
		dst = append(dst, text[:i]...)
		switch text[i+1] {
		case 'f':
			dst = append(dst, d.Field.Title...)
		case 'o':
			dst = strconv.AppendInt(dst, int64(d.Offset), 10)
		case 'a':
			dst = strconv.AppendInt(dst, d.A, 10)
		case 'b':
			dst = strconv.AppendInt(dst, d.B, 10)
		case 'A':
			dst = appendBitCount(dst, d.A)
		case 'B':
			dst = appendBitCount(dst, d.B)
		case 'm':
			dst = d.Field.AppendMeaning(dst, uint32(d.A))
		case 's':
			dst = append(dst, d.S...)
		}
		text = text[i+3:]
	}
}

// Message returns the message.
func (d *Diagnostic) Message() string { return string(d.AppendMessage(nil)) }

func appendBitCount(dst []byte, n int64) []byte {
	dst = append(strconv.AppendInt(dst, n, 10), " bit"...)
	if n != 1 {
		dst = append(dst, 's')
	}
	return dst
}
