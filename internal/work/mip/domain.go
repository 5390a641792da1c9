package mip

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// Domain is the bounds of a problem's columns as a search tightens them, with what the rows then imply.
// It keeps a trail, so that it can go back.
type Domain struct {
	Lower, Upper []float64 // read only
	Work         int       // entries visited so far

	problem *Problem
	columns *sparse.Matrix
	rows    []rowState
	trail   []Change
	queue   []int32
	empty   bool // two bounds have crossed, or a row cannot hold
}

// Change is a bound that has been tightened.
type Change struct {
	Bound
	Old float64
}

// rowState tells when a row is worth a look. Its sums drift, so nothing is deduced from them.
type rowState struct {
	// room is how far the least activity lies below the upper bound, and the greatest above
	// the lower one, without the terms that are unbounded. It is +∞ on a side without a bound.
	room      [2]float64
	unbounded [2]int32
	reach     float32 // the widest range of a term: with more room, no bound can be tightened
	queued    bool
}

// vast is a magnitude from which a bound is not worth deducing or adding up.
const vast = 1e10

// NewDomain returns p's own bounds, with every row waiting for Propagate. The matrix is p.Matrix().
func NewDomain(p *Problem, columns *sparse.Matrix) *Domain {
	d := &Domain{Lower: slices.Clone(p.Lower), Upper: slices.Clone(p.Upper), problem: p, columns: columns, rows: make([]rowState, len(p.Rows))}
	for j, lower := range p.Lower {
		d.empty = d.empty || lower > p.Upper[j]
	}
	for i, r := range p.Rows {
		reach := 0.0
		for k, j := range r.Index {
			reach = max(reach, math.Abs(r.Value[k])*(p.Upper[j]-p.Lower[j]))
		}
		d.rows[i].reach = float32(reach)
		d.measure(int32(i))
		d.enqueue(int32(i))
	}
	return d
}

// Clone returns an independent copy.
func (d *Domain) Clone() *Domain {
	c := *d
	c.Lower, c.Upper, c.rows = slices.Clone(d.Lower), slices.Clone(d.Upper), slices.Clone(d.rows)
	c.trail, c.queue, c.Work = slices.Clone(d.trail), slices.Clone(d.queue), 0
	return &c
}

// IsFixed reports whether column j has one value left.
func (d *Domain) IsFixed(j int32) bool { return d.Lower[j] == d.Upper[j] }

// Mark names the present state, which must not be empty, for Undo and Since.
func (d *Domain) Mark() int { return len(d.trail) }

// Since returns the changes after a mark, oldest first. A bound may be there several times.
func (d *Domain) Since(mark int) []Change { return d.trail[mark:] }

// Undo goes back to a mark. Rows that were waiting for Propagate no longer are.
func (d *Domain) Undo(mark int) {
	for _, c := range slices.Backward(d.trail[mark:]) {
		d.move(c.Column, c.IsUpper, c.Value, c.Old, false)
	}
	d.trail, d.empty = d.trail[:mark], false
	d.clearQueue(0)
}

// IsTighter reports whether b says more than the domain does.
func (d *Domain) IsTighter(b Bound) bool {
	return b.IsUpper && b.Value < d.Upper[b.Column] || !b.IsUpper && b.Value > d.Lower[b.Column]
}

// Tighten imposes b, whose value must be whole for an integer column. A weaker bound is ignored.
func (d *Domain) Tighten(b Bound) {
	old, gap := d.Lower[b.Column], d.Upper[b.Column]-b.Value
	if b.IsUpper {
		old, gap = d.Upper[b.Column], b.Value-d.Lower[b.Column]
	}
	if d.empty || !d.IsTighter(b) {
		return
	}
	if gap < 0 {
		if d.empty = d.problem.Integer[b.Column] || gap < -Tolerance*max(1, math.Abs(b.Value)); d.empty {
			return
		}
		b.Value = min(max(b.Value, d.Lower[b.Column]), d.Upper[b.Column])
	}
	d.trail = append(d.trail, Change{b, old})
	d.move(b.Column, b.IsUpper, old, b.Value, true)
}

// Fix imposes both bounds.
func (d *Domain) Fix(j int32, value float64) {
	d.Tighten(Bound{j, false, value})
	d.Tighten(Bound{j, true, value})
}

// move changes a bound, and the rows' sums with it.
func (d *Domain) move(j int32, isUpper bool, from, to float64, tightens bool) {
	if isUpper {
		d.Upper[j] = to
	} else {
		d.Lower[j] = to
	}
	count := int32(0)
	if !(math.Abs(from) < vast) {
		from, count = 0, count-1
	}
	if !(math.Abs(to) < vast) {
		to, count = 0, count+1
	}
	shrink := to - from
	if isUpper {
		shrink = -shrink
	}
	rows, values := d.columns.Column(int(j))
	d.Work += len(rows) + 1
	for k, i := range rows {
		r, side := &d.rows[i], 0
		if values[k] > 0 == isUpper {
			side = 1
		}
		r.room[side] -= math.Abs(values[k]) * shrink
		r.unbounded[side] += count
		if tightens && !r.queued && r.mayTighten(side) {
			d.enqueue(i)
		}
	}
}

func (r *rowState) mayTighten(side int) bool {
	return r.room[side] < float64(r.reach)-Tolerance/2 && r.unbounded[side] == 0 || r.unbounded[side] == 1 && r.room[side] < math.MaxFloat64
}

func (d *Domain) enqueue(i int32) {
	d.rows[i].queued = true
	d.queue = append(d.queue, i)
}

func (d *Domain) clearQueue(from int) {
	for _, i := range d.queue[from:] {
		d.rows[i].queued = false
	}
	d.queue = d.queue[:0]
}

// Propagate tightens the bounds as far as single rows imply. It returns false if no point is left.
func (d *Domain) Propagate() bool {
	// Integers without bounds could push each other up for ever.
	budget := 20*len(d.rows) + 100
	next := 0
	for ; next < len(d.queue) && next < budget && !d.empty; next++ {
		i := d.queue[next]
		d.propagateRow(i)
		d.rows[i].queued = false
	}
	d.clearQueue(next)
	return !d.empty
}

// measure computes the sums of row i afresh, and returns the rounding error that they may have.
func (d *Domain) measure(i int32) (noise float64) {
	row, state := d.problem.Rows[i], &d.rows[i]
	var least, greatest, size float64
	var unbounded [2]int32
	for k, j := range row.Index {
		a, low, high := row.Value[k], d.Lower[j], d.Upper[j]
		if a < 0 {
			low, high = high, low
		}
		if math.Abs(low) < vast {
			least, size = least+a*low, size+math.Abs(a*low)
		} else {
			unbounded[0]++
		}
		if math.Abs(high) < vast {
			greatest, size = greatest+a*high, size+math.Abs(a*high)
		} else {
			unbounded[1]++
		}
	}
	state.room, state.unbounded = [2]float64{row.Upper - least, greatest - row.Lower}, unbounded
	d.Work += len(row.Index)
	return 1e-14 * size
}

func (d *Domain) propagateRow(i int32) {
	noise := d.measure(i)
	state := d.rows[i] // a copy, since what one side deduces changes the other's sums
	for side := range 2 {
		switch {
		case state.unbounded[side] == 0 && state.room[side] < -Tolerance-noise:
			d.empty = true
		case d.rows[i].mayTighten(side):
			d.propagateSide(d.problem.Rows[i], side, d.rows[i].room[side], noise, d.rows[i].unbounded[side])
		}
	}
}

// propagateSide gives each term at most the room that the others leave.
func (d *Domain) propagateSide(row *Row, side int, room, noise float64, unbounded int32) {
	if unbounded == 0 && room <= noise {
		room = 0
	}
	d.Work += len(row.Index)
	for k, j := range row.Index {
		a, lower, upper := math.Abs(row.Value[k]), d.Lower[j], d.Upper[j]
		if unbounded == 0 && a*(upper-lower) <= room {
			continue
		}
		isUpper, base, way := row.Value[k] > 0 == (side == 0), upper, -1.0
		if isUpper {
			base, way = lower, 1
		}
		if !(math.Abs(base) < vast) {
			base = 0
		} else if unbounded > 0 {
			continue
		}
		if d.problem.Integer[j] {
			d.deduce(Bound{j, isUpper, way*math.Floor(way*base+(room+noise+Tolerance)/a) + 0})
		} else if b := (Bound{j, isUpper, base + way*room/a}); d.isWorthwhile(b) {
			d.deduce(b)
		}
	}
}

func (d *Domain) deduce(b Bound) {
	if math.Abs(b.Value) < vast {
		d.Tighten(b)
	}
}

// isWorthwhile reports whether b takes enough off a continuous column's range to be followed up.
func (d *Domain) isWorthwhile(b Bound) bool {
	const leastShare, leastGain = 0.1, 1000 * Tolerance
	lower, upper := d.Lower[b.Column], d.Upper[b.Column]
	old, gain := lower, b.Value-lower
	if b.IsUpper {
		old, gain = upper, upper-b.Value
	}
	width := upper - lower
	if math.IsInf(width, 0) {
		width = math.Abs(old)
	}
	return math.IsInf(old, 0) || gain > max(leastShare*width, leastGain)
}
