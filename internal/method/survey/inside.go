package survey

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/method/feasible"
	"github.com/rgsolve/rgsolve/internal/work"
)

// insideStep is the relative length of a move off the active bounds. It is far above their
// rounding errors, and far below the feasibility tolerance, so it needs no ratio test.
const insideStep = 1e-9

// Inside is a very short move off bounds that are active at a site. The edge of F's
// domain may lie there, as that of log(b − aᵀx) lies on a row's bound.
type Inside struct {
	*Site
	move []float64
}

// OffRows returns the move off the inequality rows at the workspace's point, or false if none is active.
func OffRows(w *work.Space) (Inside, bool) { return offBounds(w, nil) }

// OffBounds is OffRows with the bounds of F's variables too.
func OffBounds(w *work.Space) (Inside, bool) { return offBounds(w, w.Model.F.Columns) }

func offBounds(w *work.Space, columns []int32) (Inside, bool) {
	p := w.Model
	var active []int32
	var steps []float64
	include := func(j int32) {
		x := w.Point.X[j]
		size, below, above := max(1, math.Abs(x)), x-p.Lower[j], p.Upper[j]-x
		if p.Lower[j] < p.Upper[j] && min(below, above) <= insideStep*size {
			active, steps = append(active, j), append(steps, math.Copysign(size, above-below))
		}
	}
	for _, j := range columns {
		include(j)
	}
	for j := len(p.Cost); j < len(p.Lower); j++ {
		include(int32(j))
	}
	if active == nil {
		return Inside{}, false
	}
	o := Inside{Site: At(w)}
	if o.monitor.Halted() {
		return o, false
	}
	o.move = o.leaving(active, steps)
	length := 0.0
	for j, rate := range o.move {
		length = max(length, math.Abs(rate)/max(1, math.Abs(o.X[j])))
	}
	dense.Scale(insideStep/length, o.move)
	return o, length > 0
}

// leaving returns a move by the given steps of the variables, and overwrites both. Basic
// ones take a linear program, and in a large model they are left out.
func (s *Site) leaving(variables []int32, steps []float64) []float64 {
	const fewVariables = 100
	kept := 0
	for k, j := range variables {
		if s.Basis.States()[j] != basis.Basic {
			variables[kept], steps[kept] = j, steps[k]
			kept++
		}
	}
	if kept < len(variables) && len(s.X) <= fewVariables {
		if interior := s.Interior(insideStep); interior != nil {
			return interior.Inward
		}
	}
	move := make([]float64, len(s.X))
	s.Basis.MulZ(move, variables[:kept], steps[:kept])
	return move
}

// LeavePole reports whether rounding has carried the site across a pole on a bound,
// where 1/(b − aᵀx) is hugely negative. If so it moves well inside.
func (o Inside) LeavePole() bool {
	if !o.objective.ExcludeBeyondPole(o.X, o.move) {
		return false
	}
	l := o.newLine(feasible.Sparse(o.move).Scaled(1 / insideStep))
	if l.ahead == 0 {
		l = o.inward()
	}
	// The shortest of these steps is the move itself, at which F is defined.
	for t := min(1, l.ahead/2); t > insideStep; t /= narrowing {
		if change := o.change(&l, t); !math.IsNaN(change) {
			o.moveBy(&l, t, change)
			return true
		}
	}
	dense.Axpy(1, o.move, o.X)
	return true
}

// SlopesJump reports whether the gradient changes abruptly over the move, as at a
// guard's switch or a root's zero. The reduced costs at the site then prove nothing.
func (o Inside) SlopesJump() bool {
	// It must change by a noticeable share of its size, and by more than over the next such move.
	const noticeable, abrupt = 1e-5, 1.5
	x := slices.Clone(o.X)
	next := func() []float64 {
		g := make([]float64, len(o.curved))
		if math.IsNaN(o.objective.Eval(g, x)) {
			g[0] = math.NaN()
		}
		dense.Axpy(1, o.move, x)
		return g
	}
	distance := func(g, h []float64) float64 {
		dense.Axpy(-1, h, g)
		return dense.NormInf(g)
	}
	own, inside := next(), next()
	size := dense.NormInf(own)
	change := distance(own, inside)
	return change > noticeable*size && change > abrupt*distance(next(), inside)
}
