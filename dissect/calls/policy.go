package calls

import (
	"io"
	"time"

	"ppcdump/dissect/internal/crt"
	"ppcdump/dissect/internal/yamlfile"
)

// TotalProtection is the highest call retention value.
const TotalProtection = crt.TotalProtection

// defaultAckTimeout is how long a request may wait for its answer, unless the policy says otherwise.
const defaultAckTimeout = 10 * time.Second

// A Policy is what the operator has decided and no capture shows. A nil one gives no call a CRV.
type Policy struct {
	hasCRV            bool
	byDefault         uint32
	byPriority, bySSI []assignment
	ackTimeout        time.Duration
	setupLimit        time.Duration
}

type assignment struct{ lo, hi, crv uint32 }

// LoadPolicy reads a policy file. Its errors name the file, the line and the cause.
func LoadPolicy(name string, in io.Reader) (*Policy, error) {
	file, root := yamlfile.Read(name, in)
	top := root.Map("version", "crv", "ack_timeout", "setup_limit")
	if v := top.Get("version"); v.Uint(1, 1<<31) != 1 {
		v.Failf("this ppcdump reads version 1 of policy files, not %s", v.Text())
	}
	crv := top.Get("crv").Map("default", "by_priority", "by_ssi")
	p := &Policy{
		hasCRV:     crv.Present(),
		byDefault:  crv.Get("default").Uint(0, TotalProtection),
		byPriority: assignments(crv.Get("by_priority"), Emergency),
		bySSI:      assignments(crv.Get("by_ssi"), 1<<24-1),
		ackTimeout: duration(top, "ack_timeout", defaultAckTimeout),
		setupLimit: duration(top, "setup_limit", LongestWarning),
	}
	if file.Err != nil {
		return nil, file.Err
	}
	return p, nil
}

func duration(top yamlfile.Map, key string, usual time.Duration) time.Duration {
	n := top.Get(key)
	if !n.Present() {
		return usual
	}
	d, _ := time.ParseDuration(n.Text()) // text that is no duration gives 0
	if d <= 0 {
		n.Failf("%s must be a time above zero with its unit, such as 10s or 500ms, not %q", key, n.Text())
	}
	return d
}

func assignments(n yamlfile.Node, most uint32) []assignment {
	var all []assignment
	for _, e := range n.Entries() {
		lo, hi := e.Key.Span(most)
		all = append(all, assignment{lo, hi, e.Value.Named("a CRV").Uint(0, TotalProtection)})
	}
	return all
}

// AckTimeout returns how long a request may wait for its answer.
func (p *Policy) AckTimeout() time.Duration {
	if p == nil {
		return defaultAckTimeout
	}
	return p.ackTimeout
}

// SetupLimit returns how long an emergency call, or an emergency request to talk, may wait.
func (p *Policy) SetupLimit() time.Duration {
	if p == nil {
		return LongestWarning
	}
	return p.setupLimit
}

// bounds returns the least and the most that a table gives a key, which may be unknown.
// Where entries overlap, the narrowest holds.
func bounds(table []assignment, key Fact, otherwise uint32) (least, most uint32) {
	least, most = otherwise, otherwise
	width := ^uint32(0)
	for _, a := range table {
		switch {
		case !key.Known:
			least, most = min(least, a.crv), max(most, a.crv)
		case a.lo <= key.Value && key.Value <= a.hi && a.hi-a.lo < width:
			least, most, width = a.crv, a.crv, a.hi-a.lo
		}
	}
	return least, most
}

// crv returns a call's CRV, which is the highest among the caller's, the called party's and the priority's (10-24, 4.2.2.2 and 4.1.1).
// It is known only if nothing that the capture lacks could change it.
func (p *Policy) crv(c *Call) Fact {
	// An SS-CRT PDU may have changed it (10-24, 4.2.2.2).
	if p == nil || !p.hasCRV || c.Has(RetentionSignal) {
		return Fact{}
	}
	calling, called := c.Calling, c.Called
	if !calling.Known && c.ending != nil {
		called.fill(c.ending.address) // the release of a call that began unseen shows one of its parties
	}
	if c.MidCall {
		calling = Fact{} // late entry may name the present talker
	}
	least, most := bounds(p.byPriority, c.Priority, 0)
	for _, party := range [...]Fact{calling, called} {
		lo, hi := bounds(p.bySSI, party, p.byDefault)
		least, most = max(least, lo), max(most, hi)
	}
	return Fact{least, least == most}
}
