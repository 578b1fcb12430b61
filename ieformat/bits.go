package ieformat

import (
	"encoding/binary"
	"math/bits"
)

// Bits is a string of Len bits, most significant first. Bits of Data past Len are undefined.
type Bits struct {
	Data []byte
	Len  int
}

// Uint reads n bits (at most 32) at off. Bits past the end of Data read as zero.
func (b Bits) Uint(off, n int) uint32 {
	var word [8]byte
	if rest := b.Data[min(off>>3, len(b.Data)):]; len(rest) >= len(word) {
		word = [8]byte(rest)
	} else {
		copy(word[:], rest)
	}
	return uint32(binary.BigEndian.Uint64(word[:]) << (off & 7) >> uint(64-n))
}

// LastOne returns the offset of the last 1 in [from, to), or -1.
func (b Bits) LastOne(from, to int) int {
	for to > from {
		n := min(32, to-from)
		if v := b.Uint(to-n, n); v != 0 {
			return to - 1 - bits.TrailingZeros32(v)
		}
		to -= n
	}
	return -1
}

// Reset empties b and keeps its storage.
func (b *Bits) Reset() { b.Data, b.Len = b.Data[:0], 0 }

// Put appends the low n bits of v. The bits of Data past Len must be zero, as the Put methods leave them.
func (b *Bits) Put(v uint32, n int) {
	for n > 0 {
		if b.Len&7 == 0 {
			b.Data = append(b.Data, 0)
		}
		free := 8 - b.Len&7
		take := min(free, n)
		n -= take
		b.Data[b.Len>>3] |= byte(v>>n) & (1<<take - 1) << (free - take)
		b.Len += take
	}
}

// PutBits appends bits [from, to) of src.
func (b *Bits) PutBits(src Bits, from, to int) {
	if b.Len&7 == 0 && from&7 == 0 {
		b.Data, b.Len = append(b.Data, src.Data[from>>3:(to+7)>>3]...), b.Len+to-from
		if to&7 != 0 {
			b.Data[len(b.Data)-1] &= 0xFF << (8 - to&7)
		}
		return
	}
	for ; from < to; from += 32 {
		n := min(32, to-from)
		b.Put(src.Uint(from, n), n)
	}
}

// PutFill appends n fill bits: a 1, then zeros (392-2 23.4.2.2).
func (b *Bits) PutFill(n int) {
	for i := range n {
		b.Put(uint32(max(1-i, 0)), 1)
	}
}

// PutText appends the leading run of '0' and '1' in text and returns its length.
func (b *Bits) PutText(text []byte) int {
	const ones, gather = 0x0101010101010101, 0x8040201008040201
	i := 0
	// Convert eight digits at a time: the multiplication gathers the low bit of each into the top byte.
	for ; b.Len&7 == 0 && i+8 <= len(text); i += 8 {
		digits := binary.LittleEndian.Uint64(text[i:])
		if digits&^ones != '0'*ones {
			break
		}
		b.Data, b.Len = append(b.Data, byte(digits&ones*gather>>56)), b.Len+8
	}
	for ; i < len(text); i++ {
		c := text[i]
		if c&^1 != '0' {
			return i
		}
		if b.Len&7 == 0 {
			b.Data = append(b.Data, 0)
		}
		b.Data[b.Len>>3] |= c & 1 << (7 - b.Len&7)
		b.Len++
	}
	return len(text)
}

// overwrite replaces the n bits at off with v.
func (b *Bits) overwrite(off, n int, v uint32) {
	for i := range n {
		mask := byte(0x80) >> ((off + i) & 7)
		b.Data[(off+i)>>3] &^= mask
		if v>>(n-1-i)&1 == 1 {
			b.Data[(off+i)>>3] |= mask
		}
	}
}

// AppendBinary appends bits [from, to) as '0' and '1'.
func (b Bits) AppendBinary(dst []byte, from, to int) []byte {
	for i := from; i < to; i++ {
		dst = append(dst, '0'+b.Data[i>>3]>>(7-i&7)&1)
	}
	return dst
}

// AppendHex appends b in upper-case hex, zero-padded to whole bytes.
func (b Bits) AppendHex(dst []byte) []byte {
	const digits = "0123456789ABCDEF"
	for _, c := range b.Data[:b.Len>>3] {
		dst = append(dst, digits[c>>4], digits[c&15])
	}
	if left := b.Len & 7; left > 0 {
		c := b.Data[b.Len>>3] & (0xFF << (8 - left))
		dst = append(dst, digits[c>>4], digits[c&15])
	}
	return dst
}

func (b Bits) String() string { return string(b.AppendBinary(nil, 0, b.Len)) }

// Bytes returns a copy of b, zero-padded to whole bytes.
func (b Bits) Bytes() []byte {
	var padded Bits
	padded.PutBits(b, 0, b.Len)
	return padded.Data
}
