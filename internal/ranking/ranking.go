// Package ranking finds the greatest of many merits when few change between two searches.
package ranking

// Ranking keeps an upper bound for each block of merits, so that a search opens
// only the blocks that could beat the best so far.
type Ranking struct {
	merit, bound []float64
}

const blockBits = 6

// New returns a ranking of size members, all without merit.
func New(size int) Ranking {
	return Ranking{merit: make([]float64, size), bound: make([]float64, size>>blockBits+1)}
}

// Set sets the merit of member k.
func (r *Ranking) Set(k int, merit float64) {
	r.merit[k] = merit
	if b := k >> blockBits; merit > r.bound[b] {
		r.bound[b] = merit
	}
}

// Best returns the member of greatest merit, or -1 if none is positive.
func (r *Ranking) Best() int {
	best, greatest := -1, 0.0
	for b, bound := range r.bound {
		if bound <= greatest {
			continue
		}
		first, top, where := b<<blockBits, 0.0, 0
		for k, merit := range r.merit[first:min(first+1<<blockBits, len(r.merit))] {
			if merit > top {
				top, where = merit, k
			}
		}
		if r.bound[b] = top; top > greatest {
			best, greatest = first+where, top
		}
	}
	return best
}
