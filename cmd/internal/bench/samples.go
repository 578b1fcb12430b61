//go:build unix

package main

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"ppcdump/capture"
	"ppcdump/dissect"
	ie "ppcdump/ieformat"
)

// The forms that a sample is typed in: the layers, and a whole MAC block.
const wholeBlock = "block"

var forms = []string{capture.LayerSS, capture.LayerCMCE, capture.LayerMLE, capture.LayerLLC, capture.LayerMAC, wholeBlock}

// A sample is a valid PDU in one form, and what decode makes of it when given the right flags.
type sample struct {
	form, bits string
	want       outcome
}

// A sampler draws bits at random and keeps those that are a valid PDU, so it knows nothing of how readings are weighed.
type sampler struct {
	*decoder
	random *rand.Rand
	all    []sample
}

func newSampler(d *decoder, seed uint64) *sampler {
	return &sampler{decoder: d, random: rand.New(rand.NewPCG(seed, 0))}
}

// samples draws each PDU so many times, and wraps every one in each layer above it.
func (s *sampler) samples(each int) []sample {
	for _, p := range s.catalog.PDUs() {
		layer, typeBits := startOf(p)
		if layer == "" {
			continue
		}
		for i := range each {
			dir := p.Dir
			if dir == ie.Either {
				dir = ie.Down + ie.Direction(i%2)
			}
			if bits := s.draw(p, layer, dir, typeBits); bits != "" {
				s.wrap(layer, dir, bits)
			}
		}
	}
	return s.all
}

// startOf returns the layer that a PDU is typed at and how many bits name it, or "" for one that is not measured.
func startOf(p *ie.PDU) (layer string, typeBits int) {
	switch {
	case p.Layer == capture.LayerSS && (!dissect.Generic(p) || p.Service == "PPC"):
		return p.Layer, 11
	case p.Layer == capture.LayerCMCE && !strings.HasSuffix(p.Name, "FACILITY"): // which wrap makes
		return p.Layer, 5
	case p.Layer == "mm" && p.Has("body"):
	case p.Layer == "mm" && slices.ContainsFunc(p.Fields(), func(f *ie.Field) bool { return f.Key == "status" }):
		return capture.LayerMLE, 13
	case p.Layer == "mm":
		return capture.LayerMLE, 7
	case p.Name == "D-NWRK-BROADCAST":
		return capture.LayerMLE, 6
	case p.Name == "SYSINFO":
		return capture.LayerMAC, 4
	case p.Name == "SYNC":
		return capture.LayerMAC, 0
	}
	return "", 0
}

// draw returns a valid PDU of that kind, or "" if none turns up. Half are drawn with few ones, as real values are small.
func (s *sampler) draw(p *ie.PDU, layer string, dir ie.Direction, typeBits int) string {
	text, _ := s.catalog.Template(p, dir).MarshalJSON()
	draft, err := s.catalog.ParseRecord(text, dissect.Options{})
	if err != nil {
		panic(err)
	}
	template, err := s.catalog.Encode(draft)
	if err != nil {
		panic(err)
	}
	start, flags := template.String()[:typeBits], dissect.Options{Layer: layer, Dir: dir}
	ones := []float64{.5, .25}[s.random.IntN(2)]
	switch p.Name {
	case "SYSINFO":
		return start + s.bits(120, ones)
	case "SYNC":
		return fmt.Sprintf("%04b%s%05b%06b%s0%s", s.random.IntN(6), s.bits(8, ones), 1+s.random.IntN(18), 1+s.random.IntN(60), s.bits(7, ones), s.bits(29, ones))
	}
	for range 5000 {
		bits := start + s.bits(200, ones) + "1"
		end := s.decode(bits, false, flags).excess
		if end == 0 {
			continue
		}
		if got := s.decode(bits[:end], false, flags); got.clean && got.name == p.Head.Title {
			return bits[:end]
		}
	}
	return ""
}

func (s *sampler) bits(n int, ones float64) string {
	text := make([]byte, n)
	for i := range text {
		text[i] = '0'
		if s.random.Float64() < ones {
			text[i] = '1'
		}
	}
	return string(text)
}

func (s *sampler) keep(form, bits string, flags dissect.Options) {
	want := s.decode(bits, false, flags)
	if !want.clean {
		panic(fmt.Sprintf("%s is no valid PDU with %+v", bits, flags))
	}
	s.all = append(s.all, sample{form, bits, want})
}

// wrap keeps bits, and then the same inside the next layer. The headers are those of 392-2 clauses 14.7, 21.2 and 21.4.
func (s *sampler) wrap(layer string, dir ie.Direction, bits string) {
	if layer == capture.LayerMAC {
		s.keep(wholeBlock, bits, dissect.Options{Layer: layer, Dir: dir})
		return
	}
	s.keep(layer, bits, dissect.Options{Layer: layer, Dir: dir})
	switch layer {
	case capture.LayerSS:
		routeing := map[ie.Direction]string{ie.Up: "00"}[dir]
		s.wrap(capture.LayerCMCE, dir, fmt.Sprintf("10000%s0001%011b%s0", routeing, len(bits), bits))
	case capture.LayerCMCE:
		s.wrap(capture.LayerMLE, dir, "010"+bits)
	case capture.LayerMLE:
		kind := s.random.IntN(4)
		if s.random.IntN(5) == 0 {
			kind, bits = kind+4, bits+fcs(bits)
		}
		s.wrap(capture.LayerLLC, dir, fmt.Sprintf("%04b%s%s", kind, s.bits([]int{2, 1, 0, 1}[kind%4], .5), bits))
	case capture.LayerLLC:
		s.wrapInMAC(dir, bits)
	}
}

func (s *sampler) wrapInMAC(dir ie.Direction, sdu string) {
	ssi := s.bits(24, []float64{.5, .25}[s.random.IntN(2)])
	// Each header has places for the fill bit indication and the length.
	header, size, channels := "00%[1]b000"+s.bits(1, .5)+"%06[2]b001"+ssi+"000", 43, []capture.Channel{capture.SCHF, capture.SCHHD}
	null := "0000000000010000"
	if dir == ie.Up {
		header, size, channels, null = "00%[1]b000"+ssi+"0%06[2]b", 37, []capture.Channel{capture.SCHF, capture.STCH}, ""
		if len(sdu) <= 52 && s.random.IntN(2) == 0 {
			header, size, channels = "0%[1]b000"+ssi+"10%05[2]b", 36, []capture.Channel{capture.SCHHU}
		}
	}
	size += len(sdu)
	octets := (size + 7) / 8
	channels = slices.DeleteFunc(channels, func(c capture.Channel) bool { return c.Bits() < 8*octets })
	if len(channels) == 0 {
		return
	}
	channel := channels[s.random.IntN(len(channels))]
	flags := dissect.Options{Dir: dir, Channel: channel}
	pdu := filled(fmt.Sprintf(header, min(8*octets-size, 1), octets)+sdu, 8*octets)
	s.keep(capture.LayerMAC, pdu, flags)
	if len(pdu)+len(null) <= channel.Bits() {
		pdu += null
	}
	s.keep(wholeBlock, filled(pdu, channel.Bits()), flags)
}

func filled(bits string, size int) string { return (bits + "1" + strings.Repeat("0", size))[:size] }

// fcs is that of 392-2 annex C.
func fcs(bits string) string {
	var register uint32
	for i, c := range bits {
		in := uint32(c - '0')
		if i < 32 {
			in ^= 1
		}
		register = register<<1 ^ 0x04C11DB7*(register>>31^in)
	}
	return fmt.Sprintf("%032b", ^register)
}
