package users_test

import (
	"fmt"
	"strings"
	"testing"

	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
)

func capture(t *testing.T, script string) *strings.Reader {
	return strings.NewReader(testkit.New("", ie.Either).Script(t, script).String())
}

// history returns what the last call of a script is told of its caller, as kinds and frames.
func history(t *testing.T, script string) string {
	var told []string
	tracker := calls.NewTracker(nil, calls.Events{Call: func(c *calls.Call) {
		told = nil
		for _, e := range c.Events {
			if calls.RegistrationRejected <= e.Kind && e.Kind <= calls.Alarm {
				told = append(told, fmt.Sprint(e.Kind, " ", e.At.Frame))
			}
		}
	}})
	stream := dissect.NewCatalog().NewStream(dissect.Options{}, func(r *dissect.Record) error {
		tracker.Add(r)
		return nil
	})
	testkit.Feed(t, stream, capture(t, script))
	tracker.Close()
	return strings.Join(told, ", ")
}
