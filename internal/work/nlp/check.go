package nlp

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/check"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// Space is what a method for nonlinear rows works on.
type Space struct {
	*Problem
	Tolerances model.Tolerances

	// Point is where a method begins, and where it leaves its end and its status. The columns
	// of X are within their bounds, and Differentiate succeeds there. D is nil without multipliers,
	// and State is nil without a partition. At an end, the slacks of X are the rows' activities.
	Point *model.Solution

	checker            check.Checker
	x, d, terms, reach []float64 // scratch
}

// Errors says how far a point and its multipliers are from a minimum.
type Errors struct {
	Primal, Dual float64
}

// Within reports whether the errors meet the tolerances.
func (e Errors) Within(tol model.Tolerances) bool {
	return e.Primal <= tol.Primal && e.Dual <= tol.Dual
}

// activeFactor times the feasibility tolerance is the distance within which a bound may carry a multiplier.
const activeFactor = 5

// Check makes the final check of a differentiated iterate, with the row multipliers y. It costs
// a few passes over J, and no evaluation. h, unless nil, is the Hessian of the Lagrangian.
//
// It is the check for linear rows, made on the linearization. Besides, what the multipliers
// say the violations and the distances from the active bounds are worth must be negligible
// beside the objective. That shows a violation which is small only because the units are.
func (s *Space) Check(it *Iterate, y []float64, h *sparse.Matrix) Errors {
	terms := s.rowTerms(it)
	s.d = append(append(s.d[:0], it.G...), y...)
	it.J.AddMulTrans(s.d, -1, y)
	e := Errors{s.primalError(it, terms), s.plainDualError(it, s.d, terms)}
	if !e.Within(s.Tolerances) {
		return e // the rest could only add to it
	}
	linear := s.Linearization(it)
	linear.Q, linear.Constant = h, s.factor*s.given.Constant
	s.x = append(s.x[:0], it.X...)
	least := s.leastSize(it, y, terms, h)
	slopes := s.checker.At(linear, s.x).Slopes(it.F, it.G, s.d, leastScales(it, h, least), activeFactor*s.Tolerances.Primal)
	e.Dual = max(e.Dual, slopes.Error(s.Tolerances.Dual/10), s.worth(it, s.d, terms)/max(slopes.Size, least))
	return e
}

// CheckClosely is Check, with the Hessian if there is one and the point fails without it.
func (s *Space) CheckClosely(it *Iterate, y []float64) Errors {
	e := s.Check(it, y, nil)
	if e.Dual > s.Tolerances.Dual && e.Primal <= s.Tolerances.Primal && s.HasHessian() {
		return s.Check(it, y, s.Hessian(it.X, 1, y))
	}
	return e
}

// rowTerms returns |J||x|. It holds until the next call.
func (s *Space) rowTerms(it *Iterate) []float64 {
	s.terms, s.x = reuse.Zeroed(s.terms, len(it.C)), reuse.Zeroed(s.x, len(it.C))
	it.J.AddMulWithTerms(s.x, s.terms, it.X)
	return s.terms
}

// leastSize returns what stands for the size of an objective that vanishes at its minimum.
// Times the optimality tolerance, it is what the last digits of x or of the rows can change.
func (s *Space) leastSize(it *Iterate, y, terms []float64, h *sparse.Matrix) float64 {
	const startShare, rowShare, curvatureShare = 1e-8, 1e-5, 1e-6
	size := startShare * min(1, s.factor) // the engine gives the objective a slope of at least 1 at the start
	byRows := 0.0
	for i, sum := range terms {
		byRows += rowShare * math.Abs(y[i]) * sum
	}
	if free := s.freeSlopes(it); free > 0 { // the multipliers of a penalty are no guide
		byRows = min(byRows, free)
	}
	size += byRows
	for j := 0; h != nil && j < len(it.G); j++ {
		size += curvatureShare * math.Abs(h.At(j, j)) * it.X[j] * it.X[j]
	}
	return size
}

// freeSlopes returns what the objective changes by if each column that is off its bounds moves by its size.
func (s *Space) freeSlopes(it *Iterate) (sum float64) {
	for j, g := range it.G {
		if size := max(1, math.Abs(it.X[j])); s.gap(it, j, g) > activeFactor*s.Tolerances.Primal*size {
			sum += math.Abs(g) * size
		}
	}
	return sum
}

// leastScales returns for each column the slope that gains the given size of the objective.
func leastScales(it *Iterate, h *sparse.Matrix, size float64) []float64 {
	scales := make([]float64, len(it.G))
	for j := range scales {
		scales[j] = size / max(1, math.Abs(it.X[j]))
		if h != nil {
			scales[j] = max(scales[j], min(1e3*scales[j], math.Sqrt(size*max(0, h.At(j, j)))))
		}
	}
	return scales
}

// value returns that of variable j: for a slack, its row's activity.
func (it *Iterate) value(j int) float64 {
	if n := len(it.G); j >= n {
		return it.C[j-n]
	}
	return it.X[j]
}

// gap returns the distance of variable j from the bound that a reduced cost d points to. It is negative beyond it.
func (s *Space) gap(it *Iterate, j int, d float64) float64 {
	if d > 0 {
		return it.value(j) - s.Lower[j]
	}
	return s.Upper[j] - it.value(j)
}

// worth returns Σ|d|·|gap| over the bounds that count as active.
func (s *Space) worth(it *Iterate, d, terms []float64) (sum float64) {
	for j, dj := range d {
		size := math.Abs(it.X[j])
		if n := len(it.G); j >= n {
			size = terms[j-n]
		}
		if gap := s.gap(it, j, dj); gap <= activeFactor*s.Tolerances.Primal*max(1, size) {
			sum += math.Abs(dj * gap)
		}
	}
	return sum
}

// primalError returns the largest violation of a row, relative to its terms or, if those are small, to 1 in the
// given or the scaled units. It must also be one that a small move can mend: at x = y = 0, xy ≥ 1e-14 does not hold.
func (s *Space) primalError(it *Iterate, terms []float64) (worst float64) {
	const roundingShare = 1e-7
	n, reach := len(it.G), s.rowReach(it)
	for i, c := range it.C {
		if violation := math.Abs(c - s.Clip(n+i, c)); violation > 0 {
			floor := min(1, 1/s.unit[n+i], reach[i]+roundingShare*math.Abs(c))
			worst = max(worst, violation/min(max(terms[i], floor), hugeTerms))
		}
	}
	return min(worst, 1/roundingShare)
}

// hugeTerms stands for those that have overflowed.
const hugeTerms = 1e300

// rowReach returns what each row changes by, to first order, if each column moves by 1.
func (s *Space) rowReach(it *Iterate) []float64 {
	s.reach = reuse.Zeroed(s.reach, len(it.C))
	for p, i := range it.J.Index {
		s.reach[i] += math.Abs(it.J.Value[p])
	}
	return s.reach
}

// plainDualError is by the convention of other solvers, in the given units: relative to the terms or to 1.
func (s *Space) plainDualError(it *Iterate, d, terms []float64) (worst float64) {
	const noiseShare = 1e-6 // of the largest slope
	n := len(it.G)
	wrong := func(j int, size float64) float64 {
		if s.gap(it, j, d[j]) <= activeFactor*s.Tolerances.Primal*max(size, 1/s.unit[j]) {
			return 0
		}
		return math.Abs(d[j]) / (s.factor * s.unit[j])
	}
	largestY, floor := 1.0, 1.0
	for i, y := range d[n:] {
		largestY = max(largestY, math.Abs(y)/(s.factor*s.unit[n+i]))
	}
	for j, g := range it.G {
		floor = max(floor, noiseShare*math.Abs(g)/(s.factor*s.unit[j]))
	}
	for i, size := range terms {
		if d[n+i] != 0 {
			worst = max(worst, wrong(n+i, size)/largestY)
		}
	}
	for j, g := range it.G {
		if math.Abs(d[j]) <= worst*floor*s.factor*s.unit[j] {
			continue
		}
		sum := math.Abs(g)
		rows, values := it.J.Column(j)
		for k, i := range rows {
			sum += math.Abs(values[k] * d[n+int(i)])
		}
		worst = max(worst, wrong(j, math.Abs(it.X[j]))/max(floor, sum/(s.factor*s.unit[j])))
	}
	return worst
}

// Infeasibility returns the largest violation of a row at a differentiated iterate, as Check measures it.
func (s *Space) Infeasibility(it *Iterate) float64 {
	return s.primalError(it, s.rowTerms(it))
}
