package output

import (
	"fmt"
	"time"

	"ppcdump/dissect"
)

// writeSeconds writes nanoseconds as seconds with the given number of decimals, right-aligned in width.
func (o *Out) writeSeconds(nanos int64, digits, width int) {
	sign := ""
	if nanos < 0 {
		sign, nanos = "-", -nanos
	}
	o.printf("%*s", max(width-digits-len("."), 0), fmt.Sprint(sign, nanos/1e9))
	o.writeFraction(nanos, digits)
}

// writeTsharkTime writes frame.time as tshark does, or only the time of day for a log that has no date.
func (o *Out) writeTsharkTime(r *dissect.Record) {
	if r.HasTime {
		o.buf = time.Unix(0, r.Time).AppendFormat(o.buf, "Jan _2, 2006 15:04:05.000000000 MST")
	} else if r.HasTimeOfDay {
		o.writeExactTimeOfDay(r.Time)
	}
}

func (o *Out) writeExactTimeOfDay(nanos int64) {
	o.buf = time.Unix(0, nanos).UTC().AppendFormat(o.buf, "15:04:05.000000000")
}

// lastDigit gives, for each number of decimals, how many nanoseconds the last digit is worth.
var lastDigit = [...]uint32{1e9, 1e8, 1e7, 1e6, 1e5, 1e4, 1e3, 100, 10, 1}

// dateTime formats a Unix time in nanoseconds as "2006-01-02T15:04:05". It caches the text, as many records share a second.
func (o *Out) dateTime(nanos int64) []byte {
	if second := nanos / 1e9; second != o.cachedSecond || o.cachedDateTime == nil {
		stamp := time.Unix(second, 0).UTC().AppendFormat(o.cachedDateTime[:0], time.RFC3339)
		o.cachedSecond, o.cachedDateTime = second, stamp[:len(stamp)-len("Z")]
	}
	return o.cachedDateTime
}

// writeFraction writes the decimal point and the first digits of a time's fraction of a second.
func (o *Out) writeFraction(nanos int64, digits int) {
	text := [10]byte{'.'}
	for i, rest := digits, uint32(nanos%1e9)/lastDigit[digits]; i > 0; i, rest = i-1, rest/10 {
		text[i] = '0' + byte(rest%10)
	}
	o.buf = append(o.buf, text[:1+digits]...)
}

// writeTimestamp writes RFC 3339 in UTC, with six decimals, or nine if the time needs them.
func (o *Out) writeTimestamp(nanos int64) {
	o.buf = append(o.buf, o.dateTime(nanos)...)
	if nanos%1000 == 0 {
		o.writeFraction(nanos, 6)
	} else {
		o.writeFraction(nanos, 9)
	}
	o.writeByte('Z')
}

// writeTimeOfDay writes "15:04:05.000" in UTC.
func (o *Out) writeTimeOfDay(nanos int64) {
	t, ms := [8]byte(o.dateTime(nanos)[len("2006-01-02T"):]), uint32(nanos%1e9)/1e6
	o.buf = append(o.buf, t[0], t[1], t[2], t[3], t[4], t[5], t[6], t[7], '.', '0'+byte(ms/100%10), '0'+byte(ms/10%10), '0'+byte(ms%10))
}
