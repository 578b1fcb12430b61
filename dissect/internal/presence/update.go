// Package presence follows users outside their calls: whether they are registered, which groups they are attached
// to, where they are, and whether they have raised an alarm. Read says what one record means, and a Registry adds that up.
package presence

import (
	"slices"

	"ppcdump/dissect/internal/lip"
	"ppcdump/dissect/internal/mm"
)

// A Kind is a sort of Update.
type Kind uint8

const (
	None            Kind = iota
	demand               // U-LOCATION UPDATE DEMAND, which may ask for groups
	accept               // its acceptance, which answers for those groups
	reject               // its rejection
	proceeding           // a visitor is given an alias to register with
	command              // the SwMI tells the radio to register
	detach               // U-ITSI DETACH
	authentication       // any step of it
	disable              // D-DISABLE
	enable               // D-ENABLE
	disableStatus        // the radio answers either
	groupRequest         // the radio asks to attach or detach groups
	groupAnswer          // the SwMI answers that
	groupCommand         // the SwMI attaches or detaches groups, or asks for a report of them
	groupCommandAck      // the radio answers that
	dynamicGroups        // SS-DGNA
	report               // the emergency status (392-2 14.8.34), or a location report
)

// Types of location update (392-2 16.10.35 and 16.10.35a), and a cause of rejection (16.10.42).
const (
	migrating        = 1 // in an accept it is a temporary registration
	itsiAttach       = 3
	restoreMigrating = 5
	disabledUpdate   = 7

	forwardFailure = 7
)

// An Update is what one record says of one user.
type Update struct {
	Kind Kind
	// Address is the SSI that the user goes by in the record, which may be an alias.
	Address uint32
	up      bool
	// network is the user's own, if the PDU names it.
	network Network
	mmFields
	groups []change

	dgna     []dgnaPDU
	alarm    bool
	position *lip.Position
}

// mmFields are the values of an MM PDU, but for its groups.
type mmFields struct {
	// ssi is the ISSI that a demand reveals or a D-DISABLE is for, or the alias that the SwMI gives.
	ssi               uint32
	updateType, cause uint32
	// forward tells that a registration is for the next cell (392-2 16.4.1.2).
	forward bool

	// hasGroups tells that a demand or an accept has its element for groups.
	hasGroups bool
	// detachAll comes before groups. rejected says that at least one of those asked for is.
	detachAll, rejected, report bool
	defaultLifetime             lifetime

	disableFields
}

// A change is an attachment or a detachment. Its group has no SSI while only the vgssi names it.
type change struct {
	group    Identity
	vgssi    uint32
	detach   bool
	lifetime lifetime
}

// A timedUpdate is an Update with its place.
type timedUpdate struct {
	*Update
	at Mark
}

// migrates tells whether a registration is the first after another network.
func (u *Update) migrates() bool {
	return u.updateType == restoreMigrating || u.updateType == migrating && u.Kind != accept
}

// anew tells whether the radio had no valid registration in this network (392-2 16.4.1.1 b and c, 16.4.2 b).
func (u *Update) anew() bool { return u.updateType == itsiAttach || u.migrates() }

// lists returns what the update says of a group.
func (u *Update) lists(group Identity) (change, bool) { return lists(u.groups, group) }

func lists(changes []change, group Identity) (change, bool) {
	if i := slices.IndexFunc(changes, func(c change) bool { return c.group == group }); i >= 0 {
		return changes[i], true
	}
	return change{}, false
}

// same tells whether two MM PDUs say the same.
func (u *Update) same(o *Update) bool {
	return o != nil && u.Kind == o.Kind && u.Address == o.Address && u.mmFields == o.mmFields && slices.Equal(u.groups, o.groups)
}

// CauseName returns the meaning of a rejection's cause.
func CauseName(cause uint32) string { return string(mm.Fields().RejectCause.AppendMeaning(nil, cause)) }
