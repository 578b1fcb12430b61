// Package paste turns the text of a typed or pasted PDU into bits: hex, bits, base64, dumps and the literals
// of programming languages. It knows nothing of files, frames or logs.
//
// A [Parser] reads one line. A [Multiline] collects a paste that may take several. [Columns] finds the PDU in a row
// that has more in it, and [JoinArguments] in a command line.
package paste

import "ppcdump/ieformat"

// Notation limits the forms in which a PDU may be written.
type Notation uint8

const (
	AnyNotation Notation = iota
	HexNotation
	BitNotation
	Base64Notation
)

func (n Notation) allowsHex() bool { return n == AnyNotation || n == HexNotation }

// A PDU is what a paste holds. Its bits are valid until the Parser is used again.
type PDU struct {
	Dir  ieformat.Direction
	Bits ieformat.Bits
	// Padded is set if the PDU was written in whole hex digits or bytes, so that its last bits may be padding.
	Padded bool
}

// lineForms are the ways to write a PDU on one line, in the order in which they are tried.
var lineForms = []lineForm{
	cursorForm,
	bitsForm,
	hexForm,
}

// multilineOpeners are tried before lineForms. Each returns nil unless the line starts a paste of its kind.
var multilineOpeners = []func(line []byte, o Options) multilineForm{
	openBase64,
	openDump,
	openLiteral,
	openCommaRows,
}
