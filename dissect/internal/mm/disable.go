package mm

import (
	"sync"

	ie "ppcdump/ieformat"
)

// DisableFieldSet holds the fields of D-DISABLE, D-ENABLE and U-DISABLE STATUS (392-7 A.6).
type DisableFieldSet struct {
	// Confirm is 1 in the command that follows authentication. A command with a Challenge takes effect only then.
	Confirm, Challenge *ie.Field
	Permanent          *ie.Field
	// Equipment and Subscription are 1 if the command applies to that part.
	Equipment, Subscription *ie.Field
	// EquipmentStatus and SubscriptionStatus are 0 for enabled, 1 for temporarily and 2 for permanently disabled.
	EquipmentStatus, SubscriptionStatus *ie.Field

	tei *ie.Field
}

// DisableFields returns the fields, and declares them on first use.
func DisableFields() *DisableFieldSet { return disableFields() }

var disableFields = sync.OnceValue(func() *DisableFieldSet {
	b := &builder{space: ie.NewSpace(Layer, "392-7")}
	target := func(key, title, clause string) *ie.Field {
		return b.named(key, 1, title, clause, "Not affected", title).Selector().Noting(1)
	}
	status := func(key, title, clause string) *ie.Field {
		return b.named(key+"_status", 2, title+" status", clause, "Enabled", "Temporarily disabled", "Permanently disabled").InSummary(key + " {m}")
	}
	return &DisableFieldSet{
		Confirm:            b.named("confirm", 1, "Intent or confirm", "392-7 A.8.35", "Intent", "Confirm").InSummary("{m}"),
		Challenge:          b.space.Raw("authentication_challenge", "Authentication challenge", "392-7 A.8.3"),
		Permanent:          b.named("disabling_type", 1, "Disabling type", "392-7 A.8.18", "Temporary", "Permanent").InSummary("{m}"),
		Equipment:          target("equipment", "Equipment", "392-7 A.8.21"),
		Subscription:       target("subscription", "Subscription", "392-7 A.6.1"),
		EquipmentStatus:    status("equipment", "Equipment", "392-7 A.8.23"),
		SubscriptionStatus: status("subscription", "Subscription", "392-7 A.6.3"),
		tei:                b.space.Raw("tei", "Equipment identity", "392-7 A.6.1").Marked(ie.Identity),
	}
})

// RefusesDisable reports whether nodes are those of an MM PDU/FUNCTION NOT SUPPORTED for a D-DISABLE.
func RefusesDisable(nodes ie.Nodes) bool {
	return len(nodes) > 1 && nodes[0].Value == notSupported && nodes[1].Value == downDisable
}

const downDisable = 3

const teiBits, challengeBits = 60, 160

// innerPDU declares a PDU whose raw body stays in records. Its fields are the body's inner form, shown only if they fit exactly.
func (l *tableBuilder) innerPDU(code uint32, clause string, parts ...ie.Part) {
	l.pdu(code, "392-7 "+clause, ie.Folded(l.body().MadeOf(parts...).Exactly()))
}

// commandEnd is what tables A.31 and A.32 share.
func (l *tableBuilder) commandEnd() ie.Layout {
	f := DisableFields()
	return ie.Seq(f.Equipment, ie.If(ie.Is(f.Equipment, 1), ie.Fixed(f.tei, teiBits)),
		f.Subscription, ie.If(ie.Is(f.Subscription, 1), l.mni, l.SSI),
		l.space.Tail(ie.Optional(ie.Fixed(f.Challenge, challengeBits)), l.elements[proprietary]))
}

func (l *tableBuilder) disable() {
	l.innerPDU(downDisable, "A.6.1", DisableFields().Confirm, DisableFields().Permanent, l.commandEnd())
}

func (l *tableBuilder) enable() { l.innerPDU(4, "A.6.2", DisableFields().Confirm, l.commandEnd()) }

// disableStatus is table A.33.
func (l *tableBuilder) disableStatus() {
	f := DisableFields()
	l.innerPDU(11, "A.6.3", f.EquipmentStatus, f.SubscriptionStatus,
		l.named("disable_result", 3, "Enable/disable result", "392-7 A.8.19", "Successful", "Address mismatch", "TEI mismatch",
			"TEI and address mismatch", "Authentication required", "Encryption required", "Encryption and authentication required",
			"Authentication not supported").InSummary("{m}"),
		l.space.Tail(ie.Optional(l.mni), ie.Optional(l.SSI), ie.Optional(ie.Fixed(f.tei, teiBits)), l.elements[proprietary]))
}
