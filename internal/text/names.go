package text

import (
	"hash/maphash"
	"math/bits"
	"math/rand/v2"
	"strings"
)

// Names numbers distinct names from 0, in the order in which they are added. It
// keeps its own copy of them, so that they do not hold a whole file in memory.
//
// It is a hash table with linear probing. A name of up to eight bytes is its own
// key, so finding one touches a single slot, where a map would follow a pointer.
type Names struct {
	slots      []slot // a power of two of them, at most three quarters in use
	shift      uint   // 64 - log2(len(slots))
	multiplier uint64 // random, so that no file can be slow on every run
	seed       maphash.Seed
	arena      strings.Builder
	offsets    []int32 // name k is arena[offsets[k]:offsets[k+1]]
}

type slot struct {
	key    uint64
	length int32
	entry  int32 // the name's number plus 1, or 0 in a free slot
}

const ownKey = 8 // the longest name that is its own key

// NewNames returns an empty table with room for about capacity names.
func NewNames(capacity int) *Names {
	t := &Names{multiplier: rand.Uint64() | 1, seed: maphash.MakeSeed(), offsets: make([]int32, 1, capacity+1)}
	t.resize(1 << bits.Len(uint(max(capacity+capacity/3, 63))))
	return t
}

// Len returns the number of names.
func (t *Names) Len() int { return len(t.offsets) - 1 }

// Name returns name k.
func (t *Names) Name(k int) string { return t.arena.String()[t.offsets[k]:t.offsets[k+1]] }

// All returns the names in order.
func (t *Names) All() []string {
	names := make([]string, t.Len())
	for k := range names {
		names[k] = t.Name(k)
	}
	return names
}

// Find returns the number of name, or -1.
func (t *Names) Find(name string) int {
	s, _ := t.probe(name)
	return int(s.entry) - 1
}

// Add returns the number of name, and whether it is new.
func (t *Names) Add(name string) (k int, added bool) {
	s, key := t.probe(name)
	if s.entry != 0 {
		return int(s.entry) - 1, false
	}
	t.arena.Grow(len(name)) // doubles, where WriteString would grow by a quarter
	t.arena.WriteString(name)
	t.offsets = append(t.offsets, int32(t.arena.Len()))
	*s = slot{key: key, length: int32(len(name)), entry: int32(t.Len())}
	if 4*t.Len() > 3*len(t.slots) {
		t.resize(2 * len(t.slots))
	}
	return t.Len() - 1, true
}

// probe returns the slot that holds name, or the free one where it belongs.
func (t *Names) probe(name string) (s *slot, key uint64) {
	switch n := len(name); {
	case n > ownKey:
		key = maphash.String(t.seed, name)
	case n >= 4:
		key = load32(name) | load32(name[n-4:])<<32
	case n > 0:
		key = uint64(name[0]) | uint64(name[n/2])<<8 | uint64(name[n-1])<<16
	}
	for p := t.home(key); ; p = (p + 1) & (len(t.slots) - 1) {
		s = &t.slots[p]
		if s.key == key && int(s.length) == len(name) && (len(name) <= ownKey || t.Name(int(s.entry)-1) == name) || s.entry == 0 {
			return s, key
		}
	}
}

func (t *Names) home(key uint64) int {
	const golden = 0x9e3779b97f4a7c15
	high, low := bits.Mul64(key, t.multiplier)
	return int((high ^ low) * golden >> (t.shift & 63))
}

func (t *Names) resize(size int) {
	old := t.slots
	t.slots, t.shift = make([]slot, size), uint(64-bits.TrailingZeros(uint(size)))
	for _, s := range old {
		if s.entry == 0 {
			continue
		}
		p := t.home(s.key)
		for t.slots[p].entry != 0 {
			p = (p + 1) & (size - 1)
		}
		t.slots[p] = s
	}
}
