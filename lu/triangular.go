package lu

import (
	"math"
	"math/bits"
)

// factor is L or U without its diagonal, stored both ways so that every solve
// can skip the zeros of its solution. It is triangular in the pivot order.
type factor struct {
	columns, rows lines
	inverse       []float64 // by row: one over the pivot; nil for a unit diagonal
	order         []int32   // the rows by rank; -1 where an update has moved one to the end
	rank          []int32   // by row
}

func (t *factor) setOrder(order []int32) {
	t.order, t.rank = append(t.order[:0], order...), resize(t.rank, len(order))
	for k, i := range order {
		t.rank[i] = int32(k)
	}
}

// direction is the way in which a solve runs through the pivot order.
type direction bool

const (
	forward  direction = false
	backward direction = true
)

// sweep solves in place by visiting every row, and appends the nonzeros of the
// solution to pattern unless that is nil. Entries up to drop become zero.
func (t *factor) sweep(l *lines, way direction, x []float64, pattern []int32, drop float64) []int32 {
	k, end, step := 0, len(t.order), 1
	if way == backward {
		k, end, step = end-1, -1, -1
	}
	for ; k != end; k += step {
		i := t.order[k]
		if i < 0 {
			continue
		}
		xi := x[i]
		if math.Abs(xi) <= drop {
			x[i] = 0
			continue
		}
		if t.inverse != nil {
			xi *= t.inverse[i]
			x[i] = xi
		}
		if pattern != nil {
			pattern = append(pattern, i)
		}
		index, value := l.line(i)
		value = value[:len(index)]
		for p, r := range index {
			x[r] -= xi * value[p]
		}
	}
	return pattern
}

// chase solves in place by visiting only the rows that the right-hand side
// reaches. A queue of ranks yields them in pivot order, which saves the separate
// depth-first search of Gilbert and Peierls.
func (t *factor) chase(l *lines, way direction, v *Vector, queue *rankQueue, drop float64) {
	// Counting ranks from the far end lets one queue serve both directions.
	flip, offset := int32(0), int32(0)
	if way == backward {
		flip, offset = -1, int32(len(t.order))
	}
	x, rank, pattern := v.Values, t.rank, v.Pattern[:0]
	for _, i := range v.Pattern {
		queue.add((rank[i] ^ flip) + offset)
	}
	for g := range queue.groups {
		for queue.groups[g] != 0 {
			w := g<<6 + bits.TrailingZeros64(queue.groups[g])
			for word := &queue.words[w]; *word != 0; {
				k := int32(w<<6 + bits.TrailingZeros64(*word))
				*word &= *word - 1
				i := t.order[(k-offset)^flip]
				xi := x[i]
				if math.Abs(xi) <= drop {
					x[i] = 0
					continue
				}
				if t.inverse != nil {
					xi *= t.inverse[i]
					x[i] = xi
				}
				pattern = append(pattern, i)
				index, value := l.line(i)
				value = value[:len(index)]
				for p, r := range index {
					x[r] -= xi * value[p]
					queue.add((rank[r] ^ flip) + offset)
				}
			}
			queue.groups[g] &^= 1 << (w & 63)
		}
	}
	v.Pattern = pattern
}

// rankQueue is a set of ranks as a bitmap, with a second bitmap of its nonzero
// words. It is empty between solves.
type rankQueue struct {
	words, groups []uint64
}

func (q *rankQueue) reset(size int) {
	q.words = filled(q.words, size>>6+1, 0)
	q.groups = filled(q.groups, size>>12+1, 0)
}

func (q *rankQueue) add(k int32) {
	q.words[k>>6] |= 1 << (k & 63)
	q.groups[k>>12] |= 1 << (k >> 6 & 63)
}
