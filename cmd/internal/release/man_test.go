package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestManPagesShowValueNames(t *testing.T) {
	dir := t.TempDir()
	if err := writeManPages(dir); err != nil {
		t.Fatal(err)
	}
	pages, _ := filepath.Glob(filepath.Join(dir, "*.1"))
	var all strings.Builder
	for _, page := range pages {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		all.Write(text)
	}
	if bad := regexp.MustCompile(`(?m)^.*\\fP\[?=(\[\]|""|0|false|$).*`).FindString(all.String()); bad != "" {
		t.Errorf("a flag shows a default in place of its value: %s", bad)
	}
	for _, want := range []string{`--defs\fP=FILE`, `--filter\fP=FILTER`, "(default summary)"} {
		if !strings.Contains(all.String(), want) {
			t.Errorf("no page has %s", want)
		}
	}
}
