package rgsolve

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// infinite is the magnitude from which a bound is no bound.
const infinite = 1e20

var inf = math.Inf(1)

func badField(field, reason string) *InputError { return &InputError{field, -1, reason} }

func checkLength(field string, length, want int) error {
	if length != want {
		return badField(field, fmt.Sprintf("has length %d, want %d", length, want))
	}
	return nil
}

// checkNumbers accepts nil, or want numbers of which none is NaN.
func checkNumbers(field string, v []float64, want int, mayBeInfinite bool) error {
	if v == nil {
		return nil
	}
	isBad := func(x float64) bool { return math.IsNaN(x) || !mayBeInfinite && math.IsInf(x, 0) }
	if isBad(dense.NormInf(v)) {
		k := slices.IndexFunc(v, isBad)
		return &InputError{field, k, fmt.Sprint("is ", v[k])}
	}
	return checkLength(field, len(v), want)
}

// sense is the factor that turns the objective into one to minimize.
func (p *Problem) sense() float64 {
	if p.Maximize {
		return -1
	}
	return 1
}

func (p *Problem) checkVectors(m, n int) error {
	if n > sparse.MaxSize-m { // m + n could overflow
		field := "A"
		if sparse.IsNil(p.A) && !sparse.IsNil(p.Q) {
			field = "Q"
		}
		return badField(field, fmt.Sprintf("has more than %d rows and columns", sparse.MaxSize))
	}
	if math.IsNaN(p.Constant) || math.IsInf(p.Constant, 0) {
		return badField("Constant", fmt.Sprint("is ", p.Constant))
	}
	return cmp.Or(
		checkNumbers("RowLower", p.RowLower, m, true), checkNumbers("RowUpper", p.RowUpper, m, true),
		checkNumbers("Lower", p.Lower, n, true), checkNumbers("Upper", p.Upper, n, true),
		checkNumbers("Cost", p.Cost, n, false), checkNumbers("Start", p.Start, n, false),
		checkOptional("ColumnNames", p.ColumnNames, n), checkOptional("Integer", p.Integer, n), checkOptional("RowNames", p.RowNames, m),
	)
}

// checkOptional accepts nil, or want entries.
func checkOptional[T string | bool](field string, v []T, want int) error {
	if v == nil {
		return nil
	}
	return checkLength(field, len(v), want)
}

// converter turns one Problem after another into a model to minimize. A model shares no
// memory with its Problem, but has the very matrices and vectors of the last one where
// they have not changed.
type converter struct {
	a    sparse.Reader
	q    sparse.SymmetricReader
	g    rowConverter
	last *model.Model
}

// convert validates p and returns its model.
func (c *converter) convert(p *Problem, method Method, changed Changes) (q *model.Model, err error) {
	m, n := p.Dims()
	if err := p.checkVectors(m, n); err != nil {
		return nil, err
	}
	q = c.vectors(p, m, n)
	if slices.Contains(p.Integer, true) {
		q.Integer = slices.Clone(p.Integer)
	}
	if q.A, err = c.a.Read(p.A, m, n, !changed.A); err != nil {
		return nil, badField("A", err.Error())
	}
	if q.Q, err = c.q.Read(p.Q, n, p.sense(), !changed.Q); err != nil {
		return nil, badField("Q", err.Error())
	}
	if q.G, err = c.g.convert(p, m, n); err != nil {
		return nil, err
	}
	q.F, err = p.nonlinear(q, method)
	return q, err
}

// vectors returns a model with the bounds and costs of p.
func (c *converter) vectors(p *Problem, m, n int) *model.Model {
	q := &model.Model{Constant: p.sense() * p.Constant}
	last := c.last
	if last != nil && len(last.Cost) == n && hasCosts(last.Cost, p.Cost, p.sense()) {
		q.Cost = last.Cost
	}
	if last != nil && len(last.Cost) == n && len(last.Lower) == n+m {
		if hasBounds(last.Lower[:n], p.Lower, -1) && hasBounds(last.Lower[n:], p.RowLower, -1) {
			q.Lower = last.Lower
		}
		if hasBounds(last.Upper[:n], p.Upper, +1) && hasBounds(last.Upper[n:], p.RowUpper, +1) {
			q.Upper = last.Upper
		}
	}
	slab := make([]float64, 3*n+2*m-len(q.Lower)-len(q.Upper)-len(q.Cost))
	if q.Lower == nil {
		q.Lower = reuse.Carve(&slab, n+m)
		setBounds(q.Lower[:n], p.Lower, -1)
		setBounds(q.Lower[n:], p.RowLower, -1)
	}
	if q.Upper == nil {
		q.Upper = reuse.Carve(&slab, n+m)
		setBounds(q.Upper[:n], p.Upper, +1)
		setBounds(q.Upper[n:], p.RowUpper, +1)
	}
	if q.Cost == nil {
		q.Cost = slab
		copy(q.Cost, p.Cost)
		dense.Scale(p.sense(), q.Cost)
	}
	c.last = q
	return q
}

func hasCosts(costs, given []float64, sense float64) bool {
	if given == nil {
		return dense.NormInf(costs) == 0
	}
	return slices.EqualFunc(costs, given, func(own, c float64) bool { return own == sense*c })
}

func hasBounds(bounds, given []float64, side int) bool {
	if slices.Equal(bounds, given) {
		return true
	}
	for k, own := range bounds {
		if own != bound(given, k, side) {
			return false
		}
	}
	return true
}

func setBounds(bounds, given []float64, side int) {
	for k := range bounds {
		bounds[k] = bound(given, k, side)
	}
}

// bound returns the user's bound k on the given side, which is ±1.
func bound(given []float64, k, side int) float64 {
	if given == nil {
		return float64(side) * inf
	}
	b := given[k]
	if b >= infinite || b <= -infinite {
		return b * inf
	}
	return b
}
