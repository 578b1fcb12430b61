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

// A Source is output.Source, where it is described.
type Source struct {
	Path         string
	FramesBefore int
	Merged       bool
}

// SetSources lets the report say which file each frame is from.
func (p *Report) SetSources(all []Source) { p.sources = all }

// fileNames returns a name for each path, with only as many of its folders as tell it from the others.
func fileNames(paths []string) map[string]string {
	names := map[string]string{}
	for folders, left := 0, slices.Compact(slices.Sorted(slices.Values(paths))); len(left) > 0; folders++ {
		uses := map[string]int{}
		for _, path := range left {
			parts := strings.Split(filepath.ToSlash(path), "/")
			names[path] = strings.Join(parts[max(len(parts)-1-folders, 0):], "/")
			uses[names[path]]++
		}
		left = slices.DeleteFunc(left, func(path string) bool { return uses[names[path]] == 1 || names[path] == filepath.ToSlash(path) })
	}
	return names
}

// withoutPaths returns a replacer that shortens the inputs' paths to their names.
func (p *Report) withoutPaths() *strings.Replacer {
	var pairs []string
	// One path may begin another.
	for _, path := range slices.SortedFunc(slices.Values(p.opt.Inputs), func(a, b string) int { return len(b) - len(a) }) {
		pairs = append(pairs, path, p.names[path])
	}
	return strings.NewReplacer(pairs...)
}

// fileList names the first few inputs.
func (p *Report) fileList() string {
	const most = 3
	var names []string
	for _, path := range p.opt.Inputs {
		names = append(names, p.names[path])
	}
	if len(names) > most {
		names = append(names[:most-1], words.Plural(len(names)-most+1, "more file"))
	}
	return words.Printable(strings.Join(names, ", "))
}

// fileOf says where a frame is from, if there are several files. Of merged files, only its PDU tells that.
func (p *Report) fileOf(frame int, pdu *pagePDU) string {
	switch {
	case len(p.opt.Inputs) < 2 || len(p.sources) == 0 || frame == 0:
		return ""
	case !p.sources[0].Merged:
		after, _ := slices.BinarySearchFunc(p.sources, frame, func(s Source, frame int) int { return cmp.Compare(s.FramesBefore, frame) })
		s := p.sources[after-1]
		if s.FramesBefore == 0 {
			return "in " + words.Printable(p.names[s.Path])
		}
		return fmt.Sprintf("frame %d of %s", frame-s.FramesBefore, words.Printable(p.names[s.Path]))
	case pdu != nil && pdu.source < len(p.sources):
		return "in " + words.Printable(p.names[p.sources[pdu.source].Path])
	}
	return ""
}

// period returns the span of all blocks, and not just of the signalling. If any input has dates, those with only times of day are left out.
func (p *Report) period(inputs []dissect.Input) string {
	dated := slices.ContainsFunc(inputs, func(in dissect.Input) bool { return in.HasTime })
	var times []time.Duration
	partly := ""
	for _, in := range inputs {
		if in.HasTime || in.HasTimeOfDay && !dated {
			times = append(times, in.First, in.Last)
		} else if in.Down || in.Up {
			partly = ", in the files that say when"
		}
	}
	if times == nil {
		return ""
	}
	first, last := calls.Mark{Clock: slices.Min(times), HasTimeOfDay: true}, calls.Mark{Clock: slices.Max(times), HasTimeOfDay: true}
	from, to := words.When(first), words.When(last)
	if dated {
		from, to = strings.TrimSuffix(words.Timestamp(first), " UTC"), words.Timestamp(last)
		to = strings.TrimPrefix(to, from[:len(time.DateOnly)+1])
	}
	return fmt.Sprintf("%s to %s (%s)%s", from, to, lengthText(last.Clock-first.Clock), partly)
}

func lengthText(d time.Duration) string {
	switch seconds := int(d.Round(time.Second).Seconds()); {
	case seconds < 60:
		return words.Span(calls.Span{Length: d, Known: true})
	case seconds < 3600:
		return fmt.Sprintf("%d min %d s", seconds/60, seconds%60)
	default:
		return fmt.Sprintf("%d h %d min", seconds/3600, seconds/60%60)
	}
}
