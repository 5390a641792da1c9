package lu

import (
	"bytes"
	"math"
	"math/bits"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
)

// factor is L or U, with a unit diagonal, stored both ways. It is triangular in
// the pivot order. A sparse solve chases its nonzeros through the lines. Any other
// streams through a whole file, whose lines lie in pivot order: that takes no
// branch, and a mispredicted branch costs as much as ten terms.
type factor struct {
	columns, rows termFile
	order         []int32 // the rows by rank, where an update has not moved them to the end
	rank          []int32 // by row
	lead          int32   // no term has a row of lower rank, so solves pass them by
}

// findLead finds the empty columns at the start of L, which column singletons leave. Passing
// them by pays if they are most of a factor that is not small. Empirical.
func (t *factor) findLead() {
	t.lead = 0
	if m := len(t.order); m > smallOrder && len(t.columns.terms) > 0 {
		if lead := t.rank[t.columns.terms[0].from]; 3*int(lead) > 2*m {
			t.lead = lead
		}
	}
}

// setAside moves the entries of v's pattern that the factor leaves alone to its front, and
// returns their number. Entries up to drop become zero. Which part an entry
// belongs to is hard to predict, so that takes no branch.
func (t *factor) setAside(v *Vector, drop float64) (count int) {
	if t.lead == 0 {
		return 0
	}
	x, pattern, rank, lead, kept := v.Values, v.Pattern, t.rank, t.lead, 0
	for _, i := range pattern {
		if math.Abs(x[i]) <= drop {
			x[i] = 0
			continue
		}
		pattern[kept] = pattern[count]
		pattern[count] = i
		count += int(uint32(rank[i]-lead) >> 31)
		kept++
	}
	v.Pattern = pattern[:kept]
	return count
}

// findPattern is that of v, whose first entries have been set aside.
func (t *factor) findPattern(v *Vector, aside int, drop float64) {
	if t.lead == 0 {
		v.findPattern(drop)
		return
	}
	rest := t.order[t.lead:]
	x, pattern, count := v.Values, slices.Grow(v.Pattern[:aside], len(rest))[:aside+len(rest)], aside
	for _, i := range rest {
		keep := uint64(int64(math.Float64bits(drop)-math.Float64bits(x[i])&^(1<<63)) >> 63) // all ones above drop
		x[i], pattern[count] = math.Float64frombits(math.Float64bits(x[i])&keep), i
		count += int(keep & 1)
	}
	v.Pattern = pattern[:count]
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

// The costs of a solve, in units of a streamed term. They are empirical.
const (
	lineCost   = 16 // of starting on a line
	queuedCost = 6  // of queueing one rank, against passing over one
)

// chase solves in place by visiting only the rows that the right-hand side
// reaches, and returns the work done. Entries up to drop become zero. A queue of
// ranks yields the rows in pivot order, which saves the separate depth-first search
// of Gilbert and Peierls. Once it has cost as much as a look at every row that is
// left, a sweep takes over. The first entries of v's pattern have been set aside.
func (t *factor) chase(file *termFile, way direction, v *Vector, aside int, queue *rankQueue, drop float64) (work int) {
	// Counting ranks from the far end lets one queue serve both directions.
	flip, offset := int32(0), -t.lead
	if way == backward {
		flip, offset = -1, int32(len(t.order))
	}
	x, rank, queued, size := v.Values, t.rank, len(v.Pattern)-aside, len(t.order)-int(t.lead)
	if queued*queuedCost > size {
		v.Pattern = v.Pattern[:aside]
		return t.sweep(file, way, (-offset)^flip, v, drop)
	}
	for _, i := range v.Pattern[aside:] {
		queue.add((rank[i] ^ flip) + offset)
	}
	pattern := v.Pattern[:aside]
	for w := queue.nextWord(0); w >= 0; w = queue.nextWord(w) {
		for word := &queue.words[w]; *word != 0; {
			k := int32(w<<6 + bits.TrailingZeros64(*word))
			*word &= *word - 1
			i := t.order[(k-offset)^flip]
			xi := x[i]
			if math.Abs(xi) <= drop {
				x[i] = 0
				continue
			}
			line := file.of(i)
			if queued += len(line); queued*queuedCost > size-int(k) {
				queue.clearFrom(w)
				v.Pattern = pattern
				return lineCost*(len(pattern)-aside) + queued + t.sweep(file, way, (k-offset)^flip, v, drop)
			}
			pattern = append(pattern, i)
			for _, e := range line {
				x[e.to] -= xi * e.value
				queue.add((rank[e.to] ^ flip) + offset)
			}
		}
		queue.used[w] = 0
	}
	v.Pattern = pattern
	return lineCost*(len(pattern)-aside) + 2*queued
}

// sweep goes on with a solve from rank k, looking at every row, and returns the work done.
func (t *factor) sweep(file *termFile, way direction, k int32, v *Vector, drop float64) (work int) {
	x, order, lead, step := v.Values, t.order[t.lead:], t.lead, int32(1)
	if way == backward {
		step = -1
	}
	for k -= lead; uint32(k) < uint32(len(order)); k += step {
		i := order[k]
		xi := x[i]
		if math.Float64bits(xi) == 0 || t.rank[i] != k+lead {
			continue
		}
		if math.Abs(xi) <= drop {
			x[i] = 0
			continue
		}
		v.Pattern = append(v.Pattern, i)
		line := file.of(i)
		for _, e := range line {
			x[e.to] -= xi * e.value
		}
		work += lineCost + len(line)
	}
	return work + len(order)/2
}

// rankQueue is a set of ranks as a bitmap, with a byte that marks each nonzero
// word. It is empty between solves.
type rankQueue struct {
	words []uint64
	used  []byte
}

func (q *rankQueue) reset(size int) {
	if words := size>>6 + 1; len(q.words) != words {
		q.words, q.used = reuse.Zeroed(q.words, words), reuse.Zeroed(q.used, words)
	}
}

func (q *rankQueue) add(k int32) {
	q.words[k>>6] |= 1 << (k & 63)
	q.used[k>>6] = 1
}

func (q *rankQueue) clearFrom(w int) {
	clear(q.words[w:])
	clear(q.used[w:])
}

// nextWord returns the first nonzero word from w on, or -1.
func (q *rankQueue) nextWord(w int) int {
	if k := bytes.IndexByte(q.used[w:], 1); k >= 0 {
		return w + k
	}
	return -1
}
