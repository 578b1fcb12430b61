// Package defs turns users' YAML files into the same declarations as the built-in SS PDUs.
package defs

import (
	"cmp"
	"io"
	"slices"
	"strings"

	"ppcdump/dissect/internal/ss"
	"ppcdump/dissect/internal/yamlfile"
	ie "ppcdump/ieformat"
)

const version = 1

// Limits that keep a definition from looping or exploding.
const (
	maxFields = 20_000 // in a file, with every use expanded
	maxDepth  = 16
	// maxBits is the most that a length indicator can announce, and so the largest SS PDU.
	maxBits = 2047
)

// Load adds a file's PDUs to the registry. No service may have a name in reservedNames.
func Load(path string, in io.Reader, registry *ss.Registry, reservedNames []string) error {
	file, root := yamlfile.Read(path, in)
	top := root.Map("version", "elements", "services")
	if v := top.Require("version"); v.Uint(0, 1<<31) != version {
		v.Failf("this ppcdump reads version %d of definition files, not %s", version, v.Text())
	}
	l := loader{file: file, registry: registry, reservedNames: reservedNames, elements: map[string]yamlfile.Node{}}
	for _, e := range top.Get("elements").Entries() {
		if key := identifier(e.Key); sharedElements[key] != nil {
			e.Key.Failf("%q is the name of a shared element", key)
		}
		l.elements[e.Key.Text()] = e.Value
	}
	for _, service := range top.Require("services").List() {
		l.loadService(service.Map("ss_type", "manufacturer", "name", "title", "document", "pdu_type_bits", "pdus"))
	}
	return file.Err
}

type loader struct {
	file          *yamlfile.File
	registry      *ss.Registry
	reservedNames []string
	elements      map[string]yamlfile.Node
	fieldCount    int

	space     *ie.Space
	expanding []string // the names of the elements being expanded, to detect a loop
}

// parseName returns a name that starts with a letter and has only letters, digits and the characters in extra.
func parseName(n yamlfile.Node, extra string) string {
	const longest = 48
	letter := func(c rune) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }
	text := n.Text()
	if n.Present() && (text == "" || len(text) > longest || !letter(rune(text[0])) || strings.ContainsFunc(text, func(c rune) bool {
		return !letter(c) && (c < '0' || c > '9') && !strings.ContainsRune(extra, c)
	})) {
		n.Failf("%q cannot be a name here: use up to %d letters, digits and any of %q, starting with a letter", text, longest, extra)
	}
	return text
}

// identifier returns the name of a field or element, which is also a JSON key.
func identifier(n yamlfile.Node) string {
	text := parseName(n, "_")
	if text != strings.ToLower(text) {
		n.Failf("%q must be in lower case", text)
	}
	return text
}

func (l *loader) loadService(m yamlfile.Map) {
	s := l.findService(m)
	if l.file.Err != nil {
		return
	}
	l.space = ie.NewSpace(s.SpaceName(), m.Get("document").Text())
	for _, pdu := range m.Require("pdus").List() {
		l.loadPDU(s, pdu.Map("name", "type", "direction", "clause", "o_bit", "fields"))
	}
}

func (l *loader) findService(m yamlfile.Map) *ss.Service {
	ssType, manufacturer := m.Require("ss_type").Uint(0, 63), -1
	if ssType >= ss.FirstProprietary {
		manufacturer = int(m.Require("manufacturer").Uint(0, 255))
	}
	for _, key := range []string{"manufacturer", "pdu_type_bits"} {
		if n := m.Get(key); n.Present() && manufacturer < 0 {
			n.Failf("%s is only for the proprietary SS types, %d to 63", key, ss.FirstProprietary)
		}
	}
	s := l.registry.Lookup(ssType, manufacturer)
	if s.Manufacturer != manufacturer && l.file.Err == nil {
		s = l.registry.AddManufacturer(ssType, manufacturer)
		if bits := m.Get("pdu_type_bits"); !bits.Present() {
			s.UseTypeField(ss.NewTypeField(5, "8"))
		} else if n := bits.Uint(0, 16); n > 0 {
			s.UseTypeField(ss.NewTypeField(int(n), "8"))
		}
	}
	given := m.Get("name")
	upperName := strings.ToUpper(given.Text())
	if s.Name != ss.Reserved && s.Name != ss.Proprietary {
		if given.Present() && strings.TrimPrefix(upperName, "SS-") != s.Name {
			given.Failf("SS type %d is service %s, and cannot be named %q", ssType, s.Name, upperName)
		}
		return s
	}
	parseName(m.Require("name"), "_")
	if slices.Contains(l.reservedNames, strings.ToLower(upperName)) || slices.ContainsFunc(l.registry.Services, func(o *ss.Service) bool { return ie.SameName(o.Name, upperName) }) {
		given.Failf("the name %q is taken", upperName)
	}
	if l.file.Err == nil {
		s.Rename(upperName, cmp.Or(m.Get("title").Text(), upperName))
	}
	return s
}

func (l *loader) loadPDU(s *ss.Service, m yamlfile.Map) {
	pduName := strings.ToUpper(parseName(m.Require("name"), " -_"))
	dir := ie.Direction(m.Get("direction").OneOf("either", "down", "up"))
	var code uint32
	if s.TypeField != nil {
		code = m.Require("type").Uint(0, 1<<s.TypeField.Bits-1)
	}
	if other := s.Conflict(code, pduName, dir); other != "" {
		m.Failf("%s has the name, or the type and direction, of %s", pduName, other)
	}
	header := []string{ss.Type.Key, "pdu_type", "action_type", "manufacturer", ss.Body.Key}
	b := l.loadFields(m.Get("fields"), scope{used: newKeySet(append(header, ie.ReservedKeys()...)), topLevel: true, clause: m.Get("clause").Text()})
	tail := l.space.Tail(b.options...)
	if oBit := m.Get("o_bit"); oBit.OneOf("required", "optional") == 1 {
		tail = l.space.TolerantTail(b.options...)
	}
	if b.size.bits > maxBits || b.size.values > maxBits {
		m.Failf("%s repeats so much that it cannot fit in the %d bits of an SS PDU", pduName, maxBits)
	}
	if l.file.Err == nil {
		s.Declare(l.space, code, pduName, dir, m.Get("clause").Text(), b.parts, tail)
	}
}
