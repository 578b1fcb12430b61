package calls

import "slices"

const (
	identifiers = 1 << 14
	// A list of the index with fewPerKey calls drops one that is over for each new one. With maxPerKey, it drops the oldest.
	fewPerKey = 16
	maxPerKey = 128
)

// index finds the calls in memory, each list with the latest last.
type index struct {
	byID    [identifiers][]*Call
	byParty map[uint32][]*Call // the caller and the called party
}

// addCall appends a call to a list of the index, and keeps that list short.
func addCall(list []*Call, c *Call) []*Call {
	if slices.Contains(list, c) {
		return list
	}
	if len(list) >= fewPerKey {
		if i := slices.IndexFunc(list, (*Call).seemsOver); i >= 0 {
			list = slices.Delete(list, i, i+1)
		} else if len(list) == maxPerKey {
			list = slices.Delete(list, 0, 1)
		}
	}
	return append(list, c)
}

// seemsOver tells whether the call has ended, or each of its identifiers has gone to another call.
func (c *Call) seemsOver() bool {
	return c.ending != nil || !slices.ContainsFunc(c.Legs, func(leg Leg) bool { return !leg.reused })
}

func removeCall(list []*Call, c *Call) []*Call {
	if i := slices.Index(list, c); i >= 0 {
		return slices.Delete(list, i, i+1)
	}
	return list
}

func (x *index) forgetParty(c *Call, party Fact) {
	if list := removeCall(x.byParty[party.key()], c); len(list) > 0 {
		x.byParty[party.key()] = list
	} else {
		delete(x.byParty, party.key())
	}
}

// setParty sets party, which is c.Calling or c.Called, to a known address, and indexes c under it.
func (x *index) setParty(c *Call, party *Fact, address Fact) {
	if !address.Known {
		return
	}
	if c.Calling != c.Called {
		x.forgetParty(c, *party)
	}
	*party, x.byParty[address.key()] = address, addCall(x.byParty[address.key()], c)
}

func (x *index) remove(c *Call) {
	for _, leg := range c.Legs {
		x.byID[leg.ID] = removeCall(x.byID[leg.ID], c)
	}
	x.forgetParty(c, c.Calling)
	x.forgetParty(c, c.Called)
}

// latestCallOf returns the newest call that matches, among those with this caller or called party.
func (x *index) latestCallOf(party Fact, match func(*Call) bool) *Call {
	for _, c := range slices.Backward(x.byParty[party.key()]) {
		if match(c) {
			return c
		}
	}
	return nil
}
