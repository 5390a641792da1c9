package major

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/work/curvature"
	"github.com/rgsolve/rgsolve/internal/work/projection"
	"github.com/rgsolve/rgsolve/superbasic"
)

const (
	// Each step has cost a value for every superbasic, beside which the work on many is nothing.
	// As many are remembered as have room in memoryEntries numbers, between these counts.
	memoryEntries, leastMemory, mostMemory = 1_000_000, 40, 500
	// A step is used if faceShare of its curvature lies on the face. It is empirical.
	faceShare = 0.1
	// flatShare of the typical curvature is the least that the metric lends a variable.
	flatShare = 1e-4
)

// limited takes limited-memory BFGS steps where a dense kernel would be too large. Slopes
// are dear, so a step projects on the constraints, and changes any number of bounds at once.
// The projected gradient picks the face, as in Byrd, Lu, Nocedal and Zhu, "A limited memory
// algorithm for bound constrained optimization". Vectors run over all variables.
type limited struct {
	*solver
	dual *projection.Dual

	pairs    []pair             // the oldest first
	matrix   superbasic.LBFGS   // of the pairs, on the present face
	diagonal curvature.Diagonal // whose inverse is the metric
	length   float64            // the multiple of the metric that the pairs correct

	// x and reduced are the last point and its slopes, which are NaN where unpriced.
	x, reduced []float64

	slopes            []float64 // the reduced gradient at the point
	trial, best, step []float64 // scratch
}

// pair is a step and the change of the reduced gradient along it.
type pair struct{ step, change []float64 }

func newLimited(s *solver, dual *projection.Dual) *limited {
	vector := func() []float64 { return make([]float64, len(s.X)) }
	dual.SetMetric(slices.Repeat([]float64{1}, len(s.objective.cost)))
	l := &limited{solver: s, dual: dual, slopes: vector(), trial: vector(), best: vector(), step: vector()}
	l.matrix.Memory = max(leastMemory, min(mostMemory, memoryEntries/len(s.X)))
	l.diagonal.Adopt(s.original)
	return l
}

// forget drops the curvature that has been learnt.
func (l *limited) forget() { l.pairs, l.x = l.pairs[:0], nil }

// advance takes a step from the point that has just been priced, where the objective is f.
func (l *limited) advance(f float64) {
	if !l.findFace() {
		return
	}
	if l.x != nil {
		l.learn()
		l.fitMetric()
		if !l.findFace() {
			return
		}
	}
	l.remember()
	l.bend()
	if !l.search(f) && len(l.pairs) > 0 {
		l.pairs = l.pairs[:0]
		l.dual.SetGradient(l.prices.d)
		l.search(f)
	}
}

// isPriced reports whether variable j has a reduced cost at this point.
func (l *limited) isPriced(j int) bool {
	state := l.Basis.States()[j]
	return l.prices.complete || state == basis.Basic || state == basis.Superbasic
}

// findFace projects the gradient, and sets the slopes to the reduced gradient of that projection.
func (l *limited) findFace() bool {
	l.dual.SetPoint(l.X)
	for j := range l.X {
		if !l.isPriced(j) || l.Fixed(j) {
			l.dual.Hold(j)
		}
	}
	if l.length == 0 {
		l.length = 1 / dense.NormInf(l.prices.d)
	}
	l.dual.Length = l.length
	l.dual.SetGradient(l.prices.d)
	if !l.dual.Solve() {
		l.length /= 100
		return false
	}
	l.dual.Factor(nil)
	copy(l.slopes, l.dual.Reduced)
	return true
}

// remember keeps the point and its slopes for the next pair.
func (l *limited) remember() {
	l.x, l.reduced = slices.Clone(l.X), slices.Clone(l.slopes)
	for j := range l.reduced {
		if !l.isPriced(j) {
			l.reduced[j] = math.NaN()
		}
	}
}

// learn makes a pair of the step that has led here. A slope that is unknown at either end counts as unchanged.
func (l *limited) learn() {
	last := pair{l.x, l.reduced}
	l.x, l.reduced = nil, nil
	for j, slope := range l.slopes {
		last.step[j], last.change[j] = l.X[j]-last.step[j], slope-last.change[j]
		if math.IsNaN(last.change[j]) || !l.isPriced(j) {
			last.change[j] = 0
		}
	}
	l.diagonal.Learn(last.step, last.change)
	if len(l.pairs) == l.matrix.Memory {
		l.pairs = slices.Delete(l.pairs, 0, 1)
	}
	l.pairs = append(l.pairs, last)
}

// fitMetric makes the metric the inverse of the variables' own curvatures. The units do not
// serve for that, since they are measured along edges, which move the basics too.
func (l *limited) fitMetric() {
	weights, typical := l.step[:len(l.objective.cost)], l.diagonal.Typical
	for j := range weights {
		weights[j] = typical / max(l.diagonal.Values[j], flatShare*typical)
	}
	l.dual.SetMetric(weights)
}

// fitPairs makes the matrix from the pairs' parts on the face, and fits the length to the latest.
func (l *limited) fitPairs() {
	l.matrix.Reset()
	var latest *pair
	curvature := 0.0
	for k, p := range l.pairs {
		step := l.onFace(p.step)
		whole, part := dense.Dot(p.step, p.change), dense.Dot(step, p.change)
		if part > faceShare*whole && whole > 0 && l.matrix.Update(step, p.change) {
			latest, curvature = &l.pairs[k], part
		}
	}
	if latest != nil {
		copy(l.trial, latest.change)
		l.dual.OnFace(l.trial)
		l.length = curvature / dense.Dot(l.trial, latest.change)
	}
}

// onFace returns the move on the face that is nearest to the step. It holds until the next call.
func (l *limited) onFace(step []float64) []float64 {
	leaves := false
	for j, move := range step {
		l.step[j] = move / l.dual.Metric[j]
		leaves = leaves || move != 0 && l.dual.Face[j] == 0
	}
	if !leaves {
		return step
	}
	l.dual.OnFace(l.step)
	return l.step
}

// bend changes the gradient so that its projection, on the face, is the quasi-Newton step.
func (l *limited) bend() {
	l.fitPairs()
	quasiNewton, plain := l.step, l.trial
	copy(plain, l.slopes)
	l.dual.OnFace(plain)
	for j, weight := range l.dual.Metric {
		quasiNewton[j] = plain[j] / weight
	}
	l.matrix.Solve(quasiNewton, func(g []float64) {
		l.dual.OnFace(g)
		dense.Scale(l.length, g)
	})
	for j, weight := range l.dual.Metric {
		l.step[j] = l.prices.d[j] + (quasiNewton[j]/l.length-plain[j])/weight
	}
	l.dual.SetGradient(l.step)
}

// search moves the point to near the minimum along the arc of projections, and reports
// whether it has fallen. Values are cheap beside slopes, so it takes several.
func (l *limited) search(f float64) bool {
	const maxTrials, sufficient, closeEnough = 20, 1e-4, 0.05
	least := f
	l.dual.Length = l.length
	for range maxTrials {
		predicted, value := l.tryLength()
		gained := (value - f) / predicted
		if gained > sufficient && value < least {
			least = value
			copy(l.best, l.trial)
		} else if least < f || l.monitor.Halted() {
			break
		}
		factor := 0.25
		if !math.IsNaN(gained) { // the minimum of the parabola
			factor = max(0.1, 1/(2*max(0.05, 1-gained)))
		}
		if least < f && math.Abs(factor-1) < closeEnough {
			break
		}
		l.dual.Length *= factor
	}
	if least == f {
		return false
	}
	copy(l.X, l.best)
	if len(l.pairs) == 0 {
		l.length = l.dual.Length
	}
	return true
}

// tryLength returns the change that the slopes predict for the projection of the present
// length, and the objective there. That is NaN if it is undefined, or no fall is predicted.
func (l *limited) tryLength() (predicted, value float64) {
	if !l.dual.Solve() {
		return 0, math.NaN()
	}
	if predicted = dense.Dot(l.slopes, l.dual.Move); !(predicted < 0) {
		return 0, math.NaN()
	}
	l.dual.Locate(l.trial, l.X, 1)
	return predicted, l.objective.total(l.trial)
}
