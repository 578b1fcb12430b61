package ieformat

// The keys that any PDU's object may have, besides its fields.
const (
	keyPDU        = "pdu"
	keyService    = "service"
	keyRest       = "rest"    // bits after the last field
	keyRestAt     = "rest_at" // where a faulty PDU leaves its layout, from its own start
	keyFraming    = "framing" // what the encoder would otherwise derive, in wire order
	keyNoOBit     = "o_bit_missing"
	keyTableOrder = "table_order" // only a PDU with a TableOrder has it
	keyOthers     = "other_elements"
	keyElementID  = "element_id"
	keyPosition   = "position" // of a raw element among the type 3 elements, from 0
	keyContents   = "contents"
	// NameKey holds the name of a sequel, while "pdu" holds that of its outer PDU.
	NameKey = "name"
	// VerbatimSuffix ends the key that tells the encoder to keep a value it would derive.
	VerbatimSuffix = "_verbatim"
)

var commonKeys = []string{keyPDU, keyService, keyRest, keyRestAt, keyFraming, keyNoOBit}

// ReservedKeys lists the keys that no field may have.
func ReservedKeys() []string { return append([]string{keyOthers}, commonKeys...) }
