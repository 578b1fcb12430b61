// Package style names the ways in which text stands out, and has their colours on a terminal.
package style

import (
	"strings"

	"github.com/fatih/color"

	ie "ppcdump/ieformat"
)

// A Style is a way for text to stand out.
type Style uint8

// The styles. Count is how many there are.
const (
	Plain Style = iota
	Faint
	Strong
	Alert // a pre-emption
	Emergency
	Note
	Warning
	Error
	Count
)

// Of returns the style of a severity.
func Of(s ie.Severity) Style { return [...]Style{Plain, Note, Warning, Error}[s] }

// OfAlert returns the style of a pre-emptive priority.
func OfAlert(isEmergency bool) Style {
	if isEmergency {
		return Emergency
	}
	return Alert
}

// IsAlert tells whether s marks a pre-emption or an emergency.
func (s Style) IsAlert() bool { return s == Alert || s == Emergency }

// Class names a style in the report's style sheet.
func (s Style) Class() string {
	return [Count]string{Faint: "faint", Strong: "strong", Alert: "alert", Emergency: "emergency", Note: "note", Warning: "warning", Error: "error"}[s]
}

// A Palette has the escape codes that start and end each style. The zero Palette has no colours.
type Palette [Count]struct{ On, Off string }

// Colours returns the palette of a terminal. The codes are taken once, so that bulk output only appends them.
func Colours() (p Palette) {
	const of256, byNumber, orange = 38, 5, 208 // the 16 basic colours have none left that reads well
	for s, attributes := range [Count][]color.Attribute{
		Faint: {color.Faint}, Strong: {color.Bold}, Alert: {color.FgMagenta, color.Bold}, Emergency: {of256, byNumber, orange, color.Bold},
		Note: {color.FgCyan}, Warning: {color.FgYellow, color.Bold}, Error: {color.FgRed, color.Bold},
	} {
		if attributes != nil {
			c := color.New(attributes...)
			c.EnableColor()
			p[s].On, p[s].Off, _ = strings.Cut(c.Sprint("|"), "|")
		}
	}
	return p
}

// Paint returns text in a style. An empty text gets no codes.
func (p *Palette) Paint(s Style, text string) string {
	if text == "" {
		return ""
	}
	return p[s].On + text + p[s].Off
}
