package report

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	"ppcdump/output/internal/words"
)

// A Source mirrors output.Source, which documents its fields.
type Source struct {
	Path         string
	FramesBefore int
	Merged       bool
}

// SetSources lets the report say which file each frame is from.
func (r *Report) SetSources(all []Source) { r.sources = all }

// shortFileNames maps each path to its file name, with only as many parent folders as are needed to make it unique.
func shortFileNames(paths []string) map[string]string {
	names := map[string]string{}
	for folders, ambiguous := 0, slices.Compact(slices.Sorted(slices.Values(paths))); len(ambiguous) > 0; folders++ {
		uses := map[string]int{}
		for _, path := range ambiguous {
			parts := strings.Split(filepath.ToSlash(path), "/")
			names[path] = strings.Join(parts[max(len(parts)-1-folders, 0):], "/")
			uses[names[path]]++
		}
		ambiguous = slices.DeleteFunc(ambiguous, func(path string) bool { return uses[names[path]] == 1 || names[path] == filepath.ToSlash(path) })
	}
	return names
}

// pathShortener returns a replacer that turns the inputs' paths into their short names.
func (r *Report) pathShortener() *strings.Replacer {
	var pairs []string
	// Longest first, because one path may be a prefix of another.
	for _, path := range slices.SortedFunc(slices.Values(r.opt.Inputs), func(a, b string) int { return len(b) - len(a) }) {
		pairs = append(pairs, path, r.shortNames[path])
	}
	return strings.NewReplacer(pairs...)
}

// fileList names the first few inputs.
func (r *Report) fileList() string {
	const maxNamed = 3
	var names []string
	for _, path := range r.opt.Inputs {
		names = append(names, r.shortNames[path])
	}
	if len(names) > maxNamed {
		names = append(names[:maxNamed-1], words.Plural(len(names)-maxNamed+1, "more file"))
	}
	return words.Printable(strings.Join(names, ", "))
}

// fileLabel says which file a frame is from, or returns "" if there is only one. For merged files this is known only
// from the frame's PDU, which may be nil.
func (r *Report) fileLabel(frame int, pdu *pagePDU) string {
	switch {
	case len(r.opt.Inputs) < 2 || len(r.sources) == 0 || frame == 0:
		return ""
	case !r.sources[0].Merged:
		after, _ := slices.BinarySearchFunc(r.sources, frame, func(s Source, frame int) int { return cmp.Compare(s.FramesBefore, frame) })
		s := r.sources[after-1]
		if s.FramesBefore == 0 {
			return "in " + words.Printable(r.shortNames[s.Path])
		}
		return fmt.Sprintf("frame %d of %s", frame-s.FramesBefore, words.Printable(r.shortNames[s.Path]))
	case pdu != nil && pdu.sourceIndex < len(r.sources):
		return "in " + words.Printable(r.shortNames[r.sources[pdu.sourceIndex].Path])
	}
	return ""
}

// periodText gives the time span of all blocks in the inputs, not only of the signalling. If any input has dates, those
// that have only times of day are ignored.
func (r *Report) periodText(inputs []dissect.Input) string {
	dated := slices.ContainsFunc(inputs, func(in dissect.Input) bool { return in.HasTime })
	var times []time.Duration
	caveat := ""
	for _, in := range inputs {
		if in.HasTime || in.HasTimeOfDay && !dated {
			times = append(times, in.First, in.Last)
		} else if in.Down || in.Up {
			caveat = ", in the files that say when"
		}
	}
	if times == nil {
		return ""
	}
	first, last := calls.Mark{Clock: slices.Min(times), HasTimeOfDay: true}, calls.Mark{Clock: slices.Max(times), HasTimeOfDay: true}
	from, to := words.TimeOrFrame(first), words.TimeOrFrame(last)
	if dated {
		from, to = strings.TrimSuffix(words.Timestamp(first), " UTC"), words.Timestamp(last)
		to = strings.TrimPrefix(to, from[:len(time.DateOnly)+1])
	}
	return fmt.Sprintf("%s to %s (%s)%s", from, to, durationText(last.Clock-first.Clock), caveat)
}

func durationText(d time.Duration) string {
	switch seconds := int(d.Round(time.Second).Seconds()); {
	case seconds < 60:
		return words.Span(calls.Span{Length: d, Known: true})
	case seconds < 3600:
		return fmt.Sprintf("%d min %d s", seconds/60, seconds%60)
	default:
		return fmt.Sprintf("%d h %d min", seconds/3600, seconds/60%60)
	}
}
