package cmd

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	"ppcdump/dissect/filter"
	"ppcdump/dissect/rules"
	"ppcdump/output"
)

type callFlags struct {
	*flags
	ids, users *[]uint
}

func init() { register(newCalls) }

func newCalls() *cobra.Command {
	c := &cobra.Command{
		Use:   "calls [FILE...]",
		Short: "Say whether each call got through, how fast, and at whose cost",
		Long: `Follow each call from its request to its release. Give its outcome and set-up
time, and tell the story of each pre-emptive call and each pre-emption.

It takes every input that read takes, and works with the downlink alone. Every
PDU is analysed: --call, --user and -Y only choose among the calls. Where the
capture does not prove which call pre-empted another, it says "probably", or
names none.`,
		Example: `  ppcdump calls samples/preemption.pcap
  ppcdump calls samples/preemption.pcap --call 7
  ppcdump calls samples/preemption.pcap --user 1001 -T flow
  ppcdump calls samples/preemption.pcap -Y 'call.setup_ms > 500' -T csv
  ppcdump calls samples/preemption.pcap -T svg > calls.svg`,
	}
	f := callFlags{flags: newFlags(c, "table", output.CallFormats()).captures().living().filteringCalls("keep the calls that match `FILTER`, or have a PDU that does").withPolicy()}
	f.ids = f.numbers("call", "follow the calls with this `ID` (repeatable)")
	f.users = f.numbers("user", "follow the user or group with this `SSI` (repeatable)")
	c.RunE = func(_ *cobra.Command, args []string) error { return f.follow(args) }
	return c
}

// anyOf returns the filter that one of some names has one of some values, or nil for no value.
func anyOf(r *run, flag string, values []uint, bits int, names ...string) (*filter.Filter, error) {
	checked, err := identities(flag, values, bits)
	if checked == nil {
		return nil, err
	}
	var terms []string
	for _, v := range checked {
		for _, name := range names {
			terms = append(terms, fmt.Sprintf("%s == %d", name, v))
		}
	}
	return r.parseFilter(flag, strings.Join(terms, " || "))
}

// A follower takes records to a writer of calls, by way of the tracker and the user's choice.
type follower struct {
	w       output.CallWriter
	tracker *calls.Tracker
	tagger  filter.Tagger
	chosen  *filter.Selection
	// ofPDUs is a -Y that is about PDUs alone, and user the filter of --user.
	ofPDUs, user *filter.Filter
	// onlyCalls tells that a PDU which is in no call cannot be chosen.
	onlyCalls bool

	unread unreadable
}

func (f *callFlags) newFollower(r *run) (*follower, error) {
	policy, err := r.loadPolicy()
	if err != nil {
		return nil, err
	}
	id, err := anyOf(r, "--call", *f.ids, callBits, "call.id")
	if err != nil {
		return nil, err
	}
	v := &follower{ofPDUs: r.pduFilter(), onlyCalls: id != nil || r.filter != r.pduFilter()}
	v.user, err = anyOf(r, "--user", *f.users, ssiBits, "call.ssi", "mac.ssi", "cmce.calling_party_ssi", "cmce.called_party_ssi", "cmce.transmitting_party_ssi", "ppc.ssi", "pc.ssi")
	if err != nil {
		return nil, err
	}
	if v.chosen, err = v.tagger.Select(r.filter, id, v.user); err != nil {
		return nil, err
	}
	if v.w, err = r.out.CallsWith(output.CallOptions{Format: f.format, Events: id != nil || v.user != nil, Selected: v.chosen != nil}); err != nil {
		return nil, err
	}
	if r.feed != nil {
		r.feed.alerts.config = rules.AlertConfig{Policy: policy, Select: []*filter.Filter{id, v.user}, Steps: true}
		r.feed.alerts.onStdout = f.format == "table" || f.format == "json"
	}
	v.tracker = calls.NewTracker(policy, calls.Events{
		Call: func(c *calls.Call) {
			if v.chosen.Has(c) {
				v.w.Call(c)
			}
		},
		Preemption: func(p *calls.Preemption) { v.chosen.When(func() { v.w.Preemption(p) }, p.Victim, p.Preemptor) },
	})
	return v, nil
}

func (v *follower) add(rec *dissect.Record) {
	v.unread.add(rec)
	v.tracker.Add(rec)
	v.tracker.Tag(v.tagger.Tags(rec))
	if ladder, draws := v.w.(output.Ladder); draws && v.draws(rec) {
		v.chosen.When(ladder.Arrow(rec), v.tracker.Touched()...)
	}
	v.chosen.Advance()
}

// draws tells whether a ladder has a record, provided that one of its calls is chosen.
func (v *follower) draws(rec *dissect.Record) bool {
	if !rec.Signalling() || v.ofPDUs != nil && !v.ofPDUs.Match(rec) {
		return false
	}
	return len(v.tracker.Touched()) > 0 || !v.onlyCalls && (v.user == nil || v.user.Match(rec))
}

func (f *callFlags) follow(files []string) error {
	r, err := f.start(files)
	if err != nil {
		return err
	}
	v, err := f.newFollower(r)
	if err != nil {
		return err
	}
	defer collectMoreOften()()
	records := r.take(captures, r.everything())
	v.tracker.Listen(&records.stream.Seen)
	err = records.each(func(rec *dissect.Record) error {
		v.add(rec)
		return r.stdout.err
	})
	if err != nil || r.nothingRead() {
		return r.finish(err)
	}
	v.tracker.Close()
	v.chosen.Close()
	v.w.Close()
	if size := r.out.Written(); f.format == "mermaid" && size > output.MermaidLimit {
		r.complain(0, "warning: the diagram has %d characters, and Mermaid draws at most 50,000; choose calls with --call, --user or -Y", size)
	}
	v.unread.report(r, "calls")
	r.closingLine(false)
	return r.finish(nil)
}
