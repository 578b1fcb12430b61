package yamlfile_test

import (
	"strings"
	"testing"

	"ppcdump/dissect/internal/yamlfile"
)

type settings struct {
	count, lo, hi uint32
	on            bool
}

func read(text string) (s settings, err error) {
	file, root := yamlfile.Read("a.yaml", strings.NewReader(text))
	m := root.Map("count", "span", "on")
	s.count, s.on = m.Require("count").Uint(1, 15), m.Get("on").Bool()
	if span := m.Get("span"); span.Present() {
		s.lo, s.hi = span.Span(99)
	}
	return s, file.Err
}

func TestValues(t *testing.T) {
	if got, err := read("count: 0b101\nspan: 3-11\non: true\n"); err != nil || got != (settings{5, 3, 11, true}) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestAnErrorNamesTheFileTheLineAndTheCause(t *testing.T) {
	for text, want := range map[string]string{
		"":                          "line 1: the file is empty",
		"on: true":                  `line 1: missing key "count"`,
		"on: true\ncount: 16":       "line 2: count must be a whole number from 1 to 15",
		"count: 1\ncount: 2":        `line 2: key "count" occurs twice`,
		"count: 1\n\nspam: 2":       `line 3: unknown key "spam"`,
		"count: 1\nspan: 9-2":       `line 2: the range "9-2" runs backwards`,
		"count: 010":                "line 1: 010 could be bits or a number",
		"count: 1\non: \xff":        "line 2: the text is not UTF-8",
		"count: 1\nspan: &a [*a]":   "line 2: YAML is nested more than 64 deep, or an alias refers to itself",
		"count: 1\n---\ncount: 2\n": "line 2: the file holds a second YAML document",
	} {
		if _, err := read(text); err == nil || !strings.HasPrefix(err.Error(), "a.yaml: "+want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}
