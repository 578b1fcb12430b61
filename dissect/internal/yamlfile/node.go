package yamlfile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"go.yaml.in/yaml/v3"

	"ppcdump/ieformat"
)

// A Node is a value in a file. Its node is nil for an absent key.
type Node struct {
	file *File
	node *yaml.Node
	key  string
}

// Failf records an error at the node's line.
func (n Node) Failf(format string, args ...any) {
	line := 1
	if n.node != nil {
		line = n.node.Line
	}
	n.file.fail(line, fmt.Sprintf(format, args...))
}

// Present reports whether the node exists and the file has had no error so far.
func (n Node) Present() bool { return n.node != nil && n.file.Err == nil }

// IsMap reports whether the node is a mapping.
func (n Node) IsMap() bool { return n.Present() && n.node.Kind == yaml.MappingNode }

// IsList reports whether the node is a sequence.
func (n Node) IsList() bool { return n.Present() && n.node.Kind == yaml.SequenceNode }

func (n Node) expect(kind yaml.Kind, what string) bool {
	if n.Present() && n.node.Kind != kind {
		n.Failf("%s must be %s", n.key, what)
	}
	return n.Present()
}

// An Entry is a key of a mapping with its value.
type Entry struct{ Key, Value Node }

// Entries returns a mapping's entries in order.
func (n Node) Entries() []Entry {
	if n.Present() && n.node.Tag == "!!null" || !n.expect(yaml.MappingNode, "a mapping of keys to values") {
		return nil
	}
	var entries []Entry
	seen := map[string]bool{}
	for pair := range slices.Chunk(n.node.Content, 2) {
		key := Node{n.file, resolveAlias(pair[0]), "a key"}
		name := key.Text()
		if seen[name] {
			key.Failf("key %q occurs twice", name)
		}
		seen[name] = true
		entries = append(entries, Entry{key, Node{n.file, resolveAlias(pair[1]), name}})
	}
	return entries
}

// A Map is a mapping whose keys are known.
type Map struct {
	Node
	entries []Entry
}

// Map returns a mapping, and fails on a key that is not among those given.
func (n Node) Map(keys ...string) Map {
	m := Map{n, n.Entries()}
	for _, e := range m.entries {
		if !slices.Contains(keys, e.Value.key) {
			e.Key.Failf("unknown key %q%s", e.Value.key, cmp.Or(ieformat.Suggest(e.Value.key, keys), "; the keys here are "+strings.Join(keys, ", ")))
		}
	}
	return m
}

// Get returns the value of a key, which may be absent.
func (m Map) Get(key string) Node {
	for _, e := range m.entries {
		if e.Value.key == key {
			return e.Value
		}
	}
	return Node{file: m.file, key: key}
}

// Require is Get for a key that must be there.
func (m Map) Require(key string) Node {
	n := m.Get(key)
	if n.node == nil {
		m.Failf("missing key %q", key)
	}
	return n
}

// List returns a sequence's items.
func (n Node) List() []Node {
	if !n.expect(yaml.SequenceNode, "a list") {
		return nil
	}
	items := make([]Node, len(n.node.Content))
	for i, item := range n.node.Content {
		items[i] = Node{n.file, resolveAlias(item), "an item of " + n.key}
	}
	return items
}

// Text returns a scalar as it was written. It may reach a terminal, so it must be printable.
func (n Node) Text() string {
	if !n.expect(yaml.ScalarNode, "a single value") {
		return ""
	}
	text := n.node.Value
	switch {
	case len(text) > maxText:
		n.Failf("%s is longer than %d characters", n.key, maxText)
	case strings.ContainsFunc(text, func(c rune) bool { return !unicode.IsPrint(c) }):
		n.Failf("%s holds a character that cannot be printed: %+q", n.key, text)
	default:
		return text
	}
	return ""
}

// Uint returns a number from least to most, or least if the node is absent.
func (n Node) Uint(least, most uint32) uint32 {
	if !n.Present() {
		return least
	}
	return n.parseUint(n.Text(), least, most)
}

func (n Node) parseUint(text string, least, most uint32) uint32 {
	text = strings.TrimSpace(text)
	v, err := ieformat.ParseNumber(text)
	// A pattern copied from a standard's table would silently be a decimal number.
	if len(text) > 1 && text[0] == '0' && strings.Trim(text, "01") == "" && v > 1 {
		n.Failf("%s could be bits or a number: write 0b%s or %d", text, text, v)
	}
	if err != nil || v < uint64(least) || v > uint64(most) {
		n.Failf("%s must be a whole number from %d to %d, not %q", n.key, least, most, text)
		return least
	}
	return uint32(v)
}

// Span returns "3" or "1-11" as its two ends.
func (n Node) Span(most uint32) (lo, hi uint32) {
	from, to, isRange := strings.Cut(n.Text(), "-")
	if !isRange || from == "" {
		from, to = n.Text(), n.Text()
	}
	if lo, hi = n.parseUint(from, 0, most), n.parseUint(to, 0, most); lo > hi {
		n.Failf("the range %q runs backwards", n.Text())
		return 0, 0
	}
	return lo, hi
}

// Bool returns true or false, and false if the node is absent.
func (n Node) Bool() bool { return n.OneOf("false", "true") == 1 }

// OneOf returns the index of the node's text among words, or 0 if the node is absent.
func (n Node) OneOf(words ...string) int {
	i := slices.Index(words, strings.ToLower(n.Text()))
	if n.Present() && i < 0 {
		n.Failf("%s must be one of %s, not %q", n.key, strings.Join(words, ", "), n.Text())
	}
	return max(i, 0)
}

// Named returns the node with another name for its error messages.
func (n Node) Named(what string) Node { n.key = what; return n }
