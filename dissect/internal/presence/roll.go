package presence

import (
	"slices"

	"ppcdump/dissect"
)

// A Network is an address extension. Its zero value stands for the network of the capture.
type Network struct {
	MCC, MNC uint16
	Named    bool
}

// An Identity is a user or a group. It names its network unless that is known to be the capture's.
type Identity struct {
	SSI uint32
	Network
}

const (
	// maxAliases is how many aliases are sure to be remembered.
	maxAliases = 16384
	// maxHolders is how many of an alias's holders are, as a call is counted some time after it began.
	maxHolders = 4
	maxHomes   = 16
)

// A Roll works out whom each piece of news is about, and keeps their Standing up to date.
type Roll struct {
	seen     *dissect.Seen
	standing func(Identity) *Standing
	// homes stand in for SYNC, in a capture that has none.
	homes   []Network
	aliases Recent[uint32, []holder]
}

// A holder has had an alias from a place in the capture on.
type holder struct {
	Identity
	from int
}

// A visit is a migrating radio's first demand. Its address is a USSI, which a user of this network may have too.
type visit struct {
	Identity
	at Mark
}

// NewRoll returns a roll whose standings the caller stores. seen may be nil.
func NewRoll(seen *dissect.Seen, standing func(Identity) *Standing) *Roll {
	return &Roll{seen: seen, standing: standing, aliases: Recent[uint32, []holder]{Limit: maxAliases}}
}

// Identify returns the identity that an SSI has in a network.
func (r *Roll) Identify(ssi uint32, n Network) Identity {
	if !n.Named || slices.Contains(r.homes, n) || slices.Contains(r.broadcast(), dissect.Network{MCC: uint32(n.MCC), MNC: uint32(n.MNC)}) {
		return Identity{SSI: ssi}
	}
	return Identity{ssi, n}
}

func (r *Roll) broadcast() []dissect.Network {
	if r.seen == nil {
		return nil
	}
	return r.seen.Networks
}

// AtHome takes the network of a user who is seen to be in their own.
func (r *Roll) AtHome(n Network) {
	if len(r.broadcast()) == 0 && len(r.homes) < maxHomes && r.Identify(0, n).Named {
		r.homes = append(r.homes, n)
	}
}

// Networks counts those that are known to be the capture's. Identify changes its answers only when this grows.
func (r *Roll) Networks() int { return len(r.homes) + len(r.broadcast()) }

// Owner returns who goes by an address now.
func (r *Roll) Owner(address uint32) Identity {
	if holders := r.aliases.Get(address); len(holders) > 0 {
		h := holders[len(holders)-1]
		return r.Identify(h.SSI, h.Network)
	}
	return Identity{SSI: address}
}

// OwnerAt returns who went by an address in an earlier frame.
func (r *Roll) OwnerAt(address uint32, frame int) Identity {
	for _, h := range slices.Backward(r.aliases.Get(address)) {
		if h.from <= frame {
			return r.Identify(h.SSI, h.Network)
		}
	}
	return Identity{SSI: address}
}

// Take applies news, and returns whom it is about.
func (r *Roll) Take(news *News, at Mark) Identity {
	id := r.subject(news, at)
	r.standing(id).take(news, at)
	if (news.Kind == accept || news.Kind == proceeding) && news.ssi != 0 {
		r.giveAlias(news.ssi, id, at.Frame)
	}
	return id
}

func (r *Roll) subject(news *News, at Mark) Identity {
	owner := r.Owner(news.Address)
	switch news.Kind {
	case alarm:
		if news.network.Named {
			return r.Identify(news.Address, news.network)
		}
	case demand:
		return r.demander(news, owner, at)
	case accept, reject, proceeding:
		return r.addressee(news, owner, at)
	}
	return owner
}

// demander returns who sends a demand. One that names another SSI than its address shows that to be an alias.
func (r *Roll) demander(news *News, owner Identity, at Mark) Identity {
	if news.update == itsiAttach {
		r.AtHome(news.network) // 392-2 16.4.2 b
	}
	named := r.Identify(news.ssi, news.network)
	if news.ssi == 0 {
		named.SSI = news.Address
	}
	unaliased := owner == Identity{SSI: news.Address}
	switch {
	case news.migrates() && !news.forward && named.Named && unaliased:
		r.standing(owner).visit = &visit{named, at}
		return named
	case news.update == itsiAttach && named.SSI == news.Address && !unaliased:
		// An ITSI attach goes by the ISSI, so the address is an alias no longer.
		r.hold(news.Address, Identity{SSI: news.Address}, at.Frame)
		r.standing(Identity{SSI: news.Address}).AliasOf = Identity{}
		return Identity{SSI: news.Address}
	case named.SSI == news.Address || named.SSI == owner.SSI:
		return owner
	}
	if !news.network.Named {
		named.Network = owner.Network
	}
	from := at.Frame
	if unaliased || owner.Named && r.standing(owner).Registration == Requested {
		// All that was known under the address, or under the USSI, was of this user.
		r.Move(owner, named)
		from = 0
	}
	r.giveAlias(news.Address, named, from)
	return named
}

// addressee returns whom the answer to a demand is for.
func (r *Roll) addressee(news *News, owner Identity, at Mark) Identity {
	local := r.standing(owner)
	v := local.visit
	local.visit = nil
	switch {
	case v != nil && !at.Apart(v.at, t351) && news.Kind == accept:
		// With no exchange of identities, the radio has come back to its own network (392-2 16.4.1.1 c).
		r.Move(v.Identity, owner)
	case v != nil && !at.Apart(v.at, t351):
		return r.Identify(v.SSI, v.Network)
	case owner == Identity{SSI: news.Address} && (news.Kind == proceeding || news.Kind == reject && news.migrates() && !news.forward):
		return r.Identify(news.Address, news.network)
	}
	return owner
}

// Move gives a standing to the identity that it has turned out to be of, unless that has a later one.
func (r *Roll) Move(from, to Identity) {
	if from == to {
		return
	}
	old := r.standing(from)
	moved := *old
	*old = Standing{}
	s := r.standing(to)
	alarms, last := s.Alarms+moved.Alarms, s.LastAlarm
	if moved.LastAlarm.Order > last.Order {
		last = moved.LastAlarm
	}
	if moved.latest.at.Seen() && moved.latest.at.Order >= s.latest.at.Order {
		*s = moved
	}
	s.Alarms, s.LastAlarm = alarms, last
}

func (r *Roll) giveAlias(alias uint32, id Identity, from int) {
	s := r.standing(id)
	if id == (Identity{SSI: alias}) {
		s.Alias = 0
		return
	}
	s.Alias = alias
	if r.Owner(alias) == id {
		return
	}
	r.hold(alias, id, from)
	// Whoever had the address before has it no longer.
	address := r.standing(Identity{SSI: alias})
	*address = Standing{AliasOf: id, Alarms: address.Alarms, LastAlarm: address.LastAlarm}
}

// hold passes an address to another holder.
func (r *Roll) hold(address uint32, id Identity, from int) {
	if former := r.standing(r.Owner(address)); former.Alias == address {
		former.Alias = 0
	}
	holders := r.aliases.Get(address)
	r.aliases.Put(address, append(holders[max(len(holders)-maxHolders+1, 0):], holder{id, from}))
}
