package calls

import (
	"testing"

	"ppcdump/capture"
	"ppcdump/dissect"
)

// A fact that is not known is neither equal to, different from, above nor below anything.
func TestUnknownFactsProveNothing(t *testing.T) {
	var unknown Fact
	stale, zero, one := Fact{Value: 2}, known(0), known(1)
	for name, holds := range map[string]bool{
		"is":             zero.Is(0) && !unknown.Is(0),
		"at least":       one.AtLeast(1) && !zero.AtLeast(1) && !stale.AtLeast(1),
		"same":           one.same(one) && !one.same(zero) && !unknown.same(unknown),
		"differs":        one.differs(zero) && !one.differs(one) && !one.differs(unknown) && !unknown.differs(one),
		"below":          zero.below(one) && !one.below(one) && !unknown.below(one) && !one.below(stale),
		"a span is over": Span{2, true}.Over(1) && !Span{1, true}.Over(1) && !Span{2, false}.Over(1),
		"the clock":      Restarts(Mark{HasClock: true}, Mark{Clock: SetupTimeOut, HasClock: true}) && !Restarts(Mark{}, Mark{Clock: SetupTimeOut, HasClock: true}),
	} {
		if !holds {
			t.Error(name)
		}
	}
}

func TestAddress(t *testing.T) {
	for origin, want := range map[capture.Origin]Fact{{SSI: 7, HasSSI: true}: known(7), {HasSSI: true}: {}, {SSI: 7}: {}} {
		if got := Address(&dissect.Record{Origin: origin}); got != want {
			t.Errorf("got %v for %+v", got, origin)
		}
	}
}
