package cmd

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"ppcdump/dissect"
)

type anonymizeFlags struct {
	*flags
	mapPath      string
	keepSSBodies bool
}

func init() { register(newAnonymize) }

func newAnonymize() *cobra.Command {
	c := &cobra.Command{
		Use:     "anonymize [FILE...] -w OUT",
		Aliases: []string{"anonymise"},
		Short:   "Write a capture without its identities, numbers, texts and positions",
		Long: `Write a pcap that can be handed to others. It takes the inputs that read takes.

Identities get new numbers, one to one and in their old order. External numbers, texts, user data
and positions are blanked, and bits that ppcdump cannot read are zeroed. Other packets, addresses
and comments are left out. calls, check and users tell the same story under the new numbers.

Times, frequencies, location areas, statuses, priorities and who calls whom remain.
If an input is missing or damaged, nothing is written.`,
		Example: `  ppcdump anonymize samples/preemption.pcap -w shared.pcap
  ppcdump anonymize --merge uplink.pcap downlink.pcap -w shared.pcap --map private.csv`,
	}
	f := anonymizeFlags{flags: newFlags(c, "pcap", []string{"pcap"}).captures()}
	c.Flags().Lookup("format").Hidden = true
	c.Flags().StringVarP(&f.write, "write", "w", "", "write the result to a pcap or .pcapng `FILE`")
	c.Flags().StringVar(&f.mapPath, "map", "", "write the old and new numbers to a CSV `FILE` that only you can read")
	c.Flags().BoolVar(&f.keepSSBodies, "keep-ss-bodies", false, "keep SS PDUs of unknown layout, such as SS-CRT's, though they may hold identities")
	c.RunE = func(_ *cobra.Command, args []string) error { return f.anonymize(args) }
	return c
}

func (f *anonymizeFlags) check() error {
	switch {
	case f.write == "":
		return errors.New("name the file to write, as in -w shared.pcap")
	case f.changed("format"):
		return errors.New("anonymize has no -T; it writes a pcap, or a pcapng if the name ends in .pcapng")
	case f.mapPath == stdio:
		return errors.New("--map needs a file, so that the table stays private")
	case f.mapPath != "" && (samePlace(f.mapPath, f.write) || os.SameFile(statOf(f.mapPath, nil), statOf(f.write, os.Stdout))):
		return errors.New("--map and -w name the same file")
	}
	return nil
}

// samePlace tells whether two paths name one file, which need not exist yet.
func samePlace(a, b string) bool {
	dirA, errA := os.Stat(filepath.Dir(a))
	dirB, errB := os.Stat(filepath.Dir(b))
	return errA == nil && errB == nil && os.SameFile(dirA, dirB) && strings.EqualFold(filepath.Base(a), filepath.Base(b))
}

func (f *anonymizeFlags) anonymize(files []string) error {
	if err := f.check(); err != nil {
		return err
	}
	r, err := f.start(files)
	if err == nil {
		err = f.guardOutput(f.mapPath, r.paths)
	}
	if err != nil {
		return err
	}
	var outputs wholeFiles
	defer outputs.discardOnSignal()()
	defer outputs.discard()
	spool, table, err := f.open(r, &outputs)
	if err != nil {
		return err
	}

	records := r.take(captures, selection{idle: true, limit: r.count})
	anonymizer := records.stream.NewAnonymizer(&r.reader, spool, f.keepSSBodies)
	err = records.each(func(rec *dissect.Record) error {
		err := anonymizer.Keep(rec)
		if unfit := (*dissect.EncodeError)(nil); errors.As(err, &unfit) {
			r.complain(0, "frame %d is left out: %v", rec.Frame, err)
			return nil
		}
		return err
	})
	if err != nil {
		return err
	}
	if r.status != 0 {
		r.complain(0, "nothing was written, since not all of the input could be used")
		return r.status
	}
	done, err := anonymizer.Finish(r.pcap.Write)
	if err == nil {
		err = cmp.Or(writeMap(table, f.mapPath, anonymizer), r.pcap.close(true))
	}
	if err == nil {
		err = outputs.commit()
	}
	if err == nil {
		f.tell(r, anonymizer, done)
	}
	return err
}

// open makes every file before the input is read, so that a wrong path costs no time. table is nil without --map.
func (f *anonymizeFlags) open(r *run, outputs *wholeFiles) (spool, table *os.File, err error) {
	if f.mapPath != "" {
		table, err = outputs.create(f.mapPath, 0o600)
	}
	if err == nil && f.write != stdio {
		r.pcap.file.file, err = outputs.create(f.write, 0o666)
	}
	if err == nil {
		spool, err = outputs.temporary()
	}
	return spool, table, err
}

func writeMap(file *os.File, path string, a *dissect.Anonymizer) error {
	if file == nil {
		return nil
	}
	late := lateFile{path: path, file: file}
	out := bufio.NewWriter(&late)
	fmt.Fprintln(out, "kind,old,new")
	for r := range a.Replacements() {
		fmt.Fprintf(out, "%s,%d,%d\n", r.Kind, r.Old, r.New)
	}
	return cmp.Or(out.Flush(), late.close())
}

// tell counts what was done, and warns of what may remain.
func (f *anonymizeFlags) tell(r *run, a *dissect.Anonymizer, done dissect.Anonymized) {
	identities := 0
	for range a.Replacements() {
		identities++
	}
	fmt.Fprintf(os.Stderr, "Packets written: %d, of which emptied: %d; other packets and lines dropped: %d.\n", done.Packets, done.Emptied, done.Dropped)
	fmt.Fprintf(os.Stderr, "Identities replaced: %d; private fields blanked: %d; unread bits zeroed: %d.\n", identities, done.Blanked, done.Zeroed)
	if r.account.Lost() {
		warn("the input had losses, which ppcdump stats lists")
	}
	if done.Untimed > 0 {
		warn("PDUs with no time: %d; they have none in the result either, which other tools show as 1 January 1970", done.Untimed)
	}
	if done.Doubtful > 0 {
		warn("warning: PDUs with an error, a reserved value or an uncertain reading: %d; if one was misread, bits of an identity may remain in it; frames of the input to look at first: %s",
			done.Doubtful, strings.ReplaceAll(strings.Trim(fmt.Sprint(a.DoubtfulFrames()), "[]"), " ", ", "))
	}
	if f.keepSSBodies {
		warn("warning: SS PDUs kept unread by --keep-ss-bodies: %d; they may hold identities", done.KeptSSBodies)
	}
}
