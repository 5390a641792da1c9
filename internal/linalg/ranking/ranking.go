// Package ranking finds the greatest of many merits when few change between two searches.
package ranking

import "github.com/rgsolve/rgsolve/internal/linalg/reuse"

// Ranking keeps an upper bound for each block of merits, and for each block of
// those bounds, so that a search opens only the blocks that could beat the best so far.
type Ranking struct {
	merit, bound, outer []float64
}

const blockBits = 5

// New returns a ranking of size members, all without merit.
func New(size int) (r Ranking) {
	r.Reset(size)
	return r
}

// Reset makes r like New(size), in its own memory if that is enough.
func (r *Ranking) Reset(size int) {
	r.merit = reuse.Zeroed(r.merit, size)
	r.bound, r.outer = reuse.Zeroed(r.bound, size>>blockBits+1), reuse.Zeroed(r.outer, size>>(2*blockBits)+1)
}

// Set sets the merit of member k.
func (r *Ranking) Set(k int, merit float64) {
	r.merit[k] = merit
	if b := k >> blockBits; merit > r.bound[b] {
		r.bound[b] = merit
		if b >>= blockBits; merit > r.outer[b] {
			r.outer[b] = merit
		}
	}
}

// Best returns the member of greatest merit, or -1 if none is positive.
func (r *Ranking) Best() int {
	best, greatest := -1, 0.0
	for g, outer := range r.outer {
		if outer <= greatest {
			continue
		}
		bounds := block(r.bound, g)
		for k, bound := range bounds {
			if bound <= greatest {
				continue
			}
			b := g<<blockBits + k
			where, top := greatestOf(block(r.merit, b))
			if bounds[k] = top; top > greatest {
				best, greatest = b<<blockBits+where, top
			}
		}
		_, r.outer[g] = greatestOf(bounds)
	}
	return best
}

func block(values []float64, b int) []float64 {
	return values[b<<blockBits : min((b+1)<<blockBits, len(values))]
}

func greatestOf(values []float64) (where int, top float64) {
	for k, x := range values {
		if x > top {
			where, top = k, x
		}
	}
	return where, top
}
