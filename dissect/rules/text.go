package rules

import (
	"fmt"
	"strings"

	"ppcdump/dissect/calls"
)

func secondsText(s calls.Span) string { return fmt.Sprintf("%.1f s", s.Length.Seconds()) }

func ssiText(f calls.Fact) string {
	if !f.Known {
		return "an unknown user"
	}
	return fmt.Sprint(f.Value)
}

func userSuffix(user calls.Fact) string {
	if !user.Known {
		return ""
	}
	return " (user " + ssiText(user) + ")"
}

func emergencySubject(c *calls.Call) string {
	text := "The emergency call"
	if c.ID.Known {
		text = fmt.Sprintf("Emergency call %d", c.ID.Value)
	}
	if c.Calling.Known {
		text += " from " + ssiText(c.Calling)
	}
	if c.Called.Known {
		text += " to " + ssiText(c.Called)
	}
	return text
}

func reachText(c *calls.Call) string {
	if text := c.ReachText(); text != "" {
		return " " + text
	}
	return ""
}

func attemptCountText(c *calls.Call) string {
	if c.Attempts == 1 {
		return "1 attempt"
	}
	return fmt.Sprintf("%d attempts", c.Attempts)
}

func callSubject(c *calls.Call) string {
	if c.IsEmergency() {
		return emergencySubject(c)
	}
	text := "A call"
	if c.ID.Known {
		text = capitalize(c.Name())
	}
	text += fmt.Sprintf(" (priority %d)", c.Priority.Value)
	if c.Calling.Known {
		text += " from " + ssiText(c.Calling)
	}
	if c.Called.Known {
		text += " to " + ssiText(c.Called)
	}
	return text
}

func capitalize(text string) string { return strings.ToUpper(text[:1]) + text[1:] }

func attemptText(c *calls.Call) string {
	if c.Attempts < 2 {
		return ""
	}
	return fmt.Sprintf(", in attempt %d", c.Attempts)
}
