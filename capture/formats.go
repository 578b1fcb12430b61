// Package capture turns bytes into blocks of bits: pcap and pcapng files, UDP encapsulations,
// decoder logs, typed PDUs and a socket. It also writes pcaps.
//
// A file's name says what it reads:
//
//	container*  files of packets, and the compression around any input
//	encap*      what is around a block in a packet: link, IP, UDP, and the three UDP payloads
//	text*       lines, arguments and JSON records, and whether a text is a log or a list
//	log*        the lines of one program's log
//	paste*      one way of writing a PDU down
//	merge       several inputs in order of time
//
// A new format is one such file, and one line in a list below.
package capture

var compressions = append([]compression{
	{"gzip", "\x1f\x8b", openGzip},
	{"zstd", "\x28\xb5\x2f\xfd", openZstd},
	{"lz4", lz4Magic, openLZ4},
	{"lz4", legacyLZ4Magic, openLZ4},
	{"xz", "\xfd7zXZ", nil},
	{"bzip2", "BZh", nil},
	{"zip", "PK\x03\x04", nil},
}, skippableFrames()...)

var containers = []container{
	pcapContainer,
	pcapngContainer,
}

// Of the logs that have a mark in a line, the first reads it.
var logFormats = []logFormat{
	osmoLog,
	tetraKitLog,
	blueStationLog,
}
