package cmd

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"ppcdump/dissect"
)

type anonymizeFlags struct {
	*flags
	mapPath      string
	keepSSBodies bool
}

func init() { register(newAnonymizeCommand) }

func newAnonymizeCommand() *cobra.Command {
	c := &cobra.Command{
		Use:     "anonymize [FILE...] -w OUT",
		Aliases: []string{"anonymise"},
		Short:   "Write a capture without its identities, numbers, texts and positions",
		Long: `Write a copy of a capture that is fit to share with others. It accepts the same inputs as read.

Each identity is replaced by a new number, and the new numbers keep the order of the old ones.
External numbers, texts, user data and positions are blanked, and bits that ppcdump cannot decode
are set to zero. Packets that are not TETRA, network addresses and comments are left out. The calls,
check and users commands give the same results for the copy, with the new numbers.

Times, frequencies, location areas, status codes, priorities and the pattern of who calls whom are
kept. If an input is missing or damaged, nothing is written.`,
		Example: `  ppcdump anonymize samples/preemption.pcap -w shared.pcap
  ppcdump anonymize --merge uplink.pcap downlink.pcap -w shared.pcap --map private.csv`,
	}
	f := anonymizeFlags{flags: newFlags(c, "pcap", []string{"pcap"}).withCaptureInput()}
	c.Flags().Lookup("format").Hidden = true
	c.Flags().StringVarP(&f.writePath, "write", "w", "", "write the result to a pcap or .pcapng `FILE`")
	c.Flags().StringVar(&f.mapPath, "map", "", "write the old and new numbers to a CSV `FILE` that only you can read")
	c.Flags().BoolVar(&f.keepSSBodies, "keep-ss-bodies", false, "keep the bodies of SS PDUs whose layout is unknown, such as those of SS-CRT, although they may contain identities")
	c.RunE = func(_ *cobra.Command, args []string) error { return f.runAnonymize(args) }
	return c
}

func (f *anonymizeFlags) validate() error {
	switch {
	case f.writePath == "":
		return errors.New("name the file to write, as in -w shared.pcap")
	case f.changed("format"):
		return errors.New("anonymize has no -T; it writes a pcap, or a pcapng if the name ends in .pcapng")
	case f.mapPath == stdioPath:
		return errors.New("--map needs a file, so that the table stays private")
	case f.mapPath != "" && (samePath(f.mapPath, f.writePath) || os.SameFile(statRegular(f.mapPath, nil), statRegular(f.writePath, os.Stdout))):
		return errors.New("--map and -w name the same file")
	}
	return nil
}

func (f *anonymizeFlags) runAnonymize(files []string) error {
	if err := f.validate(); err != nil {
		return err
	}
	r, err := f.newRun(files)
	if err == nil {
		err = f.checkNotAnInput(f.mapPath, r.paths)
	}
	if err != nil {
		return err
	}
	var outputs atomicFiles
	defer outputs.discardOnSignal()()
	defer outputs.discard()
	spool, mapFile, err := f.createOutputs(r, &outputs)
	if err != nil {
		return err
	}

	records := r.newPipeline(captureInput, selection{idle: true, limit: r.count})
	anonymizer := records.stream.NewAnonymizer(&r.reader, spool, f.keepSSBodies)
	err = records.forEach(func(rec *dissect.Record) error {
		err := anonymizer.Keep(rec)
		if isEncodeError(err) {
			r.warn("frame %d is left out: %v", rec.Frame, err)
			return nil
		}
		return err
	})
	if err != nil {
		return err
	}
	if r.status != 0 {
		r.warn("nothing was written, since not all of the input could be used")
		return r.status
	}
	totals, err := anonymizer.Finish(r.pcap.Write)
	if err == nil {
		err = cmp.Or(writeMap(mapFile, f.mapPath, anonymizer), r.pcap.close(true))
	}
	if err == nil {
		err = outputs.commit()
	}
	if err == nil {
		f.printSummary(r, anonymizer, totals)
	}
	return err
}

// createOutputs creates every file before the input is read, so that a wrong path fails at once.
// mapFile is nil without --map.
func (f *anonymizeFlags) createOutputs(r *run, outputs *atomicFiles) (spool, mapFile *os.File, err error) {
	if f.mapPath != "" {
		mapFile, err = outputs.create(f.mapPath, 0o600)
	}
	if err == nil && f.writePath != stdioPath {
		r.pcap.file.file, err = outputs.create(f.writePath, 0o666)
	}
	if err == nil {
		spool, err = outputs.createTemp()
	}
	return spool, mapFile, err
}

// writeMap writes the CSV of old and new numbers. It does nothing if file is nil.
func writeMap(file *os.File, path string, a *dissect.Anonymizer) error {
	if file == nil {
		return nil
	}
	target := lazyFile{path: path, file: file}
	out := bufio.NewWriter(&target)
	fmt.Fprintln(out, "kind,old,new")
	for r := range a.Replacements() {
		fmt.Fprintf(out, "%s,%d,%d\n", r.Kind, r.Old, r.New)
	}
	return cmp.Or(out.Flush(), target.close())
}

// printSummary prints what was changed, and warns of private data that may remain.
func (f *anonymizeFlags) printSummary(r *run, a *dissect.Anonymizer, totals dissect.Anonymized) {
	identities := 0
	for range a.Replacements() {
		identities++
	}
	fmt.Fprintf(os.Stderr, "Packets written: %d, of which emptied: %d; other packets and lines dropped: %d.\n", totals.Packets, totals.Emptied, totals.Dropped)
	fmt.Fprintf(os.Stderr, "Identities replaced: %d; private fields blanked: %d; unread bits zeroed: %d.\n", identities, totals.Blanked, totals.Zeroed)
	if r.account.Lost() {
		warn("the input had losses, which ppcdump stats lists")
	}
	if totals.Untimed > 0 {
		warn("PDUs with no time: %d; the copy gives them none either, so other tools show 1 January 1970", totals.Untimed)
	}
	if totals.Doubtful > 0 {
		warn("warning: PDUs with an error, a reserved value or an uncertain reading: %d; if one was misread, bits of an identity may remain in it; frames of the input to look at first: %s",
			totals.Doubtful, strings.ReplaceAll(strings.Trim(fmt.Sprint(a.DoubtfulFrames()), "[]"), " ", ", "))
	}
	if f.keepSSBodies {
		warn("warning: SS PDUs kept unread by --keep-ss-bodies: %d; they may hold identities", totals.KeptSSBodies)
	}
}
