// Package yamlfile reads users' YAML files within limits, so that every error has its file and line.
package yamlfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"ppcdump/capture"
)

// Limits on a file, far above real use. Nodes are counted with every alias expanded.
const (
	MaxSize  = 1 << 20
	MaxDepth = 64
	MaxNodes = 200_000
	maxText  = 200
)

// A File keeps the first error, so that reading can go on without a check at each step.
// After an error, every accessor gives a zero value.
type File struct {
	name string
	Err  error
}

var libraryError = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)

// Read parses a file and returns its one document.
func Read(name string, in io.Reader) (*File, Node) {
	f := &File{name: name}
	root := Node{file: f, key: "the file"}
	text, err := io.ReadAll(io.LimitReader(capture.Text(in), MaxSize+1))
	switch {
	case err != nil:
		f.Err = fmt.Errorf("%s: %w", name, err)
	case len(text) > MaxSize:
		f.Err = fmt.Errorf("%s: the file is larger than the limit of %d MiB", name, MaxSize>>20)
	case !utf8.Valid(text):
		f.fail(firstBadLine(text), "the text is not UTF-8; save the file as UTF-8")
	default:
		root.node = f.parse(bytes.ReplaceAll(text, []byte("\u00a0"), []byte(" ")))
	}
	return f, root
}

func (f *File) parse(text []byte) *yaml.Node {
	var document, extra yaml.Node
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	err := decoder.Decode(&document)
	if err == nil {
		if err = decoder.Decode(&extra); err == nil && len(extra.Content) > 0 && extra.Content[0].Tag != "!!null" {
			f.fail(extra.Line, "the file holds a second YAML document")
		}
	}
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		match := libraryError.FindStringSubmatch(err.Error())
		if match == nil {
			match = []string{"", ""}
		}
		line, _ := strconv.Atoi(match[1])
		line = cmp.Or(line, firstBadLine(text))
		f.fail(line, "bad YAML: "+strings.TrimPrefix(err.Error(), match[0])+tabHint(text, line))
	case len(document.Content) == 0:
		f.fail(1, "the file is empty")
	default:
		budget := MaxNodes
		f.checkLimits(document.Content[0], 1, &budget)
		return document.Content[0]
	}
	return nil
}

// firstBadLine finds the line of a bad encoding or a control character, for which the library gives no line number.
func firstBadLine(text []byte) int {
	at := bytes.IndexFunc(text, func(c rune) bool { return c == unicode.ReplacementChar || unicode.IsControl(c) && !unicode.IsSpace(c) })
	return 1 + bytes.Count(text[:max(at, 0)], []byte("\n"))
}

// tabHint explains a common mistake that the library's message does not name.
func tabHint(text []byte, line int) string {
	lines := bytes.Split(text, []byte("\n"))
	if line <= len(lines) && bytes.HasPrefix(bytes.TrimLeft(lines[line-1], " "), []byte("\t")) {
		return "; indent with spaces, not tabs"
	}
	return ""
}

// checkLimits enforces MaxDepth and MaxNodes, which also stops an alias that refers to itself.
func (f *File) checkLimits(n *yaml.Node, depth int, budget *int) {
	switch *budget--; {
	case f.Err != nil:
	case depth > MaxDepth:
		f.fail(n.Line, fmt.Sprintf("YAML is nested more than %d deep, or an alias refers to itself", MaxDepth))
	case *budget < 0:
		f.fail(n.Line, fmt.Sprintf("the file has more than %d values, with its aliases expanded", MaxNodes))
	default:
		for _, child := range resolveAlias(n).Content {
			f.checkLimits(child, depth+1, budget)
		}
	}
}

func resolveAlias(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}

func (f *File) fail(line int, cause string) {
	if f.Err == nil {
		f.Err = fmt.Errorf("%s: line %d: %s", f.name, line, cause)
	}
}
