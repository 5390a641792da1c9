// Package scale balances the entries of a model. Its factors are powers of two,
// so scaling and unscaling round nothing.
package scale

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// Scaling relates a model to its scaled form.
type Scaling struct {
	unit      []float64 // variable j is unit[j] times its scaled value
	objective float64   // the scaled objective is this times the original
	fitted    bool      // objective has been measured, so Apply leaves it
	matrix    *sparse.Matrix
	wear      wear

	// What Apply made last, for the next model to share.
	last      application
	quadratic scaledQ
}

// application is a model with its scaled form.
type application struct {
	given, scaled *model.Model
	objective     float64
}

// scaledQ is a matrix Q in the units of the columns, times a factor.
type scaledQ struct {
	given, scaled *sparse.Matrix
	size, factor  float64 // size is the largest magnitude without the factor
}

// load returns the size of q, which may be nil.
func (s *scaledQ) load(q *sparse.Matrix, unit []float64) float64 {
	if q == nil {
		*s = scaledQ{}
	} else if q != s.given {
		*s = scaledQ{given: q, scaled: scaled(q, unit, unit, 1), factor: 1}
		s.size = dense.NormInf(s.scaled.Value)
	}
	return s.size
}

// times returns the same matrix for as long as Q and the factor stay the same.
func (s *scaledQ) times(factor float64, unit []float64) *sparse.Matrix {
	if s.given != nil && factor != s.factor {
		s.scaled, s.factor = scaled(s.given, unit, unit, factor), factor
	}
	return s.scaled
}

// None returns the scaling that changes nothing.
func None(p *model.Model) *Scaling {
	return &Scaling{unit: ones(len(p.Lower)), objective: 1, matrix: p.A}
}

// New returns a scaling for p. The variables of Q and F keep their units, or take
// them from Q, since those suit the objective better than any that the rows could suggest.
func New(p *model.Model) *Scaling { return NewUntil(p, never) }

func never() bool { return false }

// NewUntil is New, but leaves the matrix unbalanced once halted.
func NewUntil(p *model.Model, halted func() bool) *Scaling {
	s := None(p)
	m, n := p.Size()
	if p.F == nil && p.Q != nil && evenCurvature(p.Q, s.unit[:n]) {
		s.matrix = scaled(p.A, ones(m), s.unit[:n], 1)
	}
	s.balanceRest(p, halted)
	if p.IsLinear() {
		raiseEmptyColumns(p, s.unit[:n])
	}
	return s
}

// raiseEmptyColumns takes the unit of a column without entries from its cost, if that is so
// small beside the others that the tolerance on reduced costs would hide it.
func raiseEmptyColumns(p *model.Model, unit []float64) {
	const leastShare = 1e-4
	least := 0.0
	for j, c := range p.Cost {
		least = max(least, leastShare*math.Abs(c)*unit[j])
	}
	for j, c := range p.Cost {
		if rows, _ := p.A.Column(j); len(rows) == 0 && c != 0 && math.Abs(c)*unit[j] < least {
			unit[j] = nearestPower(least / math.Abs(c))
		}
	}
}

// balanceRest scales the rows and the linear columns.
func (s *Scaling) balanceRest(p *model.Model, halted func() bool) {
	m, n := p.Size()
	row, column := ones(m), ones(n)
	if !balance(s.matrix, row, column, p.Curved(), p.IsLinear(), halted) {
		return
	}
	for i, r := range row {
		s.unit[n+i] = 1 / r
	}
	for j, c := range column {
		s.unit[j] *= c
	}
	s.matrix = scaled(s.matrix, row, column, 1)
}

func ones(n int) []float64 { return slices.Repeat([]float64{1}, n) }

// curvatureSpread is the ratio within Q's diagonal beyond which the units of its
// variables are taken for accidental.
const curvatureSpread = 1e6

// evenCurvature sets factors that level Q's diagonal, if it needs them.
func evenCurvature(q *sparse.Matrix, column []float64) bool {
	var diagonal extent
	for j := range column {
		if d := math.Abs(q.At(j, j)); d > 0 {
			diagonal.include(d)
		}
	}
	if diagonal.greatest <= curvatureSpread*diagonal.least {
		return false
	}
	level := math.Sqrt(diagonal.least) * math.Sqrt(diagonal.greatest)
	for j := range column {
		if d := math.Abs(q.At(j, j)); d > 0 {
			column[j] = powerOfTwo(math.Sqrt(level / d))
		}
	}
	return true
}

// Costs are brought into this range, in which an absolute tolerance on the
// reduced costs is neither loose nor below their rounding errors.
const leastCost, greatestCost = 1, 1 << 20

// objectiveFactor is given the size of the scaled Q.
func objectiveFactor(p *model.Model, column []float64, size float64) float64 {
	for j, c := range p.Cost {
		if c = math.Abs(c) * column[j]; c > size {
			size = c
		}
	}
	if size == 0 || p.F != nil {
		return 1
	}
	return nearestPower(max(leastCost, min(greatestCost, size)) / size)
}

func scaled(a *sparse.Matrix, row, column []float64, factor float64) *sparse.Matrix {
	b := &sparse.Matrix{Rows: a.Rows, Start: a.Start, Index: a.Index, Value: make([]float64, len(a.Value))}
	index, from, to, p := a.Index, a.Value, b.Value, 0
	for j, c := range column {
		for end := int(a.Start[j+1]); p < end; p++ {
			to[p] = from[p] * row[index[p]] * c * factor
		}
	}
	return b
}

// Apply returns the scaled form of p, which must have the matrix that s was made
// for. It fits the objective's factor to p, unless that has been measured.
func (s *Scaling) Apply(p *model.Model) *model.Model {
	_, n := p.Size()
	size := s.quadratic.load(p.Q, s.unit[:n])
	if !s.fitted {
		s.objective = objectiveFactor(p, s.unit[:n], size)
	}
	q := &model.Model{A: s.matrix, Q: s.quadratic.times(s.objective, s.unit[:n]), Constant: s.objective * p.Constant}
	s.applyToVectors(q, p)
	if p.F != nil {
		f := *p.F
		f.Scale, f.Weight = slices.Clone(f.Scale), s.objective*f.Weight
		for k, j := range f.Columns {
			f.Scale[k] *= s.unit[j]
		}
		q.F = &f
	}
	return q
}

// applyToVectors gives q the scaled bounds and costs of p. Those that p shares with the
// last model, q shares with its scaled form.
func (s *Scaling) applyToVectors(q, p *model.Model) {
	last := s.last
	s.last = application{p, q, s.objective}
	if last.given != nil {
		if reuse.Same(p.Lower, last.given.Lower) {
			q.Lower = last.scaled.Lower
		}
		if reuse.Same(p.Upper, last.given.Upper) {
			q.Upper = last.scaled.Upper
		}
		if reuse.Same(p.Cost, last.given.Cost) && s.objective == last.objective {
			q.Cost = last.scaled.Cost
		}
	}
	if q.Lower == nil {
		q.Lower = s.Point(p.Lower)
	}
	if q.Upper == nil {
		q.Upper = s.Point(p.Upper)
	}
	if q.Cost == nil {
		q.Cost = make([]float64, len(p.Cost))
		for j, c := range p.Cost {
			q.Cost[j] = s.objective * s.unit[j] * c
		}
	}
}

// Objective returns the factor that the objective is scaled by.
func (s *Scaling) Objective() float64 { return s.objective }

// Point returns the scaled values of the first len(x) variables, or nil for nil.
func (s *Scaling) Point(x []float64) []float64 {
	x = slices.Clone(x)
	for j := range x {
		x[j] /= s.unit[j]
	}
	return x
}

// Original is the inverse of Point.
func (s *Scaling) Original(x []float64) []float64 {
	x = slices.Clone(x)
	for j := range x {
		x[j] *= s.unit[j]
	}
	return x
}

// Magnitude returns the largest magnitude in Original(x).
func (s *Scaling) Magnitude(x []float64) (largest float64) {
	for j, v := range x {
		if size := math.Abs(v) * s.unit[j]; !(size <= largest) {
			largest = max(largest, size)
		}
	}
	return largest
}

// Undo converts a solution of the scaled model, in place.
func (s *Scaling) Undo(sol *model.Solution) {
	for j := range sol.X {
		sol.X[j] *= s.unit[j]
	}
	for j := range sol.D {
		sol.D[j] /= s.unit[j] * s.objective
	}
	for j := range sol.Floor {
		sol.Floor[j] /= s.unit[j] * s.objective
	}
	for k := range sol.Certificate {
		if sol.Status == model.Infeasible {
			sol.Certificate[k] /= s.unit[s.matrix.Cols()+k]
		} else {
			sol.Certificate[k] *= s.unit[k]
		}
	}
}

// Unit returns what a scaled value of variable j must be multiplied by.
func (s *Scaling) Unit(j int) float64 { return s.unit[j] }
