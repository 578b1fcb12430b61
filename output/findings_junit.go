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

// maxCases bounds memory, as the counts come first in the file. Later findings get one case for each code.
const maxCases = 1000

type junit struct {
	*Out
	failOn   ie.Severity
	suite    junitSuite
	overflow map[overflowKey]int
	names    map[string]int // how many cases have had each
}

func newJUnit(o *Out, failOn ie.Severity) FindingWriter {
	return &junit{Out: o, failOn: failOn, overflow: map[overflowKey]int{}, names: map[string]int{}}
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

func (j *junit) Finding(f *rules.Finding) {
	if len(j.suite.Cases) >= maxCases {
		j.overflow[overflowKey{f.Code, f.Severity}]++
		return
	}
	j.add(f, j.textOf(func() { j.place(f) }))
}

// unique numbers the cases that would share a name, as GitLab keeps only the first of those.
func (j *junit) unique(name string) string {
	j.names[name]++
	if n := j.names[name]; n > 1 {
		return fmt.Sprintf("%s (%d)", name, n)
	}
	return name
}

func (j *junit) add(f *rules.Finding, where string) {
	message := Printable(f.Message)
	c := junitCase{Class: "ppcdump." + f.Code, Name: j.unique(f.Code + ", " + where), Output: f.Severity.String() + ": " + message + j.textOf(func() { j.framesAndClause(f) })}
	if f.Severity >= j.failOn {
		c.Failure, c.Output = &junitFailure{f.Code, message, c.Output}, ""
		j.suite.Failures++
	}
	j.suite.Cases = append(j.suite.Cases, c)
}

func (j *junit) End(v *Verdict) {
	for _, k := range slices.SortedFunc(maps.Keys(j.overflow), func(a, b overflowKey) int {
		return strings.Compare(a.code+a.severity.String(), b.code+b.severity.String())
	}) {
		j.add(&rules.Finding{Code: k.code, Severity: k.severity, Message: fmt.Sprintf("%d more; -T json lists them all.", j.overflow[k])}, "the rest")
	}
	j.suite.Cases = append(j.suite.Cases, junitCase{Class: "ppcdump", Name: "how much was judged", Output: strings.Join(v.Lines(), " ")})
	j.suite.Name, j.suite.Tests = "ppcdump check", len(j.suite.Cases)
	text, err := xml.MarshalIndent(struct {
		XMLName xml.Name `xml:"testsuites"`
		junitCounts
		Suite junitSuite `xml:"testsuite"`
	}{junitCounts: j.suite.junitCounts, Suite: j.suite}, "", "  ")
	j.fail(err)
	j.printf("%s%s\n", xml.Header, text)
}
