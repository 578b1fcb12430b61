// Package mm declares the PDUs of mobility management (TS 100 392-2 clauses 16.9 and 16.10).
// They are the inner form of mle.body, so they appear only in a record's Unfolded tree.
package mm

import (
	"sync"

	ie "ppcdump/ieformat"
)

// Layer is the key of an MM PDU in a record, and the prefix of its fields.
const Layer = "mm"

// The names of the PDUs that say who is registered, and in which groups.
const (
	UpdateDemand     = "U-LOCATION UPDATE DEMAND"
	UpdateAccept     = "D-LOCATION UPDATE ACCEPT"
	UpdateReject     = "D-LOCATION UPDATE REJECT"
	UpdateProceeding = "D-LOCATION UPDATE PROCEEDING"
	UpdateCommand    = "D-LOCATION UPDATE COMMAND"
	ITSIDetach       = "U-ITSI DETACH"
	GroupsUp         = "U-ATTACH/DETACH GROUP IDENTITY"
	GroupsUpAck      = "U-ATTACH/DETACH GROUP IDENTITY ACKNOWLEDGEMENT"
	GroupsDown       = "D-ATTACH/DETACH GROUP IDENTITY"
	GroupsDownAck    = "D-ATTACH/DETACH GROUP IDENTITY ACKNOWLEDGEMENT"

	AuthenticationDown = "D-AUTHENTICATION"
	AuthenticationUp   = "U-AUTHENTICATION"
	Disable            = "D-DISABLE"
	Enable             = "D-ENABLE"
	DisableStatus      = "U-DISABLE STATUS"
)

// FieldSet holds the fields of those PDUs that the analyses read.
type FieldSet struct {
	UpdateType, AcceptType, RejectCause *ie.Field
	// SSI is the ISSI in a demand, and the ASSI or (V)ASSI that an accept or a proceeding assigns.
	SSI *ie.Field
	// DetachAll is 1 where all groups are detached before those listed are attached.
	DetachAll *ie.Field
	// Rejected is 1 in an acknowledgement or accept that refuses at least one of the groups.
	Rejected                  *ie.Field
	ReportRequest, AckRequest *ie.Field
	// Each group is an Entry that starts with Detach, which is 0 for an attachment. GSSI or VGSSI may be absent.
	Detach, GSSI, VGSSI *ie.Field
	// Lifetime is that of one attachment, and DefaultLifetime that of those which state none.
	Lifetime, DefaultLifetime *ie.Field
	// NextArea heads the location area that a forward registration is for.
	NextArea *ie.Field
	// MCC and MNC are an address extension, be it a group's or the radio's own.
	MCC, MNC *ie.Field
}

// declarations are built on first use, to keep start-up fast.
var declarations = sync.OnceValue(declare)

// Fields returns the fields that the analyses read.
func Fields() *FieldSet { return &declarations().FieldSet }

// Table returns the PDUs of a direction.
func Table(dir ie.Direction) *ie.Table {
	if dir == ie.Up {
		return declarations().up()
	}
	return declarations().down()
}

// Protocol is the layer.
var Protocol = ie.Lazily(Layer, Table)
