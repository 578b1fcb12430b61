// Package skip lists the reasons why a packet or a line gives no block.
package skip

// A Reason is why a packet or a line is skipped. Package capture exports the same numbers, so a new one goes last.
type Reason uint8

const (
	None Reason = iota // not skipped: the packet or line gave a block
	NotIP
	NotUDP
	OtherPort
	NotTETRA
	Repeated
	Traffic
	DirectMode
	TimerOnly
	Comment
	OtherLine // a log line with no PDU, or a stack's line whose PDU package logs delivers later

	// The reasons from here to BadLine mean that signalling may have been lost.
	UnknownLink
	UnknownChannel
	Snapped
	IPFragment
	Malformed
	BadCRC
	BadLine

	// Each of these is a special case of one of the basic reasons above: see basicOf.
	NoPacket
	BareMM
	Tunnel
	GSMTAPBurst
	GSMTAPOtherVersion
	UnreadPDU
	Unmerged
	Dropped

	// NumReasons counts all reasons, and NumBasic the basic ones.
	NumReasons
	NumBasic = BadLine + 1
)

var names = [NumReasons]string{"", "not IP", "not UDP", "other UDP port", "not TETRA", "repeat of a block's remainder", "traffic channel",
	"direct mode", "no block", "blank or comment", "other log line",
	"unknown link type", "unknown channel", "snapped", "IP fragment", "malformed", "failed CRC", "bad line",
	"pcapng block with no packet", "bare MM PDU", "tunnel", "GSMTAP burst", "GSMTAP version other than 2", "unread PDU line",
	"no time to merge by", "dropped by the system"}

var basicOf = [NumReasons]Reason{NoPacket: NotIP, BareMM: TimerOnly, Tunnel: UnknownLink, GSMTAPBurst: UnknownChannel,
	GSMTAPOtherVersion: UnknownChannel, UnreadPDU: BadLine, Unmerged: BadLine, Dropped: Snapped}

// Basic returns the reason that r is a special case of, or r itself.
func (r Reason) Basic() Reason {
	if r < NumBasic {
		return r
	}
	return basicOf[r]
}

// Loss reports whether what was skipped for this reason may have been signalling.
func (r Reason) Loss() bool { return r.Basic() >= UnknownLink }

// Error names the reason. Being an error lets a gopacket layer return a Reason to stop parsing and skip the packet.
func (r Reason) Error() string { return names[r] }
