package cmd

import (
	"fmt"
	"slices"
	"strings"

	"ppcdump/dissect"
	"ppcdump/dissect/rules"
	"ppcdump/ieformat"
	"ppcdump/output"
)

// A checkRun is a run of check or report, which applies the rules and reaches a verdict.
type checkRun struct {
	*run
	config rules.Config
	failOn ieformat.Severity
}

func (f *checkFlags) newCheckRun(files []string) (r *checkRun, err error) {
	r = &checkRun{failOn: ieformat.Severity(1 + slices.Index(severityNames, f.failOn))}
	if r.failOn == ieformat.Clean {
		return nil, fmt.Errorf("--fail-on: use %s, not %.40q", strings.Join(severityNames, ", "), f.failOn)
	}
	if r.run, err = f.newRun(files); err != nil {
		return nil, err
	}
	r.config, err = f.rulesConfig(r.run)
	if r.feed != nil {
		r.feed.alerts.config = rules.AlertConfig{Policy: r.config.Policy, Ignore: f.ignore}
		r.feed.alerts.onStdout = f.format == "text" || f.format == "json"
	}
	return r, err
}

// evaluate reads the input, passes the findings to w, and returns the verdict. If w is an HTML report, it receives the
// PDUs and calls too. The verdict is nil if no input could be read and the format is text.
func (r *checkRun) evaluate(w output.FindingWriter) (*output.Verdict, error) {
	defer tuneGCForMemory()()
	comments, err := r.newFindingComments()
	if err != nil {
		return nil, err
	}
	s := r.selectAll()
	s.idle = r.config.NeedsIdle() || r.all
	records := r.newPipeline(captureInput, s)
	checker := rules.NewChecker(r.config, &records.stream.Seen, func(f *rules.Finding) {
		w.Finding(f)
		comments.addFinding(f)
	})
	if page, ok := w.(*output.Report); ok {
		page.Follow(checker)
	}
	err = records.forEachWithErrorHandler(func(rec *dissect.Record) error {
		checker.Add(rec)
		return r.stdout.err
	}, checker)
	if err != nil || r.nothingRead() && r.format == "text" {
		return nil, err
	}
	if r.feed != nil && r.feed.subprocess != nil && r.feed.subprocess.failure != "" {
		checker.CommandFailed(r.feed.subprocess.name, r.feed.subprocess.failure)
	}
	verdict := &output.Verdict{Judged: checker.Close(), Account: &r.account}
	verdict.Failed = r.status != 0 || slices.Max(verdict.Findings[r.failOn:]) > 0
	comments.addComment(fileLevelFrame, strings.Join(verdict.Lines(), " "))
	return verdict, nil
}
