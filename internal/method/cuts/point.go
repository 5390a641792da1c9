package cuts

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/work/mip"
)

// point is the solution to be cut off, with its place among the global bounds.
// The variable n+i is the activity of row i divided by unit[i], which makes it an integer if it can be.
type point struct {
	*structure
	n           int32
	rows        []*mip.Row
	unit        []float64 // by row
	multipliers []float64 // by row
	variables   []variable
	x           []float64       // by column
	nearest     [][2]substitute // by column and side
	fractionals int             // the number of integer columns that are not whole
	size        int             // the LP's entries and variables
	work        int
}

type variable struct {
	value      float64
	bounds     [2]float64 // by side
	integer    bool
	fractional bool // an integer that is not whole
	switches   bool // an integer that may be in a nearest bound
	nearer     side // of its two simple bounds
}

// substitute is a bound with its distance from the point.
type substitute struct {
	bound
	distance float64
}

func (v *variable) isFixed() bool { return v.bounds[below] == v.bounds[above] }

// distance returns how far v lies inside a simple bound.
func (v *variable) distance(s side) float64 { return s.sign() * (v.value - v.bounds[s]) }

// slack returns the distance from the nearer simple bound.
func (v *variable) slack() float64 { return min(v.distance(below), v.distance(above)) }

// least returns the least value of a·v, for a ≠ 0.
func (v *variable) least(a float64) float64 {
	if a > 0 {
		return a * v.bounds[below]
	}
	return a * v.bounds[above]
}

// leastCancelled is least for a coefficient that is all but zero. It is finite.
func (v *variable) leastCancelled(a float64) float64 {
	if least := v.least(a); least > -math.MaxFloat64 {
		return least
	}
	return -math.Abs(a) * horizon * (1 + math.Abs(v.value))
}

func (p *point) load(s *structure, lp LP, round Round) {
	n, values := len(s.problem.Cost), lp.Values()
	p.structure, p.n, p.rows, p.x, p.multipliers = s, int32(n), lp.Rows(), values[:n], lp.ReducedCosts()[n:]
	p.variables, p.unit = reuse.Sized(p.variables, n+len(p.rows)), reuse.Sized(p.unit, len(p.rows))
	p.size, p.fractionals = len(p.variables)+mip.Nonzeros(p.rows), 0
	p.work = len(p.variables) + len(s.switched) + len(s.linear)
	for j, x := range p.x {
		v := newVariable(x, round.Lower[j], round.Upper[j], s.problem.Integer[j])
		if v.fractional {
			p.fractionals++
		}
		p.variables[j] = v
	}
	for i := range p.rows {
		p.loadRow(i, values[n+i])
	}
	p.findNearestBounds()
}

func newVariable(value, lower, upper float64, integer bool) variable {
	if integer {
		lower, upper = math.Ceil(lower-mip.Tolerance), math.Floor(upper+mip.Tolerance)
	}
	v := variable{value: value, bounds: [2]float64{lower, upper}, integer: integer, fractional: integer && mip.Fraction(value) > leastFraction}
	if upper-value < value-lower {
		v.nearer = above
	}
	return v
}

func (p *point) loadRow(i int, activity float64) {
	row, step := p.rows[i], 0.0
	if i < len(p.steps) {
		step = p.steps[i]
	} else {
		step = activityStep(row.Index, row.Value, p.problem.Integer)
	}
	unit, margin := 1.0, 0.0
	if step > 0 {
		unit, margin = step, min((mip.Tolerance+roundoff*largestBound(row))/step, 0.5)
	}
	p.unit[i] = unit
	p.variables[int(p.n)+i] = newVariable(activity/unit, row.Lower/unit-margin, row.Upper/unit+margin, step > 0)
}

// largestBound returns the magnitude of a row's larger finite bound.
func largestBound(row *mip.Row) (largest float64) {
	for _, b := range [2]float64{row.Lower, row.Upper} {
		if !math.IsInf(b, 0) {
			largest = max(largest, math.Abs(b))
		}
	}
	return largest
}

// findNearestBounds prefers a variable bound to a simple one that is as near.
func (p *point) findNearestBounds() {
	p.nearest = reuse.Sized(p.nearest, int(p.n))
	for j := range p.nearest {
		if v := &p.variables[j]; !v.integer {
			p.nearest[j] = [2]substitute{v.simple(below), v.simple(above)}
		}
	}
	for k := range p.switched {
		b := &p.switched[k]
		if v := &p.variables[b.column]; !v.integer {
			if line, ok := b.linear(v.bounds[b.side]); ok {
				p.offer(line)
			}
		}
	}
	for _, b := range p.linear {
		p.offer(b)
	}
}

func (v *variable) simple(s side) substitute {
	return substitute{bound{constant: v.bounds[s]}, v.distance(s)}
}

// offer takes b as its column's nearest bound, if it is.
func (p *point) offer(b linearBound) {
	y, best, distance := &p.variables[b.integer], &p.nearest[b.column][b.side], max(p.distanceTo(b), 0)
	if y.isFixed() || distance > best.distance+atBound {
		return
	}
	if distance < best.distance-atBound || best.slope == 0 || p.winsTie(b.bound, best.bound) {
		*best = substitute{b.bound, distance}
		y.switches = true
	}
}

// winsTie prefers a fractional integer, and then the smaller slope.
func (p *point) winsTie(a, b bound) bool {
	if fractional := p.variables[a.integer].fractional; fractional != p.variables[b.integer].fractional {
		return fractional
	}
	return math.Abs(a.slope) < math.Abs(b.slope)
}

func (p *point) distanceTo(b linearBound) float64 {
	return b.side.sign() * (p.x[b.column] - b.constant - b.slope*p.x[b.integer])
}

// room returns the distance of a continuous column from its nearest bound, simple or variable. It is finite.
func (p *point) room(j int32) float64 {
	return min(p.nearest[j][below].distance, p.nearest[j][above].distance, vastBound)
}

// rowSlack returns the distance of row i's activity from its nearer bound.
func (p *point) rowSlack(i int32) float64 { return p.variables[p.n+i].slack() * p.unit[i] }

// addEquation adds weight·(row i·x − its activity), which is zero, to s.
func (p *point) addEquation(s *sum, i int32, weight float64) {
	row := p.rows[i]
	s.addAll(row.Index, row.Value, weight)
	s.add(p.n+i, -weight*p.unit[i])
	p.work += len(row.Index)
}
