package outer

import "math"

const (
	// steepest is the largest slope of a tangent that no LP point has asked for. Beyond
	// it the epigraph's coefficient in the scaled cut is near the LP's tolerances.
	steepest = 1e5
	// steep is the slope from which a tangent of several columns is worth a search for a deeper one. It is empirical.
	steep = 30
	// deeper is the factor by which another cut must be deeper to replace the tangent
	// at the LP point, which has the merit of being exact there. It is empirical.
	deeper = 1.5
)

// shares are the parts of the way to the centre at which tangents are tried.
var shares = [...]float64{1e-8, 1e-6, 1e-5, 1e-4, 1e-3, 0.01, 0.03, 0.1, 0.25, 0.5, 0.75, 1}

// deepest leaves in s.best a minorant that x violates much, and reports whether it
// found one that is finite. The point is that of the term's box nearest to x.
func (s *Separator) deepest(t *term, x, point []float64) bool {
	found := s.support(t, &s.best, point)
	depth := math.Inf(-1)
	if found {
		depth = deeper * s.best.depth(t, x)
	}
	try := func(p []float64) {
		if s.support(t, &s.trial, p) && s.trial.depth(t, x) > depth {
			s.best, s.trial = s.trial, s.best
			found, depth = true, s.best.depth(t, x)
		}
	}
	if len(point) == 1 && (!found || s.best.steepness() > 1) {
		try(s.project(t, point[0], x[t.Epigraph]))
	}
	if !found || len(point) > 1 && s.best.steepness() > steep {
		for _, share := range shares {
			try(s.towardsCentre(t, point, share))
		}
	}
	return found
}

func (s *Separator) towardsCentre(t *term, point []float64, share float64) []float64 {
	probe := s.probe[:len(point)]
	for k, v := range point {
		probe[k] = v + share*(t.centre[k]-v)
	}
	return probe
}

// project returns roughly the p at which the epigraph of a term of one column is nearest to (x, level). The
// tangent there is the deepest cut. It bisects on the derivative of (p − x)² + max(F(p) − level, 0)², which is convex.
func (s *Separator) project(t *term, x, level float64) []float64 {
	// Both are shares of the distance from x: of the derivative, which bounds the error, and of the bracket.
	const accuracy, narrowest = 0.2, 1e-6
	const mostSteps = 60
	p, slope := s.probe[:1], s.spare.slope[:1]
	p[0] = t.centre[0]
	reach := math.Hypot(p[0]-x, max(s.value(t, nil, p)-level, 0)) // the distance of one point of the epigraph
	low, high := t.clip(0, x-reach), t.clip(0, x+reach)
	p[0] = x
	for range mostSteps {
		gap, distance := max(s.value(t, slope, p)-level, 0), math.Abs(p[0]-x)
		descent := x - p[0] - gap*slope[0]
		if !isFinite(descent) {
			descent = math.Copysign(math.Inf(1), t.centre[0]-p[0])
		} else if p[0] == x {
			low, high = max(low, x-gap), min(high, x+gap)
		}
		if descent > 0 {
			low = p[0]
		} else {
			high = p[0]
		}
		if math.Abs(descent) <= accuracy*distance || high-low <= narrowest*distance {
			break
		}
		p[0] = (low + high) / 2
	}
	return p
}

// moderate leaves in s.best the tangent at the point, or at one nearer the centre if that
// is too steep, and reports whether it is finite.
func (s *Separator) moderate(t *term, point []float64) bool {
	found := s.support(t, &s.best, point)
	for _, share := range shares {
		if found && s.best.steepness() <= steepest {
			break
		}
		found = s.support(t, &s.best, s.towardsCentre(t, point, share))
	}
	return found
}
