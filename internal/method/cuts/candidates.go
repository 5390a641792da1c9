package cuts

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/work/mip"
)

// candidates are the cuts of a round, cleaned and in one block of memory.
type candidates struct {
	point *point
	draft draft
	cuts  []candidate
	index []int32
	value []float64
}

type candidate struct {
	from, to int // in index and value
	limit    float64
	pooled   *mip.Row // if it is not new
}

// draft is the inequality sum ≤ limit in the columns.
type draft struct {
	sum
	limit     float64
	magnitude float64 // of the terms that limit is the sum of
	gross     float64 // the largest factor of a variable or a row before they were added up
}

func (c *candidates) reset(p *point) {
	c.point, c.cuts, c.index, c.value = p, c.cuts[:0], c.index[:0], c.value[:0]
	c.draft.resize(int(p.n))
}

// row returns a view of a candidate, valid until the next is added.
func (c *candidates) row(at int32) mip.Row {
	cut := &c.cuts[at]
	if cut.pooled != nil {
		return *cut.pooled
	}
	return mip.Row{Index: c.index[cut.from:cut.to], Value: c.value[cut.from:cut.to], Lower: math.Inf(-1), Upper: cut.limit}
}

func (c *candidates) addPooled(cut *mip.Row) { c.cuts = append(c.cuts, candidate{pooled: cut}) }

// start begins the cut 0 ≤ limit, to which the caller adds terms before it calls finish.
func (c *candidates) start(limit float64) *draft {
	c.draft.clear()
	c.draft.limit, c.draft.magnitude, c.draft.gross = limit, math.Abs(limit), 0
	return &c.draft
}

// shift moves a constant to the right-hand side.
func (d *draft) shift(constant float64) {
	d.limit -= constant
	d.magnitude += math.Abs(constant)
}

// addDistance adds a·(variable j − b).
func (d *draft) addDistance(p *point, j int32, a float64, b bound) {
	d.shift(-a * b.constant)
	if b.slope != 0 {
		d.add(b.integer, -a*b.slope)
		d.magnitude += math.Abs(a * b.slope)
	}
	if j < p.n {
		d.add(j, a)
		d.gross = max(d.gross, math.Abs(a))
		return
	}
	row, factor := p.rows[j-p.n], a/p.unit[j-p.n]
	d.addAll(row.Index, row.Value, factor)
	d.gross = max(d.gross, math.Abs(factor))
	p.work += len(row.Index)
}

// finish cleans the draft and keeps it if it is sound, sparse and violated enough.
func (c *candidates) finish() bool {
	p, d := c.point, &c.draft
	p.work += 3 * len(d.index)
	largest := d.tighten(p, d.removeFixed(p))
	from := len(c.index)
	// What is left after heavy cancellation has too few digits.
	if largest > d.gross/mostDynamism && c.pack(largest) && c.keep(from, largest) {
		return true
	}
	c.index, c.value = c.index[:from], c.value[:from]
	return false
}

// removeFixed moves the fixed columns to the right-hand side, and returns the most by which the
// draft can then be violated within the bounds.
func (d *draft) removeFixed(p *point) (excess float64) {
	greatest, magnitude := 0.0, 0.0
	for _, j := range d.index {
		a, v := d.value[j], &p.variables[j]
		if v.isFixed() {
			d.shift(a * v.bounds[below])
			d.value[j] = 0
		} else if a != 0 {
			most := -v.least(-a)
			greatest, magnitude = greatest+most, magnitude+math.Abs(most)
		}
	}
	return greatest - d.limit + roundoff*(magnitude+d.magnitude)
}

// tighten cuts the coefficients of integers down to the excess (Savelsbergh, "Preprocessing and probing
// techniques for mixed integer programming problems"). It returns the largest, or 0 for a redundant cut.
func (d *draft) tighten(p *point, excess float64) (largest float64) {
	if !(excess > 0) {
		return 0
	}
	for _, j := range d.index {
		a, v := d.value[j], &p.variables[j]
		if math.Abs(a) > excess && v.integer {
			d.value[j] = math.Copysign(excess, a)
			d.shift(-v.least(d.value[j] - a))
		}
		if size := math.Abs(d.value[j]); size > largest {
			largest = size
		}
	}
	return largest
}

// pack appends the draft's entries, but for the small ones, which it relaxes by their bounds.
// It fails if such a bound is missing.
func (c *candidates) pack(largest float64) bool {
	d, small := &c.draft, largest/mostDynamism
	for _, j := range d.index {
		switch a, v := d.value[j], &c.point.variables[j]; {
		case math.Abs(a) >= small:
			c.index, c.value = append(c.index, j), append(c.value, a)
		case a == 0:
		case math.Abs(a) <= cancelled*largest:
			d.shift(v.leastCancelled(a))
		default:
			d.shift(v.least(a))
		}
	}
	return math.Abs(d.limit) < math.MaxFloat64
}

// keep scales the entries that have been packed, and makes a candidate of them if they deserve it.
func (c *candidates) keep(from int, largest float64) bool {
	p, index, value := c.point, c.index[from:], c.value[from:]
	if len(index) > p.mostEntries {
		return false
	}
	_, exponent := math.Frexp(largest * math.Sqrt2)
	scale := math.Ldexp(1, 1-exponent) // a power of 2 adds no error
	limit := scale * (c.draft.limit + roundoff*(c.draft.magnitude+c.draft.gross))
	activity, norm := 0.0, 0.0
	for k, j := range index {
		value[k] *= scale
		activity, norm = activity+value[k]*p.x[j], norm+value[k]*value[k]
	}
	if step := activityStep(index, value, p.problem.Integer); step > 0 {
		limit = step * math.Floor((limit+mip.Tolerance)/step)
	}
	if !(activity-limit > leastEfficacy*math.Sqrt(norm)) {
		return false
	}
	c.cuts = append(c.cuts, candidate{from: from, to: len(c.index), limit: limit})
	return true
}
