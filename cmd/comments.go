package cmd

import (
	"bufio"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"ppcdump/capture"
	"ppcdump/cmd/internal/spool"
	"ppcdump/dissect/rules"
	"ppcdump/output"
)

// findingComments put the findings into the pcapng of -w. A finding may name a frame of hours before, so the packets
// are saved as they come, the findings wait in temporary files, and at the end a copy with both replaces the file.
type findingComments struct {
	files wholeFiles
	texts *spool.Texts
	// order has the input's frame of each saved packet. A text input has lines that give no packet, or several.
	order    *os.File
	ordering *bufio.Writer
	err      error // the first
}

const (
	wholeInput = 0 // the frame of the file's own comments
	// mostFindings is as many as a packet's comments have room for.
	mostFindings = 100
)

// commentFindings has the findings saved too, if the run saves a pcapng. Otherwise it returns nil, which takes them in vain.
func (r *run) commentFindings() (*findingComments, error) {
	if r.pcap == nil || r.pcap.comment == nil {
		return nil, nil
	}
	if info, err := os.Stat(r.pcap.file.path); err == nil && !info.Mode().IsRegular() && !info.IsDir() {
		warn("-w: %s is no regular file, so the findings cannot be added to it", r.pcap.file.path)
		return nil, nil
	}
	c := new(findingComments)
	var files [3]*os.File
	for i := range files {
		var err error
		if files[i], err = c.files.temporary(); err != nil {
			c.files.discard()
			return nil, err
		}
		_ = os.Remove(files[i].Name()) // where an open file can lose its name, a run that is killed leaves none behind
	}
	c.texts, c.order, c.ordering = spool.New(files[0], files[1]), files[2], bufio.NewWriter(files[2])
	r.pcap.findings = c
	return c, nil
}

func (c *findingComments) packet(frame int) {
	_, _ = c.ordering.Write(binary.AppendUvarint(c.ordering.AvailableBuffer(), uint64(frame))) // Flush has the error
}

func (c *findingComments) add(frame int, text string) {
	if c != nil && c.err == nil {
		c.err = c.texts.Add(frame, "ppcdump: "+text)
	}
}

func (c *findingComments) finding(f *rules.Finding) {
	if c == nil {
		return
	}
	text := output.FindingComment(f)
	for _, frame := range f.Frames {
		c.add(frame, text)
	}
	if f.Frame == wholeInput {
		c.add(wholeInput, text)
	}
}

func (c *findingComments) of(frame int) ([]string, error) {
	texts, more, err := c.texts.Of(frame, mostFindings)
	if more {
		texts = append([]string{"ppcdump: earlier findings are left out here."}, texts...)
	}
	return texts, err
}

// putIn replaces the saved file, which stays as it is if that fails.
func (c *findingComments) putIn(path string) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	err := cmp.Or(c.err, c.ordering.Flush())
	if err == nil {
		err = withFile(path, func(saved *os.File) error { return c.copy(ctx, saved) })
	}
	if err == nil {
		err = c.files.commit()
	}
	if err != nil {
		return fmt.Errorf("%s has the packets, but not the findings: %v", path, cause(err))
	}
	return nil
}

func (c *findingComments) copy(ctx context.Context, saved *os.File) error {
	info, errInfo := saved.Stat()
	ofFile, errTexts := c.of(wholeInput)
	_, errSeek := c.order.Seek(0, io.SeekStart)
	if err := cmp.Or(errInfo, errTexts, errSeek); err != nil {
		return err
	}
	file, err := c.files.create(saved.Name(), info.Mode().Perm())
	if err != nil {
		return err
	}
	out, order := bufio.NewWriterSize(file, 64<<10), bufio.NewReader(c.order)
	err = capture.AddComments(out, saved, ofFile, func() ([]string, error) {
		if ctx.Err() != nil {
			return nil, errors.New("interrupted")
		}
		frame, err := binary.ReadUvarint(order)
		if err != nil || frame == 0 { // a packet with no block
			return nil, err
		}
		return c.of(int(frame))
	})
	return cmp.Or(err, out.Flush(), file.Close())
}
