// Package capture turns bytes into blocks of bits: pcap and pcapng files, UDP encapsulations,
// decoder logs, typed PDUs and a socket. It also writes pcaps.
//
// What needs no Block is in the internal packages:
//
//	input     the start and the lines of a stream
//	unpack    gzip, lz4 and zstd
//	pcapfile  the framing of pcap and pcapng
//	paste     the text of a PDU to its bits
//	logtime   the time stamps of a log
//	scan      words and numbers in a line
//
// Here, a file's name says what it reads:
//
//	encap*  what is around a block in a packet: link, IP, UDP, and the three UDP payloads
//	text*   lines, arguments and JSON records, and whether a text is a log or a list
//	log*    the lines of one program's log
//	merge   several inputs in order of time
package capture

// Of the logs that have a mark in a line, the first reads it.
var logFormats = []logFormat{
	osmoLog,
	tetraKitLog,
	blueStationLog,
}
