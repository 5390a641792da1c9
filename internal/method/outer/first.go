package outer

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/work/mip"
)

// First returns tangents at each term's centre and at a few points around it, which bound the first LP.
// Once halted, it leaves out the further terms.
func (s *Separator) First(halted func() bool) (cuts []*mip.Row) {
	for k := 0; k < len(s.terms) && !halted(); k++ {
		t, first := &s.terms[k], len(cuts)
		centre := slices.Clone(t.centre)
		for k, v := range centre {
			centre[k] = t.clip(k, v)
		}
		if s.moderate(t, centre) {
			cuts = s.appendIfNew(cuts, first, t)
		}
		for _, point := range s.around(t, centre) {
			if s.support(t, &s.best, point) && s.best.steepness() <= steepest {
				cuts = s.appendIfNew(cuts, first, t)
			}
		}
	}
	return cuts
}

// around returns points on both sides of the centre: along each axis, or with many columns along the diagonal.
func (s *Separator) around(t *term, centre []float64) (points [][]float64) {
	const fewColumns = 2
	for _, way := range [...]float64{-1, 1} {
		diagonal := make([]float64, len(centre))
		for k, v := range centre {
			diagonal[k] = t.stepFrom(k, v, way)
		}
		if len(centre) > fewColumns {
			points = append(points, diagonal)
			continue
		}
		for k, v := range diagonal {
			point := slices.Clone(centre)
			point[k] = v
			points = append(points, point)
		}
	}
	if p, ok := s.levelCrossing(t, centre); ok {
		points = append(points, p)
	}
	return points
}

// stepFrom moves column k up or down by its own size or by 1, but at most halfway to its bound.
func (t *term) stepFrom(k int, v, way float64) float64 {
	return (v + t.clip(k, v+2*way*max(1, math.Abs(v)))) / 2
}

// levelCrossing returns where a term of one column climbs to the upper bound of its epigraph, if that
// is well within its box. The tangent there holds the column to the values that the term allows.
func (s *Separator) levelCrossing(t *term, centre []float64) (point []float64, ok bool) {
	const steps, farthest, margin = 30, 1e6, 0.01 // the last is the share of the way that must be cut off
	level, slope := s.problem.Upper[t.Epigraph], s.spare.slope[:len(centre)]
	if len(centre) != 1 || !isFinite(level) || !(s.value(t, slope, centre) < level) {
		return nil, false
	}
	inside := centre[0]
	end := t.clip(0, inside+math.Copysign(farthest, slope[0]))
	point = []float64{end + margin*(inside-end)}
	if s.value(t, nil, point) <= level {
		return nil, false
	}
	for outside, step := point[0], 0; step < steps; step++ {
		if point[0] = (inside + outside) / 2; s.value(t, nil, point) <= level {
			inside = point[0]
		} else {
			outside = point[0]
		}
	}
	return point, true
}

// appendIfNew appends the cut of s.best, unless one from first on is nearly the same.
func (s *Separator) appendIfNew(cuts []*mip.Row, first int, t *term) []*mip.Row {
	const alike = 1e-3 // the relative difference of coefficients below which a second cut adds nothing
	if len(t.switches) > 0 {
		s.best.liftBy(t, &t.switches[0])
	}
	cut := s.cut(t, &s.best)
	isClose := func(a, b float64) bool { return math.Abs(a-b) <= alike*math.Abs(a) }
	isSame := func(r *mip.Row) bool {
		return slices.Equal(r.Index, cut.Index) && slices.EqualFunc(r.Value, cut.Value, isClose)
	}
	if slices.ContainsFunc(cuts[first:], isSame) {
		return cuts
	}
	return append(cuts, cut)
}
