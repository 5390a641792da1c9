package simplex

// ranking finds the greatest of many merits when few change between two
// searches. Each block of merits has an upper bound, and a search opens only
// the blocks that could beat the best so far.
type ranking struct {
	merit, bound []float64
}

const blockBits = 6

func newRanking(size int) ranking {
	return ranking{merit: make([]float64, size), bound: make([]float64, size>>blockBits+1)}
}

func (r *ranking) set(k int, merit float64) {
	r.merit[k] = merit
	if b := k >> blockBits; merit > r.bound[b] {
		r.bound[b] = merit
	}
}

// best returns the member of greatest merit, or -1 if none is positive.
func (r *ranking) best() int {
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
