package logs

import (
	"bytes"
	"cmp"
	"encoding/json"

	"ppcdump/capture/internal/input"
	"ppcdump/capture/internal/scan"
)

// A jsonLine is a line of a log as journalctl -o json or Docker's json-file driver wraps it.
type jsonLine struct {
	Message  json.RawMessage `json:"MESSAGE"`
	Realtime string          `json:"__REALTIME_TIMESTAMP"`
	Log      json.RawMessage `json:"log"`
	Time     string          `json:"time"`
}

func isJSONLine(line []byte) bool {
	return scan.Starts(line, "{") && (scan.Contains(line, `"MESSAGE"`) || scan.Contains(line, `"log"`))
}

// Unwrap turns a line of journald's or Docker's JSON into a plain line: the time, then the message. It
// returns any other line unchanged.
func Unwrap(line []byte) []byte {
	if !isJSONLine(line) {
		return line
	}
	var wrapper jsonLine
	if json.Unmarshal(line, &wrapper) != nil {
		return line
	}
	value := wrapper.Message
	if value == nil {
		value = wrapper.Log
	}
	text, ok := messageText(value)
	if !ok {
		return line
	}
	plain := []byte(cmp.Or(wrapper.Realtime, wrapper.Time) + " ")
	return input.AppendUncoloured(plain, bytes.TrimRight(text, "\r\n"))
}

// messageText decodes a message. That is a JSON string, or an array of bytes if journalctl found colour codes in it.
func messageText(value json.RawMessage) (text []byte, ok bool) {
	switch {
	case string(value) == "null":
		return []byte("[long" + blobMark), true // journalctl's other formats print this for an omitted message
	case scan.Starts(value, "["):
		err := json.Unmarshal(value, &text)
		return text, err == nil
	}
	var s string
	err := json.Unmarshal(value, &s)
	return []byte(s), err == nil
}

// UnwrapHead applies Unwrap to each line of the start of an input. If the result is not a log, it returns head as it is.
func UnwrapHead(head []byte) []byte {
	if !isJSONLine(head) {
		return head
	}
	var plain []byte
	for line := range bytes.Lines(head) {
		plain = append(plain, Unwrap(bytes.TrimSpace(line))...)
		plain = append(plain, '\n')
	}
	if !HasMark(plain) {
		return head
	}
	return plain
}
