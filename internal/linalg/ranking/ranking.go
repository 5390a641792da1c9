// Package ranking finds the greatest of many merits when few change between two searches.
package ranking

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
)

// Ranking keeps an upper bound for each block of merits, and for each block of
// those bounds, so that a search opens only the blocks that could hold the best.
//
// Merits are kept as their bits, which are in the same order where they are positive,
// since the greatest of some integers is found without a branch.
type Ranking struct {
	merit, bound, outer []int64 // the first two in whole blocks
}

const (
	blockBits = 5
	blockSize = 1 << blockBits
)

// New returns a ranking of size members, all without merit.
func New(size int) (r Ranking) {
	r.Reset(size)
	return r
}

// Reset makes r like New(size), in its own memory if that is enough.
func (r *Ranking) Reset(size int) {
	blocks := size>>blockBits + 1
	groups := blocks>>blockBits + 1
	r.merit, r.bound = reuse.Zeroed(r.merit, blocks*blockSize), reuse.Zeroed(r.bound, groups*blockSize)
	r.outer = reuse.Zeroed(r.outer, groups)
}

// Set sets the merit of member k. NaN is none.
func (r *Ranking) Set(k int, merit float64) {
	bits := int64(math.Float64bits(merit))
	if merit != merit {
		bits = 0
	}
	r.merit[k] = bits
	if b := k >> blockBits; bits > r.bound[b] {
		r.bound[b] = bits
		r.outer[b>>blockBits] = max(r.outer[b>>blockBits], bits)
	}
}

// Best returns the first member of greatest merit, or -1 if none is positive. It follows the
// greatest bounds down, and tightens them until one is attained.
func (r *Ranking) Best() int {
	for {
		g, top := 0, int64(0)
		for k, outer := range r.outer {
			if outer > top {
				g, top = k, outer
			}
		}
		if top == 0 {
			return -1
		}
		bounds := block(r.bound, g) // of which top is the greatest
		b := g<<blockBits + indexOf(bounds, top)
		merits := block(r.merit, b)
		if r.bound[b] = greatestOf(merits); r.bound[b] == top {
			return b<<blockBits + indexOf(merits, top)
		}
		r.outer[g] = greatestOf(bounds)
	}
}

func block(values []int64, b int) *[blockSize]int64 {
	return (*[blockSize]int64)(values[b<<blockBits:])
}

// greatestOf returns at least 0.
func greatestOf(v *[blockSize]int64) (top int64) {
	for k := 0; k < blockSize; k += 4 {
		top = max(top, max(max(v[k], v[k+1]), max(v[k+2], v[k+3])))
	}
	return top
}

func indexOf(v *[blockSize]int64, x int64) (k int) {
	for v[k] != x {
		k++
	}
	return k
}
