// Package style defines the text styles, with their terminal colours and their CSS classes.
package style

import (
	"strings"

	"github.com/fatih/color"

	ie "ppcdump/ieformat"
)

// A Style is a kind of emphasis for text.
type Style uint8

// The styles.
const (
	Plain Style = iota
	Faint
	Strong
	Alert // a pre-emptive priority or a pre-emption
	Emergency
	Note
	Warning
	Error
	NumStyles
)

// ForSeverity returns the style of a severity.
func ForSeverity(s ie.Severity) Style { return [...]Style{Plain, Note, Warning, Error}[s] }

// ForAlert returns the style of a pre-emptive or emergency value.
func ForAlert(isEmergency bool) Style {
	if isEmergency {
		return Emergency
	}
	return Alert
}

// IsAlert reports whether s marks a pre-emption or an emergency.
func (s Style) IsAlert() bool { return s == Alert || s == Emergency }

// CSSClass returns the style's class in the HTML report, or "" for Plain.
func (s Style) CSSClass() string {
	return [NumStyles]string{Faint: "faint", Strong: "strong", Alert: "alert", Emergency: "emergency", Note: "note", Warning: "warning", Error: "error"}[s]
}

// A Palette has the escape codes that start and end each style. The zero Palette has no colours.
type Palette [NumStyles]struct{ On, Off string }

// ColourPalette returns the palette for a colour terminal.
// It extracts the escape codes once, so that printing a record only has to append them.
func ColourPalette() (p Palette) {
	const extendedForeground, indexed, orange = 38, 5, 208 // none of the unused basic colours is easy to read
	for s, attributes := range [NumStyles][]color.Attribute{
		Faint: {color.Faint}, Strong: {color.Bold}, Alert: {color.FgMagenta, color.Bold}, Emergency: {extendedForeground, indexed, orange, color.Bold},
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
