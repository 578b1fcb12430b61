package mask

import ie "ppcdump/ieformat"

// Zeros returns n zero bits.
func Zeros(n int) ie.Bits { return ie.Bits{Data: make([]byte, (n+7)/8), Len: n} }

// Copy copies n bits of src to bit at of dst, which must be zero there.
func Copy(dst ie.Bits, at int, src ie.Bits, from, n int) {
	for done := 0; done < n; done += 32 {
		width := min(32, n-done)
		orBits(dst, at+done, width, src.Uint(from+done, width))
	}
}

// orBits writes the low bits of v at bit at of b, which must be zero there.
func orBits(b ie.Bits, at, width int, v uint32) {
	word := uint64(v) << (64 - width) >> (at & 7)
	for i := at >> 3; word != 0; i, word = i+1, word<<8 {
		b.Data[i] |= byte(word >> 56)
	}
}

func overwrite(b ie.Bits, n *ie.Node, v uint32) {
	for at := int(n.Offset); at < n.End(); at++ {
		b.Data[at>>3] &^= 0x80 >> (at & 7)
	}
	orBits(b, int(n.Offset), int(n.Width), v)
}
