package presence

import (
	"slices"

	"ppcdump/dissect"
)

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
