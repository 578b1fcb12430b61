// Package presence follows users outside their calls: whether they are registered, which groups they are attached to, where
// they are, and whether they have raised an alarm. Read turns a record into an Update, and a Registry applies the updates.
package presence

import (
	"slices"

	"ppcdump/dissect/internal/lip"
	"ppcdump/dissect/internal/mm"
)

// A Kind tells which PDU an Update comes from.
type Kind uint8

const (
	None             Kind = iota
	updateDemand          // U-LOCATION UPDATE DEMAND, which may ask for groups
	updateAccept          // D-LOCATION UPDATE ACCEPT, which answers for those groups too
	updateReject          // D-LOCATION UPDATE REJECT
	updateProceeding      // D-LOCATION UPDATE PROCEEDING, which gives a visitor an alias to register with
	updateCommand         // D-LOCATION UPDATE COMMAND
	itsiDetach            // U-ITSI DETACH
	authentication        // D-AUTHENTICATION or U-AUTHENTICATION
	disable               // D-DISABLE
	enable                // D-ENABLE
	disableStatus         // U-DISABLE STATUS, the answer to either
	groupRequest          // the radio asks to attach or detach groups
	groupAnswer           // the SwMI's answer to a groupRequest
	groupCommand          // the SwMI attaches or detaches groups, or asks for a report of them
	groupCommandAck       // the radio's answer to a groupCommand
	dynamicGroups         // SS-DGNA
	alarmOrLocation       // the emergency status (392-2 14.8.34), or a location report
)

// Types of location update (392-2 16.10.35 and 16.10.35a), and a cause of rejection (16.10.42).
const (
	migrating        = 1 // in an accept it is a temporary registration
	itsiAttach       = 3
	restoreMigrating = 5
	disabledUpdate   = 7

	forwardFailure = 7
)

// An Update is what one record says about one user.
type Update struct {
	Kind Kind
	// Address is the SSI that the record uses for the user, which may be an alias.
	Address uint32
	up      bool
	// network is the user's own, if the PDU names it.
	network Network
	mmFields
	groups []groupChange

	dgna     []dgnaPDU
	alarm    bool
	position *lip.Position
}

// mmFields are the values of an MM PDU other than its groups.
type mmFields struct {
	// ssi is the ISSI that a demand reveals or a D-DISABLE is for, or the alias that the SwMI gives.
	ssi               uint32
	updateType, cause uint32
	// forward tells that a registration is for the next cell (392-2 16.4.1.2).
	forward bool

	// hasGroups is set if a demand or an accept has its group identity element.
	hasGroups bool
	// detachAll detaches all groups before the listed ones are applied. someRejected is set if at least one requested group is
	// rejected.
	detachAll, someRejected, reportRequested bool
	defaultLifetime                          lifetime

	disableFields
}

// A groupChange is an attachment or a detachment. group.SSI is 0 if the PDU gives only the vgssi.
type groupChange struct {
	group    Identity
	vgssi    uint32
	detach   bool
	lifetime lifetime
}

// A timedUpdate is an Update with its position in the capture.
type timedUpdate struct {
	*Update
	at Mark
}

// migrates reports whether a registration is the radio's first since it left another network.
func (u *Update) migrates() bool {
	return u.updateType == restoreMigrating || u.updateType == migrating && u.Kind != updateAccept
}

// isInitial reports whether the radio had no valid registration in this network (392-2 16.4.1.1 b and c, 16.4.2 b).
func (u *Update) isInitial() bool { return u.updateType == itsiAttach || u.migrates() }

// changeFor returns the update's change for a group, if it lists that group.
func (u *Update) changeFor(group Identity) (groupChange, bool) { return findChange(u.groups, group) }

func findChange(changes []groupChange, group Identity) (groupChange, bool) {
	if i := slices.IndexFunc(changes, func(c groupChange) bool { return c.group == group }); i >= 0 {
		return changes[i], true
	}
	return groupChange{}, false
}

// equal reports whether two MM PDUs have the same values.
func (u *Update) equal(o *Update) bool {
	return o != nil && u.Kind == o.Kind && u.Address == o.Address && u.mmFields == o.mmFields && slices.Equal(u.groups, o.groups)
}

// CauseName returns the meaning of a rejection's cause.
func CauseName(cause uint32) string { return string(mm.Fields().RejectCause.AppendMeaning(nil, cause)) }
