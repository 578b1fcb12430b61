package report

import (
	"maps"
	"strings"
	"testing"

	"ppcdump/dissect/rules"
	ie "ppcdump/ieformat"
)

func TestFileNamesKeepTheFoldersThatTellThemApart(t *testing.T) {
	got := shortFileNames([]string{"/a/north/day.pcap", "/a/south/day.pcap", "/a/south/night.pcap"})
	want := map[string]string{"/a/north/day.pcap": "north/day.pcap", "/a/south/day.pcap": "south/day.pcap", "/a/south/night.pcap": "night.pcap"}
	if !maps.Equal(got, want) {
		t.Error(got)
	}
}

func TestAFullReportKeepsTheWorstFinding(t *testing.T) {
	r := New(Options{Inputs: []string{"/home/me/day.pcap"}}, nil)
	for frame := 1; frame <= maxFindings; frame++ {
		r.Finding(&rules.Finding{Code: "slight", Severity: ie.Note, Frame: frame})
	}
	r.Finding(&rules.Finding{Code: "grave", Severity: ie.Error, Message: "/home/me/day.pcap has <b>."})
	var page strings.Builder
	if err := r.Write(&page, Verdict{Lines: []string{"FAIL: 1 error."}, Failed: true}); err != nil {
		t.Fatal(err)
	}
	for part, want := range map[string]bool{"day.pcap has &lt;b&gt;.": true, "Left out: 1 finding.": true, "/home/me": false} {
		if strings.Contains(page.String(), part) != want {
			t.Errorf("the page has %q: %t, want %t", part, !want, want)
		}
	}
}
