package minor

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve/internal/linalg/cone"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/difference"
)

const (
	// telling is the fall, in rounding errors of the objective, from which a search reveals the curvature.
	telling = 1e6
	// flattest is the least eigenvalue of a sampled Hessian, relative to its largest.
	flattest = 1e-8
	// pinpoint is the relative error in the step at which a search ends.
	pinpoint = 1e-5
)

// sample is the heart of ValuesOnly. It builds the Hessian on the face from line
// searches, makes that the metric, and takes the Newton step. It gives up when a
// search ends on a new constraint. It reports whether x has moved.
func (s *descent) sample() bool {
	before := s.f
	// The paper searches along an orthonormal basis. The columns of S are one at
	// first, and later nearly conjugate, so that the Hessian in them is well
	// conditioned. The newest comes first, lest the others undo the drop that made it.
	var z [][]float64
	for _, column := range slices.Backward(s.metric.columns) {
		z = append(z, s.span.Residual(column))
	}
	if hessian, gradient := s.sampleQuadratic(z); hessian != nil {
		s.fresh = len(z) + 1
		if d := s.metric.invert(z, hessian, gradient); dense.Norm2(d) > 0 {
			s.follow(d, s.searchAlong(d))
		}
	}
	return s.f < before
}

// sampleQuadratic moves x by a search along each vector of the basis Z, and
// returns ZᵀHZ and Zᵀg there, exact for a quadratic. It returns nil if the face
// has narrowed.
func (s *descent) sampleQuadratic(z [][]float64) (*mat.SymDense, []float64) {
	r := len(z)
	if r == 0 {
		return nil, nil
	}
	hessian, steps := mat.NewSymDense(r, nil), make([]float64, r)
	for i := range r {
		found := s.searchAlong(z[i])
		if !s.follow(z[i], found) || s.halted() {
			return nil, nil
		}
		steps[i] = found.step
		hessian.SetSym(i, i, found.curvature)
	}
	gradient := make([]float64, r)
	for i := range r {
		for j := i + 1; j < r; j++ {
			d := sum(1, z[i], 1, z[j])
			found := s.searchAlong(d)
			if found.blocker != none && !s.follow(d, found) || s.halted() {
				return nil, nil
			}
			// Where there was no room to measure, the directions count as conjugate.
			if entry := (found.curvature - hessian.At(i, i) - hessian.At(j, j)) / 2; finite(entry) {
				hessian.SetSym(i, j, entry)
				gradient[i] += entry * steps[j]
			}
		}
	}
	return hessian, gradient
}

// invert sets the metric to the inverse of a Hessian, given in the basis z, with
// its eigenvalues made positive, and returns its product with the gradient. Unknown
// diagonal entries are NaN.
func (s *metric) invert(z [][]float64, hessian *mat.SymDense, gradient []float64) []float64 {
	for i := range z {
		if !finite(hessian.At(i, i)) {
			hessian.SetSym(i, i, 1)
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(hessian, true) || dense.NormInf(eigen.RawValues()) == 0 {
		return nil
	}
	floor := flattest * dense.NormInf(eigen.RawValues())
	reduced := make([]float64, len(z))
	for i, value := range eigen.RawValues() {
		vector := scaled(1/math.Sqrt(max(math.Abs(value), floor)), mat.Col(nil, i, eigen.RawQ()))
		s.columns[i], reduced[i] = cone.Combine(s.n, z, vector), dense.Dot(vector, gradient)
	}
	s.learned = true
	return s.expand(reduced)
}

// finding is the outcome of an accurate search.
type finding struct {
	step, f   float64
	curvature float64 // NaN if there was no room to measure it
	blocker   int     // the constraint on which the search ended, or none
}

// follow moves to what a search along d found, and reports whether the face is as it was.
func (s *descent) follow(d []float64, found finding) bool {
	if found.step != 0 {
		s.moveAlong(found.step, d)
		s.f, s.drops = found.f, 0
	}
	return dense.NormInf(s.x) < infinity && (found.blocker == none || !s.block(found.blocker))
}

// segment is the feasible part of a line, with the constraints at its ends.
type segment struct {
	difference.Line
	behind, before int
}

func (s *descent) lineAlong(d []float64) segment {
	line := segment{Line: difference.Line{
		Value:  func(t float64) float64 { return s.valueAlong(s.x, t, d) },
		Origin: s.f, Unit: unit(s.x, d), Noise: s.roughness,
	}}
	line.Ahead, line.before = s.ratio(d, s.working, false)
	line.Back, line.behind = s.ratio(scaled(-1, d), s.working, false)
	horizon := 2 * infinity / dense.NormInf(d)
	line.Ahead, line.Back = min(line.Ahead, horizon), min(line.Back, horizon)
	return line
}

// searchAlong minimizes along d in both senses, without moving x.
func (s *descent) searchAlong(d []float64) finding {
	line := s.lineAlong(d)
	found := finding{f: s.f, curvature: math.NaN(), blocker: none}
	if line.Cramped() {
		return found
	}
	probe := line.Line
	local := probe.Parabola(line.Unit * max(probeStep, math.Pow(s.roughness/max(1, math.Abs(s.f)), 0.25)))
	found.curvature = local.Curvature
	noticeable := telling * max(epsilon, line.Error())

	sense, room, end := 1.0, line.Ahead, line.before
	if local.Slope > 0 {
		sense, room, end = -1, line.Back, line.behind
	}
	guess := line.Unit
	if local.Curvature > 0 {
		guess = min(guess, math.Abs(local.Slope)/local.Curvature)
	}
	if guess = min(guess, room); !(guess*math.Abs(local.Slope) > noticeable) {
		return found
	}
	downhill := difference.Line{Value: func(t float64) float64 { return line.Value(sense * t) }, Origin: s.f, Ahead: room}
	step, f := descend(downhill, guess, downhill.Value(guess))
	if s.f-f > noticeable {
		found = finding{sense * step, f, 2 * (s.f - f) / (step * step), none}
		if step == room {
			found.blocker = end
		}
	}
	return found
}

// sampled is a step with the objective there.
type sampled struct{ t, f float64 }

// descend returns a local minimum of the line on [0, Ahead], given its value f at
// the step t. It is never worse than the origin. Unlike search it finds the minimum
// itself, since the paper reads the curvature from the step and the fall.
func descend(line difference.Line, t, f float64) (step, value float64) {
	const growth = 3
	low, best, high := sampled{0, line.Origin}, sampled{t, f}, sampled{t, f}
	for trials := 0; !(best.f < line.Origin); trials++ {
		if trials == maxTrials/4 {
			return 0, line.Origin
		}
		high, best = best, sampled{best.t / growth, line.Value(best.t / growth)}
	}
	for high == best {
		if best.t == line.Ahead {
			return best.t, best.f
		}
		t := min(line.Ahead, growth*best.t)
		if high = (sampled{t, line.Value(t)}); high.f < best.f {
			low, best = best, high
		}
	}
	best = narrow(line, [3]sampled{low, best, high})
	return best.t, best.f
}

// narrow closes in on the minimum in a bracket, whose middle point is its lowest,
// by parabolas, and by golden sections when those leave it lopsided.
func narrow(line difference.Line, b [3]sampled) sampled {
	const golden, lopsided = 0.381966, 100
	for range maxTrials / 2 {
		left, right := b[1].t-b[0].t, b[2].t-b[1].t
		fallLeft, riseRight := (b[0].f-b[1].f)/left, (b[2].f-b[1].f)/right
		move := (fallLeft*right - riseRight*left) / (2 * (fallLeft + riseRight))
		switch {
		case math.Abs(move) <= pinpoint*b[1].t || left+right <= pinpoint*b[1].t:
			return b[1]
		case left > lopsided*right:
			move = -min(golden*left, math.Sqrt(left*right))
		case right > lopsided*left || math.IsNaN(move):
			move = min(golden*right, math.Sqrt(left*right))
		}
		next, side := sampled{b[1].t + move, line.Value(b[1].t + move)}, 2
		if move < 0 {
			side = 0
		}
		if next.f < b[1].f {
			b[2-side], b[1] = b[1], next
		} else {
			b[side] = next
		}
	}
	return b[1]
}
