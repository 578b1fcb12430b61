package paste

import (
	"bytes"
	"encoding/base64"
	"errors"
	"strings"
)

// A base64Paste is a PDU in base64. It is read only with Base64Notation, since much hex is valid base64 too.
type base64Paste struct {
	text  []byte
	ended bool
}

func openBase64(line []byte, o Options) multilineForm {
	if text := bytes.TrimSpace(line); o.Notation != Base64Notation || len(text) == 0 || text[0] == '#' {
		return nil
	}
	return new(base64Paste)
}

func (s *base64Paste) isComplete() bool { return s.ended }

func (s *base64Paste) addLine(line []byte) (bool, error) {
	const around = " \t\"'"
	uncommented, _, _ := bytes.Cut(line, []byte("#"))
	uncommented = bytes.TrimRight(uncommented, around)
	text := bytes.TrimLeft(uncommented, around)
	// These are the widths at which base64(1) and openssl break their lines.
	s.ended = len(text) != 76 && len(text) != 64 || text[len(text)-1] == '='
	if at := bytes.IndexFunc(text, notBase64); at >= 0 {
		return true, badCharacter(line, len(uncommented)-len(text)+at, "base64")
	}
	s.text = append(s.text, text...)
	return true, nil
}

func notBase64(c rune) bool {
	return !('a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || '0' <= c && c <= '9' || strings.ContainsRune("+/-_=", c))
}

func (s *base64Paste) finish(p *Parser, pdu *PDU) error {
	text := strings.NewReplacer("-", "+", "_", "/").Replace(strings.TrimRight(string(s.text), "="))
	data, err := base64.RawStdEncoding.Strict().DecodeString(text)
	if err != nil {
		return errors.New("the base64 is cut short, or has a misplaced =")
	}
	return p.fillBytes(pdu, data)
}

// LooksLikeBase64 reports whether a line that is not hex may be base64, so that the error can suggest that notation.
// Such a line has a capital letter, and at least two characters that hex lacks.
func LooksLikeBase64(line []byte) bool {
	text := bytes.TrimSpace(line)
	if len(text) == 0 || len(text)%4 != 0 || bytes.ContainsFunc(text, notBase64) || hasRadixPrefix(text, 'x') {
		return false
	}
	beyond := 0
	for _, c := range text {
		if hexDigit(c) < 0 && c != '-' {
			beyond++
		}
	}
	return beyond >= 2 && !bytes.Equal(text, bytes.ToLower(text))
}
