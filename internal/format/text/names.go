package text

import (
	"hash/maphash"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
)

// Names numbers distinct names from 0, in the order in which they are added. It
// keeps its own copy of them, so that they do not hold a whole file in memory.
//
// Looking up names is the largest part of reading a model, and its cost is that
// of cache misses. So this is a hash table whose slots take only four bytes, and
// in which a name of up to eight bytes is compared as one integer.
type Names struct {
	// A slot is 0 if free. Its low bits, as many as index the slots, hold a name's
	// number plus 1, and the others hold more bits of that name's hash.
	slots []uint32 // a power of two of them, at most half in use

	entries    []entry
	arena      strings.Builder
	multiplier uint64 // random, so that no file can be slow on every run
	seed       maphash.Seed
}

type entry struct {
	key           uint64
	begin, length int32 // in the arena
}

const (
	ownKey = 8  // the longest name whose key, with its length, identifies it
	stride = 11 // between probes: odd, to reach every slot, and past a run of ten
)

// NewNames returns an empty table with room for capacity names.
func NewNames(capacity int) *Names {
	t := &Names{multiplier: rand.Uint64() | 1, seed: maphash.MakeSeed()}
	t.Reserve(max(capacity, 32))
	return t
}

// Reserve makes room for capacity names in all.
func (t *Names) Reserve(capacity int) {
	if capacity > cap(t.entries) {
		t.entries = slices.Grow(t.entries, capacity-len(t.entries))
	}
	if 2*capacity <= len(t.slots) {
		return
	}
	t.slots = make([]uint32, 1<<bits.Len(uint(2*capacity-1)))
	mask := uint32(len(t.slots) - 1)
	for k, e := range t.entries {
		hash := t.hash(e.key)
		p := hash & mask
		for t.slots[p] != 0 {
			p = (p + stride) & mask
		}
		t.slots[p] = hash&^mask | uint32(k+1)
	}
}

// Len returns the number of names.
func (t *Names) Len() int { return len(t.entries) }

// Name returns name k.
func (t *Names) Name(k int) string {
	e := t.entries[k]
	return t.arena.String()[e.begin:][:e.length]
}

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
	k, _, _ := t.probe(name)
	return k
}

// Add returns the number of name, and whether it is new.
func (t *Names) Add(name string) (k int, added bool) {
	if n := len(t.entries); n == cap(t.entries) || 2*n == len(t.slots) {
		t.Reserve(2 * n)
	}
	k, free, key := t.probe(name)
	if k >= 0 {
		return k, false
	}
	t.entries = append(t.entries, entry{key, int32(t.arena.Len()), int32(len(name))})
	t.slots[free] = t.hash(key)&^uint32(len(t.slots)-1) | uint32(len(t.entries))
	t.arena.Grow(len(name)) // doubles, where WriteString would grow by a quarter
	t.arena.WriteString(name)
	return len(t.entries) - 1, true
}

// probe returns the number of name, or else -1 and the free slot where it belongs.
func (t *Names) probe(name string) (k int, free uint32, key uint64) {
	switch n := len(name); {
	case n > ownKey:
		key = maphash.String(t.seed, name[:n-1])>>8 | uint64(name[n-1])<<56
	case n >= 4:
		key = load32(name) | load32(name[n-4:])<<32
	case n > 0:
		key = uint64(name[0]) | uint64(name[n/2])<<8 | uint64(name[n-1])<<56
	}
	hash, mask := t.hash(key), uint32(len(t.slots)-1)
	for p := hash & mask; ; p = (p + stride) & mask {
		slot := t.slots[p]
		if slot == 0 {
			return -1, p, key
		}
		if (slot^hash)&^mask == 0 {
			k = int(slot&mask) - 1
			if e := &t.entries[k]; e.key == key && int(e.length) == len(name) && (len(name) <= ownKey || t.Name(k) == name) {
				return k, 0, key
			}
		}
	}
}

// hash scatters all of a key but its top byte, which is the name's last. Names are
// mostly numbered, and this way ten in a row share a cache line.
func (t *Names) hash(key uint64) uint32 {
	const golden = 0x9e3779b97f4a7c15
	high, low := bits.Mul64(key<<8, t.multiplier)
	return uint32((high^low)*golden>>32) + uint32(key>>56)
}
