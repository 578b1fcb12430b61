// Package capture turns bytes into blocks of bits: pcap and pcapng files, UDP encapsulations,
// decoder logs, typed PDUs and a socket. It also writes pcaps.
//
// A [Reader] detects the kind of its input, numbers the frames, counts them in a [Tally] and makes each [Block]. The formats
// themselves are read by these internal packages, none of which uses a Reader:
//
//	unpack     gzip, lz4 and zstd
//	pcapfile   the framing of pcap and pcapng
//	encap      what is around a block in a packet: link, IP, UDP and the three UDP payloads
//	logs       the lines of a receiver's or a base station's log
//	logtime    the time stamps of a log
//	paste      the text of a typed PDU
//	jsonsplit  the bounds of JSON records
//
// They share input (the lines and errors of a stream), scan (words in a line), tetra (channels and TDMA frames)
// and skip (why something gives no block).
package capture
