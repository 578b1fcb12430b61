package cmd_test

import (
	"encoding/json"
	"fmt"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"ppcdump/cmd"
)

// A release is a folder of files that one release wrote or read. They never change.
// Its lists hold what it added to the release before.
type release struct {
	folder string
	// records has the files of stored records, each with the flags that it needs.
	records map[string][]string
	// commands each printed the file that is named after the command.
	commands []string
}

var releases = []release{{
	folder:  "testdata/release", // commit 083cdc9
	records: map[string][]string{"records.jsonl": nil, "defined.jsonl": {"--defs", "dgna.yaml", "--defs", "vendor.yaml"}},
	commands: []string{
		"calls preemption.pcap violations.pcap --policy policy.yaml",
		"check violations.pcap --policy policy.yaml",
		"stats violations.pcap",
		"read provisioning.pcap",
	},
}, {
	folder:  "testdata/release-e18c963",
	records: map[string][]string{"records.jsonl": nil},
	commands: []string{
		"calls queued.pcap unregistered.pcap --policy policy.yaml",
		"check queued.pcap --policy policy.yaml",
		"users unregistered.pcap provisioning.pcap",
		"stats unregistered.pcap",
	},
}, {
	folder:  "testdata/release-296c308",
	records: map[string][]string{"records.jsonl": nil},
	commands: []string{
		"calls timeslots.pcap position.pcap",
		"check timeslots.pcap",
		"users radios.pcap",
		"stats timeslots.pcap",
	},
}}

// keeps fails for each line of a released list that is not among those of today.
func keeps(t *testing.T, list string, now []string) {
	t.Helper()
	for _, r := range releases {
		for _, line := range r.lines(t, list) {
			if !slices.Contains(now, line) {
				t.Errorf("released, and now changed or gone: %s", line)
			}
		}
	}
}

func flagsNow() []string {
	var all []string
	for _, c := range cmd.New().Commands() {
		c.Flags().VisitAll(func(f *pflag.Flag) {
			name := fmt.Sprintf("%s --%s", c.Name(), f.Name)
			all = append(all, name)
			if f.Shorthand != "" {
				all = append(all, name+" is -"+f.Shorthand)
			}
			if f.NoOptDefVal == "" {
				all = append(all, name+" takes a value")
			} else {
				all = append(all, name+" takes no value")
			}
			if f.Value.Type() == "string" && f.DefValue != "" {
				all = append(all, name+" defaults to "+f.DefValue)
			}
		})
	}
	return all
}

func TestReleasedFlagsAreKept(t *testing.T) { keeps(t, "flags.txt", flagsNow()) }

// run runs ppcdump among the released files, and returns the lines of its output.
func (r release) run(t *testing.T, args ...string) []string {
	t.Helper()
	c := exec.Command("ppcdump", args...)
	var complaints strings.Builder
	c.Dir, c.Stderr = r.folder, &complaints
	out, _ := c.Output()
	if c.ProcessState.ExitCode() > 1 || len(out) == 0 {
		t.Fatalf("%s: %s", c, &complaints)
	}
	return strings.Split(strings.TrimSuffix(string(out), "\n"), "\n")
}

func (r release) lines(t *testing.T, name string) []string {
	return strings.Split(strings.TrimSpace(readFile(t, filepath.Join(r.folder, name))), "\n")
}

// wording lists the keys that must stay, but whose values are for people or grow as more is decoded.
var wording = []string{"summary", "message", "clause", "meaning", "diagnostics"}

// lost returns the path of the first thing in a released JSON value that today's value lacks, or "".
func lost(path string, released, now any) string {
	switch old := released.(type) {
	case map[string]any:
		object, _ := now.(map[string]any)
		for key, value := range old {
			if _, kept := object[key]; !kept {
				return path + "." + key
			}
			if where := lost(path+"."+key, value, object[key]); where != "" && !slices.Contains(wording, key) {
				return where
			}
		}
	case []any:
		list, _ := now.([]any)
		for i, value := range old {
			if i >= len(list) {
				return fmt.Sprintf("%s[%d]", path, i)
			}
			if where := lost(fmt.Sprintf("%s[%d]", path, i), value, list[i]); where != "" {
				return where
			}
		}
	default:
		if !reflect.DeepEqual(released, now) {
			return path
		}
	}
	return ""
}

func lostFrom(t *testing.T, released, now string) string {
	t.Helper()
	var before, after any
	for text, value := range map[*string]*any{&released: &before, &now: &after} {
		if err := json.Unmarshal([]byte(*text), value); err != nil {
			t.Fatalf("%v in %s", err, *text)
		}
	}
	return lost("", before, after)
}

// bitsOnly matches what is left of a chain of fragments, whole or broken, once it is encoded as one PDU.
var bitsOnly = regexp.MustCompile(`"hex":"\w*","bit_length":\d+`)

// A stored record encodes to the bits that it was made from, and those decode to every key and value in it.
func TestReleasedRecordsOpenWhole(t *testing.T) {
	for _, r := range releases {
		r.checkRecords(t)
	}
}

func (r release) checkRecords(t *testing.T) {
	for name, flags := range r.records {
		released := r.lines(t, name)
		now := r.run(t, append([]string{"encode", "--detail", name}, flags...)...)
		if len(now) != len(released) {
			t.Fatalf("%s: %d records give %d", name, len(released), len(now))
		}
		for i, record := range released {
			if strings.Contains(record, `"frames":`) {
				record = "{" + bitsOnly.FindString(record) + "}"
			}
			if where := lostFrom(t, record, now[i]); where != "" {
				t.Errorf("%s line %d loses %s:\nwas %s\nis  %s", name, i+1, where, record, now[i])
			}
		}
	}
}

// Every line that the release printed for its captures and policy is still printed, perhaps with more keys.
func TestReleasedJSONIsKept(t *testing.T) {
	for _, r := range releases {
		r.checkCommands(t)
	}
}

func (r release) checkCommands(t *testing.T) {
	for _, command := range r.commands {
		args := strings.Fields(command + " -T json")
		now := r.run(t, args...)
		for _, line := range r.lines(t, args[0]+".jsonl") {
			if !slices.ContainsFunc(now, func(other string) bool { return lostFrom(t, line, other) == "" }) {
				t.Errorf("%s no longer prints %s", command, line)
			}
		}
	}
}
