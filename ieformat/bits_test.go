package ieformat

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

// A string of '0' and '1' is the model that Bits must agree with.
func TestBitsAgreeWithAString(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		var b Bits
		model := ""
		for range 1 + random.IntN(6) {
			n := 1 + random.IntN(32)
			v := random.Uint32() >> (32 - n) >> random.IntN(n)
			b.Put(v, n)
			model += fmt.Sprintf("%0*b", n, v)
		}
		from := random.IntN(len(model))
		to := from + random.IntN(len(model)-from+1)
		b.PutBits(b, from, to)
		b.PutFill(3)
		model += model[from:to] + "100"

		n := min(to-from, 32)
		want, _ := strconv.ParseUint("0"+model[from:from+n], 2, 64)
		lastOne := strings.LastIndexByte(model[:to], '1')
		if lastOne < from {
			lastOne = -1
		}
		if b.String() != model || b.Uint(from, n) != uint32(want) || b.LastOne(from, to) != lastOne {
			t.Fatalf("%s is not %s in [%d, %d)", b, model, from, to)
		}
	}
}

func TestHexIsZeroPadded(t *testing.T) {
	if got := string(Bits{Data: []byte{0x41, 0xFA, 0xFF}, Len: 18}.AppendHex(nil)); got != "41FAC0" {
		t.Errorf("got %s", got)
	}
}
