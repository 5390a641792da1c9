package survey

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/method/feasible"
)

// Onset is how F behaves at the start of a move off the active rows.
type Onset uint8

// The onsets. After any but the first, the reduced costs at the site prove nothing.
const (
	Smooth   Onset = iota
	Jump           // the slope changes at once, as at a kink or a guard's switch
	Singular       // F is undefined, or its slope has no limit, as that of a root or of s·log s
)

// Onset looks at the gradient or, if there is none, at values. These show no jump.
func (o Inside) Onset() Onset {
	if o.objective.HasGradient() {
		return o.onsetOfSlopes()
	}
	if o.valuesBend() {
		return Singular
	}
	return Smooth
}

// onsetOfSlopes compares the changes of the gradient over successive moves. They are all alike
// if F is smooth, and they end at a kink. At a power or a logarithm they fade slowly.
func (o Inside) onsetOfSlopes() Onset {
	const noticeable, abrupt, leastFading, mostFading = 1e-5, 1.5, 1.1, 10
	x, g, previous := slices.Clone(o.X), make([]float64, len(o.curved)), make([]float64, len(o.curved))
	next := func() (change float64) {
		g, previous = previous, g
		f := o.objective.Eval(g, x)
		dense.Axpy(1, o.move, x)
		if math.IsNaN(f) {
			return f
		}
		return floats.Distance(g, previous, math.Inf(1))
	}
	size, first := next(), next()
	if math.IsNaN(size) && !math.IsNaN(first) {
		return Singular
	}
	if !(first > noticeable*size) {
		return Smooth
	}
	second, third := next(), next()
	switch {
	case !(first > abrupt*max(second, third)):
		return Smooth
	case second > noticeable*dense.NormInf(g) && second > leastFading*third && second < mostFading*third:
		return Singular
	}
	return Jump
}

// valuesBend reports whether F is undefined at the site, or changes over three moves as a
// root does: markedly less over the second than over the first, and not as a parabola would.
func (o Inside) valuesBend() bool {
	const noise, marked, unlikeParabola = 1e-10, 0.1, 0.6
	l := line{Direction: feasible.Sparse(o.move)}
	first := o.sampler.Value(o.objective, o.X, 1, l.Index, l.Value)
	if math.IsNaN(o.f) {
		return !math.IsNaN(first)
	}
	if first -= o.f; !(math.Abs(first) > noise*math.Abs(o.f)) {
		return false
	}
	second := o.change(&l, 2)/first - 1 // as a share of the first, and so is the third
	if !(second > 0 && 1-second > marked) {
		return false
	}
	third := o.change(&l, 3)/first - 1 - second
	return third > 0 && math.Abs(second-third) < unlikeParabola*(1-second)
}

// beginsAsRoot is valuesBend for a line into the interior.
func (s *Site) beginsAsRoot(l *line) bool {
	move := make([]float64, len(s.X))
	for k, j := range l.Index {
		move[j] = l.Value[k]
	}
	dense.Scale(insideStep/s.relativeLength(move), move)
	return Inside{s, move}.valuesBend()
}

// OpenRows keeps F a hair inside the rows from now on, and reports whether they have an inside.
func (s *Site) OpenRows() bool {
	var interior *feasible.Interior
	// The farther the bounds that a direction heeds, the more room it has.
	for _, distance := range []float64{1e-2, 1e-5, insideStep} {
		if interior = s.Interior(distance); interior == nil || len(interior.Stuck) == 0 {
			break
		}
	}
	if interior == nil || dense.NormInf(interior.Inward) == 0 {
		return false
	}
	depth := min(1/s.relativeLength(interior.Inward), s.Room(feasible.Sparse(interior.Inward), 1)/2)
	if depth == 0 {
		return false
	}
	anchor := slices.Clone(s.X)
	dense.Axpy(depth, interior.Inward, anchor)
	s.Model.F.OpenRows(anchor, depth)
	return true
}

// Settle puts the site exactly on its active rows and bounds, if that lowers the true objective
// by more than the given share, and reports whether it did. A root makes much of the least distance.
func (s *Site) Settle(share float64) bool {
	const rounding = 1e-14
	x := slices.Clone(s.X)
	s.Place()
	s.Model.Place(x, slices.Clone(s.Basis.States()))
	s.Basis.Refine(x)
	if s.Model.Violation(x) > max(rounding, s.Model.Violation(s.X)) {
		return false
	}
	before, _ := s.objective.Land(slices.Clone(s.X))
	after, _ := s.objective.Land(slices.Clone(x))
	if !(before-after > share*math.Abs(before-s.Model.Constant)) {
		return false
	}
	copy(s.X, x)
	copy(s.states, s.Basis.States())
	s.f = s.objective.Eval(nil, x)
	return true
}
