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

// findingComments adds findings as packet comments to the pcapng file of -w. A finding may refer to a frame from hours
// earlier, so the packets are saved as they arrive and the findings are kept in temporary files. At the end, the pcapng
// is replaced by a copy that has both.
//
// The methods addComment and addFinding do nothing on a nil receiver.
type findingComments struct {
	files atomicFiles
	texts *spool.Store
	// frameFile lists the input frame number of each saved packet, as varints. The numbers are needed because a line of
	// a text input may give no packet, or several.
	frameFile   *os.File
	frameWriter *bufio.Writer
	err         error // the first error from texts
}

const (
	fileLevelFrame = 0 // the frame number for comments on the whole file
	// maxFindingsPerPacket keeps a packet's comments within the space that its pcapng block has for them.
	maxFindingsPerPacket = 100
)

// newFindingComments attaches a findingComments to the run's pcapng. It returns nil if the run saves none.
func (r *run) newFindingComments() (*findingComments, error) {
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
		if files[i], err = c.files.createTemp(); err != nil {
			c.files.discard()
			return nil, err
		}
		_ = os.Remove(files[i].Name()) // on Unix the open file stays usable, and a killed run leaves nothing behind
	}
	c.texts, c.frameFile, c.frameWriter = spool.New(files[0], files[1]), files[2], bufio.NewWriter(files[2])
	r.pcap.findings = c
	return c, nil
}

func (c *findingComments) addPacket(frame int) {
	_, _ = c.frameWriter.Write(binary.AppendUvarint(c.frameWriter.AvailableBuffer(), uint64(frame))) // Flush returns any error
}

func (c *findingComments) addComment(frame int, text string) {
	if c != nil && c.err == nil {
		c.err = c.texts.Add(frame, "ppcdump: "+text)
	}
}

func (c *findingComments) addFinding(f *rules.Finding) {
	if c == nil {
		return
	}
	text := output.FindingComment(f)
	for _, frame := range f.Frames {
		c.addComment(frame, text)
	}
	if f.Frame == fileLevelFrame {
		c.addComment(fileLevelFrame, text)
	}
}

func (c *findingComments) commentsFor(frame int) ([]string, error) {
	texts, more, err := c.texts.Latest(frame, maxFindingsPerPacket)
	if more {
		texts = append([]string{"ppcdump: earlier findings are left out here."}, texts...)
	}
	return texts, err
}

// rewriteFile replaces the saved pcapng with a copy that has the comments. If that fails, the file is unchanged.
func (c *findingComments) rewriteFile(path string) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	err := cmp.Or(c.err, c.frameWriter.Flush())
	if err == nil {
		err = withFile(path, func(saved *os.File) error { return c.copyWithComments(ctx, saved) })
	}
	if err == nil {
		err = c.files.commit()
	}
	if err != nil {
		return fmt.Errorf("%s has the packets, but not the findings: %v", path, unwrapPathError(err))
	}
	return nil
}

func (c *findingComments) copyWithComments(ctx context.Context, saved *os.File) error {
	info, errInfo := saved.Stat()
	fileComments, errTexts := c.commentsFor(fileLevelFrame)
	_, errSeek := c.frameFile.Seek(0, io.SeekStart)
	if err := cmp.Or(errInfo, errTexts, errSeek); err != nil {
		return err
	}
	file, err := c.files.create(saved.Name(), info.Mode().Perm())
	if err != nil {
		return err
	}
	out, frames := bufio.NewWriterSize(file, 64<<10), bufio.NewReader(c.frameFile)
	err = capture.AddComments(out, saved, fileComments, func() ([]string, error) {
		if ctx.Err() != nil {
			return nil, errors.New("interrupted")
		}
		frame, err := binary.ReadUvarint(frames)
		if err != nil || frame == 0 { // frame 0 marks a packet that held no TETRA block
			return nil, err
		}
		return c.commentsFor(int(frame))
	})
	return cmp.Or(err, out.Flush(), file.Close())
}
