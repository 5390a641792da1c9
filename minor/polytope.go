package minor

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve/internal/linalg/cone"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

const (
	epsilon  = 0x1p-52
	infinity = 1e20

	// contact is the distance, in the user's units, within which a point is on a
	// constraint. A step may overshoot a constraint by as much.
	contact = 1e-11
	// parallel is the cosine of a step with a normal below which rounding decides its sign.
	parallel = 1e-13
	// consistent is the violation, relative to the point, that a feasible start may have.
	consistent = 1e-9
)

// constraint is aᵀx ≥ rhs, or = rhs, with ‖a‖ = 1.
type constraint struct {
	first    int       // a is zero before this index,
	entries  []float64 // and after these
	rhs      float64
	equality bool

	source int     // the variable that it bounds, or n plus the row
	scale  float64 // a is the source's own normal times this
}

func (c *constraint) dot(x []float64) float64 {
	if len(c.entries) == 1 { // a bound
		return c.entries[0] * x[c.first]
	}
	return dense.Dot(c.entries, x[c.first:c.first+len(c.entries)])
}

func (c *constraint) slackAt(x []float64) float64 { return c.dot(x) - c.rhs }

func (c *constraint) normal(n int) []float64 {
	a := make([]float64, n)
	copy(a[c.first:], c.entries)
	return a
}

// margin returns the slack that counts as none at a point of the given length.
func (c *constraint) margin(length float64) float64 {
	return contact*min(1, math.Abs(c.scale)) + 4*epsilon*length
}

// polytope is the feasible set.
type polytope struct {
	constraints  []constraint // the bounds first
	lower, upper []float64
}

// newPolytope returns nil if a single variable or row has no feasible value.
func newPolytope(p *Problem, n int) *polytope {
	m := p.rows()
	t := &polytope{
		constraints: make([]constraint, 0, 2*(n+m)),
		lower:       boundsOf(p.Lower, n, -1), upper: boundsOf(p.Upper, n, 1),
	}
	for j := range n {
		if !t.include(j, j, []float64{1}, t.lower[j], t.upper[j]) {
			return nil
		}
	}
	lower, upper, row := boundsOf(p.RowLower, m, -1), boundsOf(p.RowUpper, m, 1), make([]float64, n)
	for i := range m {
		first, last := 0, n
		for mat.Row(row, i, p.A); first < last && row[first] == 0; {
			first++
		}
		for first < last && row[last-1] == 0 {
			last--
		}
		if !t.include(n+i, first, row[first:last], lower[i], upper[i]) {
			return nil
		}
	}
	return t
}

// boundsOf returns the given bounds with true infinities, of the given sign where there are none.
func boundsOf(given []float64, size, sign int) []float64 {
	bounds := slices.Repeat([]float64{math.Inf(sign)}, size)
	for i, bound := range given {
		if bounds[i] = bound; math.Abs(bound) >= infinity {
			bounds[i] = math.Copysign(math.Inf(1), bound)
		}
	}
	return bounds
}

// include adds the constraints of one source, and reports whether any value satisfies them.
func (t *polytope) include(source, first int, entries []float64, lower, upper float64) bool {
	norm := dense.Norm2(entries)
	if norm == 0 {
		return lower <= 0 && upper >= 0
	}
	side := func(bound, scale float64) {
		a := slices.Clone(entries)
		dense.Scale(scale, a)
		t.constraints = append(t.constraints, constraint{first, a, bound * scale, lower == upper, source, scale})
	}
	if finite(lower) {
		side(lower, 1/norm)
	}
	if finite(upper) && upper != lower {
		side(upper, -1/norm)
	}
	return lower <= upper && lower < infinity && upper > -infinity
}

// along returns x + step·d in y, which may be x, with rounding errors across the bounds removed.
func (t *polytope) along(y, x []float64, step float64, d []float64) []float64 {
	n := len(y)
	x, d, lower, upper := x[:n], d[:n], t.lower[:n], t.upper[:n]
	for j := range y {
		v := x[j] + step*d[j]
		if v < lower[j] {
			v = lower[j]
		} else if v > upper[j] {
			v = upper[j]
		}
		y[j] = v
	}
	return y
}

// violation returns the largest distance of x from a constraint that it breaks.
func (t *polytope) violation(x []float64) float64 {
	worst := 0.0
	for _, c := range t.constraints {
		slack := c.slackAt(x)
		worst = max(worst, -slack)
		if c.equality {
			worst = max(worst, slack)
		}
	}
	return worst
}

// nearest overwrites x with the nearest feasible point and returns it, or nil if there is none.
func (t *polytope) nearest(x []float64, halted func() bool) []float64 {
	// Later passes remove the rounding error of a long first move.
	const passes = 3
	n := len(x)
	for pass := 0; pass < passes && t.violation(x) > 16*epsilon*dense.Norm2(x); pass++ {
		rows := make([]cone.Row, len(t.constraints))
		for i, c := range t.constraints {
			rows[i] = cone.Row{Normal: c.normal(n), RHS: -c.slackAt(x), Equality: c.equality}
		}
		move, _ := cone.Shortest(n, rows, halted)
		if move == nil {
			break
		}
		t.along(x, x, 1, move)
	}
	t.along(x, x, 0, x)
	if !(t.violation(x) <= consistent*max(1, dense.Norm2(x))) {
		return nil
	}
	return x
}

// recedes reports whether no constraint ever stops a move along the unit vector d.
func (t *polytope) recedes(d []float64) bool {
	return !slices.ContainsFunc(t.constraints, func(c constraint) bool {
		return c.dot(d) < -consistent || c.equality && c.dot(d) > consistent
	})
}
