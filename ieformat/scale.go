package ieformat

import (
	"math"
	"strconv"
)

// A scale converts a two's complement number to a quantity, such as an angle.
type scale struct {
	key  string
	step float64
}

// Scaled makes f a signed count of steps. JSON has the product under key, beside the coded value,
// and the encoder takes either.
func (f *Field) Scaled(key string, step float64) *Field { f.scale = &scale{key, step}; return f }

// ScaledKey returns the key that Scaled gave f, or "".
func (f *Field) ScaledKey() string {
	if f.scale == nil {
		return ""
	}
	return f.scale.key
}

// ScaledValue returns the quantity that v stands for in a Scaled field, to six decimals.
func (f *Field) ScaledValue(v uint32) float64 {
	steps := int32(v<<(32-f.Bits)) >> (32 - f.Bits)
	return math.Round(float64(steps)*f.scale.step*1e6) / 1e6
}

// A DecimalSink is a Sink that also takes the quantities of Scaled fields. Other Sinks get only their coded values.
type DecimalSink interface {
	Sink
	Decimal(key string, v float64)
}

func writeDecimal(n *Node, s Sink) {
	if decimals, ok := s.(DecimalSink); ok {
		decimals.Decimal(n.Field.scale.key, n.Field.ScaledValue(n.Value))
	}
}

// foldScaled gives the current object the coded value of f, if it has only the decimal one.
func (e *Encoder) foldScaled(f *Field) {
	decimal := e.object.consume(f.scale.key)
	if decimal == nil || e.expect(decimal, NumberShape) == nil {
		return
	}
	half := float64(uint32(1) << (f.Bits - 1))
	value, err := strconv.ParseFloat(decimal.Text, 64)
	if limit := half * f.scale.step; err != nil || math.Abs(value) > limit {
		e.Fail(decimal.Errorf("%.40s is not between -%v and %v", decimal.Text, limit, limit))
		return
	}
	coded := uint32(int32(min(math.Round(value/f.scale.step), half-1))) & f.maxValue()
	if stated := e.object.Get(f.Key); stated == nil {
		e.object.SetNumber(f.Key, coded)
	} else if v, err := stated.Uint(f.Bits); err == nil && v != coded {
		e.warnMismatch(stated)
	}
}
