package cuts

import (
	"math/bits"

	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
)

// bitSet is a set of small numbers.
type bitSet []uint64

func (s bitSet) has(k int) bool { return s[k>>6]>>(k&63)&1 != 0 }
func (s bitSet) set(k int)      { s[k>>6] |= 1 << (k & 63) }
func (s bitSet) unset(k int)    { s[k>>6] &^= 1 << (k & 63) }

func (s bitSet) or(t bitSet) {
	for w := range s {
		s[w] |= t[w]
	}
}

func (s bitSet) and(t bitSet) {
	for w := range s {
		s[w] &= t[w]
	}
}

func (s bitSet) xor(t bitSet) {
	for w := range s {
		s[w] ^= t[w]
	}
}

// first returns the least member, or −1.
func (s bitSet) first() int {
	for w, word := range s {
		if word != 0 {
			return w<<6 + bits.TrailingZeros64(word)
		}
	}
	return -1
}

// members yields the members in rising order.
func (s bitSet) members(yield func(int) bool) {
	for w, word := range s {
		for ; word != 0; word &= word - 1 {
			if !yield(w<<6 + bits.TrailingZeros64(word)) {
				return
			}
		}
	}
}

// bitMatrix is a bitSet for each row.
type bitMatrix struct {
	words []uint64
	width int // in words
}

// reset makes m a zero matrix.
func (m *bitMatrix) reset(rows, columns int) {
	m.width = (columns + 63) / 64
	m.words = reuse.Zeroed(m.words, rows*m.width)
}

func (m *bitMatrix) row(i int) bitSet { return m.words[i*m.width : (i+1)*m.width] }
