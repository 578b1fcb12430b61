package presence

import "slices"

// A migration is a migrating radio's first location update demand. It is sent under a USSI, which may equal the SSI of a local user.
type migration struct {
	Identity
	timer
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
