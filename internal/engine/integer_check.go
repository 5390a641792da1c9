package engine

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// rowGauge measures the rows of an integer model. Its integers are exact, so their terms earn a row no
// tolerance beyond their rounding errors. Otherwise x ≤ y + 1e8·(1 − z) would allow x = y + 10 at z = 1.
type rowGauge struct {
	model   *model.Model
	integer []bool
	unit    []float64 // the typical size of each column, or nil
	monitor *model.Monitor

	rows               []rowSize
	u, values, entries []float64 // for G
}

// rowSize is what a row's violation is measured against.
type rowSize struct {
	terms      float64 // of the continuous columns
	wholeTerms float64 // of the integer ones, and the value of G
	continuous float64 // the largest coefficient of a continuous column, in that column's unit
	integer    float64 // the least of an integer column, or 0
	nonlinear  bool
}

// These, times the feasibility tolerance, are the shares of a term that may be rounding error in a nonlinear row and in a linear
// one. That is allowed no more: a vertex needs no more, and between variables far from 0 it would hide the differences that matter.
const roundingShare, lastDigitsShare = 1e-5, 2e-8

func (c *rowGauge) addTerm(i, j int32, coefficient, x float64) {
	r, size := &c.rows[i], math.Abs(coefficient)
	switch {
	case !(size > 0 && size <= math.MaxFloat64):
	case c.integer[j]:
		if r.wholeTerms += size * math.Abs(x); r.integer == 0 || size < r.integer {
			r.integer = size
		}
	case c.unit != nil:
		r.terms, r.continuous = r.terms+size*math.Abs(x), max(r.continuous, size*c.unit[j])
	default:
		r.terms, r.continuous = r.terms+size*math.Abs(x), max(r.continuous, size)
	}
}

// size is at least 1, unless the row's units are smaller.
func (r *rowSize) size() float64 {
	floor := r.continuous
	if floor == 0 {
		floor = r.integer
	}
	if floor == 0 || floor > 1 {
		floor = 1
	}
	if r.nonlinear {
		return max(r.terms+roundingShare*r.wholeTerms, floor)
	}
	return max(lastDigitsShare*(r.terms+r.wholeTerms), floor)
}

// measure sets activity to the linear terms of the columns of x that counts accepts, and the sizes by all.
func (c *rowGauge) measure(activity, x []float64, counts func(j int) bool) {
	p := c.model
	c.rows = reuse.Zeroed(c.rows, p.A.Rows)
	clear(activity)
	for j := range p.Cost {
		rows, values := p.A.Column(j)
		for k, i := range rows {
			c.addTerm(i, int32(j), values[k], x[j])
		}
		if x[j] != 0 && counts(j) {
			p.A.AddColumn(activity, x[j], j)
		}
	}
	if p.G != nil {
		for _, i := range p.G.Rows {
			c.rows[i].nonlinear = true
		}
	}
}

// violation sets the slacks of x, and returns the largest relative violation of a row. It
// calls G only if the linear rows hold within the tolerance.
func (c *rowGauge) violation(x []float64, tolerance float64) float64 {
	activity := x[len(c.model.Cost):]
	c.measure(activity, x, func(int) bool { return true })
	worst := c.worst(activity, false)
	if c.model.G == nil || !(worst <= tolerance) {
		return worst
	}
	c.addNonlinear(activity, x)
	return max(worst, c.worst(activity, true))
}

func (c *rowGauge) worst(activity []float64, nonlinear bool) (worst float64) {
	for i, sum := range activity {
		if c.rows[i].nonlinear == nonlinear {
			worst = max(worst, c.rowViolation(i, sum))
		}
	}
	return worst
}

func (c *rowGauge) rowViolation(i int, activity float64) float64 {
	return math.Abs(activity-c.model.Clip(len(c.model.Cost)+i, activity)) / c.rows[i].size()
}

func (c *rowGauge) addNonlinear(activity, x []float64) {
	g := c.model.G
	c.u, c.values, c.entries = reuse.Sized(c.u, len(g.Columns)), reuse.Zeroed(c.values, len(g.Rows)), reuse.Zeroed(c.entries, len(g.JacobianRows))
	for k, j := range g.Columns {
		c.u[k] = x[j]
	}
	if c.monitor.Err == nil {
		c.monitor.Guarded("rows", func() error { return g.Eval(c.values, c.entries, c.u) })
	}
	for r, i := range g.Rows {
		if activity[i] += c.values[r]; c.monitor.Err != nil {
			activity[i] = nan
		}
		c.rows[i].wholeTerms += math.Abs(c.values[r])
	}
	for e, entry := range c.entries {
		j := g.Columns[g.JacobianCols[e]]
		c.addTerm(g.Rows[g.JacobianRows[e]], j, entry, x[j])
	}
}

// fixIntegers fixes the integer columns at x in the bounds, and takes their linear terms, which it returns, off
// those of the rows. A row that has no others is left free. It fails if such a row does not hold.
func (c *rowGauge) fixIntegers(x, lower, upper []float64, tolerance float64) (shift []float64, ok bool) {
	n := len(x)
	shift = make([]float64, c.model.A.Rows)
	c.measure(shift, x, func(j int) bool { return c.integer[j] })
	for j, isInteger := range c.integer {
		if isInteger {
			lower[j], upper[j] = x[j], x[j]
		}
	}
	for i, sum := range shift {
		if r := &c.rows[i]; r.continuous > 0 || r.nonlinear {
			lower[n+i], upper[n+i] = less(lower[n+i], sum), less(upper[n+i], sum)
			continue
		}
		if !(c.rowViolation(i, sum) <= tolerance) {
			return nil, false
		}
		lower[n+i], upper[n+i] = math.Inf(-1), math.Inf(1)
	}
	return shift, true
}

// less returns a − b, or 0 if that is their rounding error.
func less(a, b float64) float64 {
	const noise = 1e-14
	if math.Abs(a-b) <= noise*math.Abs(b) {
		return 0
	}
	return a - b
}
