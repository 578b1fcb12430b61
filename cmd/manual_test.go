package cmd_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"ppcdump/cmd"
	"ppcdump/dissect"
	"ppcdump/dissect/filter"
	"ppcdump/dissect/rules"
)

func TestGeneratedFilesAreCurrent(t *testing.T) {
	_, run := shellWithSamples(t)
	for _, file := range [][2]string{
		{"samples/ss-pdus.txt", "encode samples/ss-pdus.jsonl"},
		{"samples/preemption.pcap", "encode samples/preemption.jsonl -w -"},
		{"samples/provisioning.pcap", "encode samples/provisioning.jsonl -w -"},
		{"samples/queued.pcap", "encode samples/queued.jsonl -w -"},
		{"samples/timeslots.pcap", "encode samples/timeslots.jsonl -w -"},
		{"samples/unregistered.pcap", "encode samples/unregistered.jsonl -w -"},
		{"samples/violations.pcap", "encode samples/violations.jsonl -w -"},
		{"docs/reference.md", "describe -T markdown"},
		{"docs/glossary.md", "describe glossary -T markdown"},
		{"docs/timeline.svg", "calls samples/timeslots.pcap -T svg"},
	} {
		checkGolden(t, filepath.Join("..", file[0]), run("ppcdump "+file[1]))
	}
}

var (
	// A "console" block holds commands after "$ ", each with its output.
	transcript = regexp.MustCompile("(?s)```console\n(.*?)```")
	prompt     = regexp.MustCompile(`(?m)^\$ (.*)\n`)
	// A YAML block whose first line is "# NAME.yaml" is a file that the commands may use.
	inlineFile = regexp.MustCompile("(?s)```yaml\n# ([a-z]+\\.yaml)\n(.*?)```")
	// A link has a path, an anchor or both.
	link    = regexp.MustCompile(`\]\(([^)#]*)(?:#([^)]+))?\)`)
	heading = regexp.MustCompile(`(?m)^#+ (.*)$`)
	// GitHub makes a heading's anchor by dropping these characters, and putting dashes for spaces.
	notInAnchor = regexp.MustCompile(`[^a-z0-9 _-]`)
)

func checkLinks(t *testing.T, page, text string) {
	for _, m := range link.FindAllStringSubmatch(text, -1) {
		path, anchor := page, m[2]
		if m[1] != "" {
			path = filepath.Join(filepath.Dir(page), m[1])
		}
		target, err := os.ReadFile(path)
		if err != nil {
			t.Errorf("broken link: %v", err)
		} else if anchor != "" && !slices.ContainsFunc(heading.FindAllStringSubmatch(string(target), -1), func(h []string) bool {
			return strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(h[1]), ""), " ", "-") == anchor
		}) {
			t.Errorf("broken link: %s has no heading for #%s", path, anchor)
		}
	}
}

func TestManual(t *testing.T) {
	pages, _ := filepath.Glob("../docs/*.md")
	for _, page := range append(pages, "../README.md") {
		t.Run(filepath.Base(page), func(t *testing.T) {
			dir, run := shellWithSamples(t)
			text := readFile(t, page)
			for _, file := range inlineFile.FindAllStringSubmatch(text, -1) {
				if err := os.WriteFile(filepath.Join(dir, file[1]), []byte(file[2]), 0o644); err != nil {
					t.Fatal(err)
				}
			}
			checkGolden(t, page, transcript.ReplaceAllStringFunc(text, func(block string) string {
				fresh := "```console\n"
				for _, command := range prompt.FindAllStringSubmatch(block, -1) {
					fresh += command[0] + run(command[1])
				}
				return fresh + "```"
			}))
			checkLinks(t, page, text)
		})
	}
}

// The examples that name only samples must work as they stand.
func TestHelpExamples(t *testing.T) {
	_, run := shellWithSamples(t)
	for _, c := range cmd.New().Commands() {
		if c.Example == "" {
			t.Errorf("%s has no example", c.Name())
		}
		for line := range strings.Lines(c.Example) {
			if c.Name() == "listen" || strings.Contains(line, "tcpdump") || strings.Contains(line, ".pcap") && !strings.Contains(line, "samples/") {
				continue
			}
			if out := run(line); strings.Contains(out, "ppcdump: ") {
				t.Errorf("%s: %s", line, out)
			}
		}
	}
}

// Users' scripts rely on these names. -update adds new ones to the list, but never removes one.
func TestNamesAreKept(t *testing.T) {
	const path = "testdata/names.txt"
	catalog := dissect.NewCatalog()
	var now []string
	for _, code := range rules.CodeNames() {
		now = append(now, "code "+code)
	}
	for _, n := range append(catalog.Names(), filter.CallNames()...) {
		now = append(now, "field "+n.Name)
	}
	for _, p := range catalog.PDUs() {
		if !dissect.Generic(p) || p.Service == "PPC" {
			now = append(now, "pdu "+p.Head.Title)
		}
	}
	for name := range strings.Lines(readFile(t, path)) {
		if !slices.Contains(now, strings.TrimSpace(name)) {
			t.Fatalf("%s has been renamed or removed", strings.TrimSpace(name))
		}
	}
	slices.Sort(now)
	checkGolden(t, path, strings.Join(slices.Compact(now), "\n")+"\n")
}
