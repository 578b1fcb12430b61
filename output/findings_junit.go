package output

import (
	"encoding/xml"
	"fmt"
	"maps"
	"slices"
	"strings"

	"ppcdump/dissect/rules"
	ie "ppcdump/ieformat"
)

// maxJUnitCases bounds memory: the cases must be held until the end, because the XML starts with their counts. Findings
// beyond the limit are summed up in one case per code.
const maxJUnitCases = 1000

type junitWriter struct {
	*Out
	failOn     ie.Severity
	suite      junitSuite
	overflow   map[overflowKey]int
	nameCounts map[string]int
}

func newJUnit(o *Out, failOn ie.Severity) FindingWriter {
	return &junitWriter{Out: o, failOn: failOn, overflow: map[overflowKey]int{}, nameCounts: map[string]int{}}
}

type overflowKey struct {
	code     string
	severity ie.Severity
}

type junitCounts struct {
	Name     string `xml:"name,attr"`
	Tests    int    `xml:"tests,attr"`
	Failures int    `xml:"failures,attr"`
	Errors   int    `xml:"errors,attr"`
}

type junitSuite struct {
	junitCounts
	Cases []junitCase `xml:"testcase"`
}

type junitCase struct {
	Class   string        `xml:"classname,attr"`
	Name    string        `xml:"name,attr"`
	Failure *junitFailure `xml:"failure"`
	Output  string        `xml:"system-out,omitempty"`
}

type junitFailure struct {
	Type    string `xml:"type,attr"`
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

func (j *junitWriter) Finding(f *rules.Finding) {
	if len(j.suite.Cases) >= maxJUnitCases {
		j.overflow[overflowKey{f.Code, f.Severity}]++
		return
	}
	j.addCase(f, j.captureText(func() { j.writeFindingLocation(f) }))
}

// uniqueName adds a number to a name that has been used before, because GitLab keeps only the first case with each name.
func (j *junitWriter) uniqueName(name string) string {
	j.nameCounts[name]++
	if n := j.nameCounts[name]; n > 1 {
		return fmt.Sprintf("%s (%d)", name, n)
	}
	return name
}

func (j *junitWriter) addCase(f *rules.Finding, where string) {
	message := Printable(f.Message)
	c := junitCase{Class: "ppcdump." + f.Code, Name: j.uniqueName(f.Code + ", " + where), Output: f.Severity.String() + ": " + message + j.captureText(func() { j.writeFramesAndClause(f) })}
	if f.Severity >= j.failOn {
		c.Failure, c.Output = &junitFailure{f.Code, message, c.Output}, ""
		j.suite.Failures++
	}
	j.suite.Cases = append(j.suite.Cases, c)
}

func (j *junitWriter) End(v *Verdict) {
	for _, k := range slices.SortedFunc(maps.Keys(j.overflow), func(a, b overflowKey) int {
		return strings.Compare(a.code+a.severity.String(), b.code+b.severity.String())
	}) {
		j.addCase(&rules.Finding{Code: k.code, Severity: k.severity, Message: fmt.Sprintf("%d more; -T json lists them all.", j.overflow[k])}, "the rest")
	}
	j.suite.Cases = append(j.suite.Cases, junitCase{Class: "ppcdump", Name: "how much was judged", Output: strings.Join(v.Lines(), " ")})
	j.suite.Name, j.suite.Tests = "ppcdump check", len(j.suite.Cases)
	text, err := xml.MarshalIndent(struct {
		XMLName xml.Name `xml:"testsuites"`
		junitCounts
		Suite junitSuite `xml:"testsuite"`
	}{junitCounts: j.suite.junitCounts, Suite: j.suite}, "", "  ")
	j.setError(err)
	j.printf("%s%s\n", xml.Header, text)
}
