package presence

import (
	"slices"

	"ppcdump/dissect"
)

// A Network is an address extension. Its zero value stands for the capture's own network, which a dissect.Network cannot
// express. Both types are released with different field types, so they cannot share a declaration.
type Network struct {
	MCC, MNC uint16
	Named    bool
}

// NetworkOf returns the Network of a PDU that names one.
func NetworkOf(mcc, mnc uint32) Network { return Network{uint16(mcc), uint16(mnc), true} }

// An Identity is a user or a group. It names its network unless that is known to be the capture's.
type Identity struct {
	SSI uint32
	Network
}

const (
	// maxAliases is how many aliases are remembered at least.
	maxAliases = 16384
	// maxHolders is how many past holders of an alias are remembered. A call is counted only after it ends, when the alias
	// may have moved on.
	maxHolders = 4
	maxHomes   = 16
	// maxMigrations bounds the radios of different networks that migrate under one USSI at once.
	maxMigrations = 4
)

// A Registry works out which user each Update is about, and keeps that user's state up to date.
type Registry struct {
	seen  *dissect.Seen
	store Store
	// homes lists the networks inferred to be the capture's own, for a capture without SYNC.
	homes   []Network
	aliases Recent[uint32, []holder]
	// groupAddresses has the SSIs that have been named as those of groups.
	groupAddresses Recent[uint32, bool]
}

// A Store keeps the users' states for a Registry, and decides which to forget.
type Store interface {
	// State returns a user's state, which it makes if there is none. Find returns nil instead.
	State(Identity) *Standing
	Find(Identity) *Standing
	All(yield func(*Standing) bool)
}

// A holder is a user who has had an alias since a given frame.
type holder struct {
	Identity
	sinceFrame int
}

// A migration is a migrating radio's first location update demand. It is sent under a USSI, which may equal the SSI of a local user.
type migration struct {
	Identity
	timer
}

// NewRegistry returns a registry. seen may be nil.
func NewRegistry(seen *dissect.Seen, store Store) *Registry {
	r := &Registry{seen: seen, store: store}
	r.aliases.Limit, r.groupAddresses.Limit = maxAliases, maxGroupAddresses
	return r
}

// Identify returns the identity that an SSI has in a network.
func (r *Registry) Identify(ssi uint32, n Network) Identity {
	if !n.Named || slices.Contains(r.homes, n) || slices.ContainsFunc(r.syncNetworks(), func(b dissect.Network) bool { return NetworkOf(b.MCC, b.MNC) == n }) {
		return Identity{SSI: ssi}
	}
	return Identity{ssi, n}
}

func (r *Registry) syncNetworks() []dissect.Network {
	if r.seen == nil {
		return nil
	}
	return r.seen.Networks
}

// AddHomeNetwork records that n is the capture's own network, because one of its users is seen at home.
func (r *Registry) AddHomeNetwork(n Network) {
	if len(r.syncNetworks()) == 0 && len(r.homes) < maxHomes && r.Identify(0, n).Named {
		r.homes = append(r.homes, n)
	}
}

// Networks counts the networks known to be the capture's own. Identify changes its answers only when this grows.
func (r *Registry) Networks() int { return len(r.homes) + len(r.syncNetworks()) }

// Owner returns the user who currently has an address.
func (r *Registry) Owner(address uint32) Identity {
	if holders := r.aliases.Get(address); len(holders) > 0 {
		h := holders[len(holders)-1]
		return r.Identify(h.SSI, h.Network)
	}
	return Identity{SSI: address}
}

// Alias returns the alias that a user has now, or 0.
func (r *Registry) Alias(ssi uint32, n Network) uint32 {
	if s := r.store.Find(r.Identify(ssi, n)); s != nil {
		return s.Alias
	}
	return 0
}

// OwnerAt returns the user who had an address in an earlier frame.
func (r *Registry) OwnerAt(address uint32, frame int) Identity {
	for _, h := range slices.Backward(r.aliases.Get(address)) {
		if h.sinceFrame <= frame {
			return r.Identify(h.SSI, h.Network)
		}
	}
	return Identity{SSI: address}
}

// Apply applies an update, and returns the user whom it is about, or the zero Identity if it is for a group or for all.
func (r *Registry) Apply(u *Update, at Mark) Identity {
	if r.isForMembers(u) {
		r.applyToMembers(u, at)
		return Identity{}
	}
	id := r.resolveUser(u, at)
	s := r.store.State(id)
	if id.Named {
		s.network = id.Network
	}
	if !r.obeys(u, id, s) {
		return id
	}
	r.LocalizeGroups(s)
	r.identifyGroups(s, u.groups)
	for _, p := range u.dgna {
		r.identifyGroups(s, p.changes)
	}
	s.apply(u, at)
	if (u.Kind == updateAccept || u.Kind == updateProceeding) && u.ssi != 0 {
		r.giveAlias(u.ssi, id, at.Frame)
	}
	return id
}

func (r *Registry) resolveUser(u *Update, at Mark) Identity {
	owner := r.Owner(u.Address)
	switch u.Kind {
	case alarmOrLocation:
		if u.network.Named {
			return r.Identify(u.Address, u.network)
		}
	case updateDemand:
		return r.resolveSender(u, owner, at)
	case updateAccept, updateReject, updateProceeding:
		return r.resolveAddressee(u, owner, at)
	case updateCommand, itsiDetach:
		if !r.isForOwner(u, owner, at) {
			return r.Identify(u.Address, u.network)
		}
	case authentication:
		migrations := r.store.State(owner).migrations
		for i := range migrations {
			migrations[i].extendForAuthentication(at)
			r.store.State(migrations[i].Identity).demandTimer.extendForAuthentication(at)
		}
	}
	return owner
}

// resolveSender returns the sender of a location update demand. If the demand names an SSI other than its address, the
// address is an alias.
func (r *Registry) resolveSender(u *Update, owner Identity, at Mark) Identity {
	if u.updateType == itsiAttach {
		r.AddHomeNetwork(u.network) // 392-2 16.4.2 b
	}
	named := r.Identify(u.ssi, u.network)
	if u.ssi == 0 {
		named.SSI = u.Address
	}
	unaliased := owner == Identity{SSI: u.Address}
	switch {
	case u.migrates() && !u.forward && named.Named && unaliased:
		s := r.store.State(owner)
		s.migrations = slices.DeleteFunc(s.migrations, func(m migration) bool { return m.Identity == named })
		s.migrations = append(s.migrations[max(len(s.migrations)-maxMigrations+1, 0):], migration{named, timer{at, t351}})
		return named
	case u.updateType == itsiAttach && named.SSI == u.Address && !unaliased:
		// An ITSI attach is sent under the ISSI, so the address is no longer an alias.
		r.setHolder(u.Address, Identity{SSI: u.Address}, at.Frame)
		r.store.State(Identity{SSI: u.Address}).AliasOf = Identity{}
		return Identity{SSI: u.Address}
	case named.SSI == u.Address || named.SSI == owner.SSI:
		return owner
	}
	if !u.network.Named {
		named.Network = owner.Network
	}
	from := at.Frame
	if unaliased || owner.Named && r.store.State(owner).Registration == Requested {
		// The state collected under the address, or under the USSI, belongs to this user.
		r.Move(owner, named)
		from = 0
	}
	r.giveAlias(u.Address, named, from)
	return named
}

// resolveAddressee returns the user whom the answer to a location update demand is for.
func (r *Registry) resolveAddressee(u *Update, owner Identity, at Mark) Identity {
	visitor, migrates := r.store.State(owner).takeMigration(u, at)
	switch {
	case migrates && u.Kind == updateAccept:
		// With no exchange of identities, the radio has come back to its own network (392-2 16.4.1.1 c).
		r.Move(visitor, owner)
	case migrates:
		return r.Identify(visitor.SSI, visitor.Network)
	case !r.isForOwner(u, owner, at):
		return r.Identify(u.Address, u.network)
	}
	return owner
}

// takeMigration removes and returns the migrating radio that an answer to a USSI is for. found is false if the answer is for
// the local user with that SSI.
func (s *Standing) takeMigration(u *Update, at Mark) (visitor Identity, found bool) {
	s.migrations = slices.DeleteFunc(s.migrations, func(m migration) bool { return !m.running(at) })
	i := slices.IndexFunc(s.migrations, func(m migration) bool {
		return m.Network == u.network || !u.network.Named && (u.migrates() || s.openDemand(at) == nil)
	})
	if i < 0 {
		return Identity{}, false
	}
	visitor = s.migrations[i].Identity
	s.migrations = slices.Delete(s.migrations, i, i+1)
	return visitor, true
}

// isForOwner reports whether a PDU is about the owner of its address. A PDU that names a network is only about a radio of
// that network (392-2 16.4.1.1, 16.4.2, 16.4.3), because a visitor's USSI may equal any local SSI.
func (r *Registry) isForOwner(u *Update, owner Identity, at Mark) bool {
	s, named := r.store.State(owner), r.Identify(0, u.network).Network
	switch {
	case !u.network.Named || named == owner.Network:
		return true
	case owner.Named:
		return false
	case owner.SSI == u.Address && (u.Kind == updateProceeding || u.Kind == updateReject && u.migrates() && !u.forward):
		return false
	case s.network.Named:
		return s.network == u.network
	case r.Networks() == 0:
		return true // the network may be the capture's
	}
	// The address may be a visitor's alias, given before the capture began.
	return !s.atHome && (u.Kind != updateReject && u.Kind != updateCommand || s.openDemand(at) != nil)
}

// obeys is false for a D-DISABLE or D-ENABLE that the radio rejects as not meant for it (392-7 5.4.6).
func (r *Registry) obeys(u *Update, id Identity, s *Standing) bool {
	switch {
	case u.Kind != disable && u.Kind != enable:
		return true
	case id.Named && max(u.equipment, u.subscription) == permanently:
		return false // only the home network may disable permanently
	case u.subscription == enabled:
		return true
	}
	knowsOwnSSI := s.atHome || id.SSI != u.Address
	return r.isForOwner(u, id, Mark{}) && (u.ssi == id.SSI || !knowsOwnSSI)
}

// Move transfers a state to the identity that it has turned out to belong to. If both have one, the more recent is kept.
func (r *Registry) Move(from, to Identity) {
	if from == to {
		return
	}
	old := r.store.State(from)
	moved := *old
	*old = Standing{}
	s := r.store.State(to)
	if moved.changedAt.Seen() && moved.changedAt.Order >= s.changedAt.Order {
		*s, moved = moved, *s
	}
	s.mergeReports(&moved)
}

func (r *Registry) giveAlias(alias uint32, id Identity, from int) {
	s := r.store.State(id)
	if id == (Identity{SSI: alias}) {
		s.Alias = 0
		return
	}
	s.Alias = alias
	if r.Owner(alias) == id {
		return
	}
	r.setHolder(alias, id, from)
	// Clear the state of the address's previous user.
	address := r.store.State(Identity{SSI: alias})
	*address = Standing{AliasOf: id, Alarms: address.Alarms, LastAlarm: address.LastAlarm}
}

// setHolder passes an address to another holder.
func (r *Registry) setHolder(address uint32, id Identity, from int) {
	if former := r.store.State(r.Owner(address)); former.Alias == address {
		former.Alias = 0
	}
	holders := r.aliases.Get(address)
	r.aliases.Put(address, append(holders[max(len(holders)-maxHolders+1, 0):], holder{id, from}))
}
