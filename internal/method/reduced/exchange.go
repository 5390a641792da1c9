package reduced

import (
	"math"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/work/pivot"
	"github.com/rgsolve/rgsolve/lu"
)

// exchange holds the pivot row and column of an exchange. Many runs make none, so they are sized on first use.
type exchange struct {
	column, rho, alpha lu.Vector
	sized              bool
}

func (e *exchange) reset() { e.sized = false }

func (e *exchange) size(at *point) {
	if !e.sized {
		e.sized = true
		resetVector(&e.column, at.model.A.Rows)
		resetVector(&e.rho, at.model.A.Rows)
		resetVector(&e.alpha, len(at.x))
	}
}

// resetVector makes v a zero vector that remembers no solves, in its own storage if that fits.
func resetVector(v *lu.Vector, length int) {
	if v.Values == nil || len(v.Values) != length {
		*v = *lu.NewVector(length)
		return
	}
	v.Clear()
	*v = lu.Vector{Values: v.Values, Pattern: v.Pattern}
}

// solveColumn returns B⁻¹āⱼ, and prepares for j to enter.
func (l *loop) solveColumn(j int) *lu.Vector {
	l.exchange.size(&l.at)
	l.space.Basis.Column(j, &l.exchange.column)
	return &l.exchange.column
}

// findEntering solves for the pivot row of basic j, and returns the superbasic that should replace it.
func (l *loop) findEntering(j int, x func(k int) float64) int {
	b, e := l.space.Basis, &l.exchange
	e.size(&l.at)
	b.Row(b.Position(j), &e.rho, &e.alpha)
	return chooseEntering(&l.at, &e.alpha, x)
}

const (
	leastPivot     = 1e-9 // smaller entries of B⁻¹S are taken for rounding error
	fairPivotShare = 0.1  // of the largest, for a superbasic to be considered
)

// chooseEntering returns, of the superbasics with large pivots in the row alpha, the one
// furthest from its bounds, given the values x(k). It is pivot.None if there are no pivots.
func chooseEntering(at *point, alpha *lu.Vector, x func(k int) float64) int {
	largest := 0.0
	for _, k := range alpha.Pattern {
		if at.state[k] == basis.Superbasic {
			largest = max(largest, math.Abs(alpha.Values[k]))
		}
	}
	best, bestMerit := pivot.None, 0.0
	for _, variable := range alpha.Pattern {
		k := int(variable)
		size := math.Abs(alpha.Values[k])
		if at.state[k] != basis.Superbasic || size < max(leastPivot, fairPivotShare*largest) {
			continue
		}
		value := x(k)
		room := min(value-at.model.Lower[k], at.model.Upper[k]-value) / (1 + math.Abs(value))
		if merit := size * max(1e-3, min(1, room)); merit > bestMerit {
			best, bestMerit = k, merit
		}
	}
	return best
}
