package survey

import (
	"math"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/method/feasible"
	"github.com/rgsolve/rgsolve/internal/work"
)

// insideStep is the relative length of a move off the active bounds. It is far above their
// rounding errors, and far below the feasibility tolerance, so a bound in its way does no harm.
const insideStep = 1e-9

// movesInside is the most such moves that are made in a row.
const movesInside = 4

// Inside is a very short move off bounds that are active at a site. The edge of F's
// domain may lie there, as that of log(b − aᵀx) lies on a row's bound.
type Inside struct {
	*Site
	move []float64
}

// OffRows returns the move off all that is active at the workspace's point but the bounds of
// F's own arguments, or false if nothing is. A row may have become a bound in the presolve,
// or have a column for its slack.
func OffRows(w *work.Space) (Inside, bool) {
	f, own := w.Model.F, make([]bool, len(w.Point.X))
	for j := range w.Model.Cost {
		rows, _ := w.Model.A.Column(j)
		own[j] = len(rows) == 0
	}
	for k, j := range f.Columns {
		own[j] = f.Clearance(k, w.Point.X) <= insideStep*max(1, math.Abs(w.Point.X[j]))
	}
	return offBounds(w, nil, func(j int) bool { return !own[j] })
}

// OffBounds returns the move off the inequality rows and the bounds of F's variables, or false if none is active.
func OffBounds(w *work.Space) (Inside, bool) {
	return offBounds(w, w.Model.F.Columns, func(j int) bool { return j >= len(w.Model.Cost) })
}

// offBounds moves the listed columns, and the variables that it also chooses, off their active bounds.
func offBounds(w *work.Space, columns []int32, also func(j int) bool) (Inside, bool) {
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
	for j := range p.Lower {
		if also(j) {
			include(int32(j))
		}
	}
	if active == nil {
		return Inside{}, false
	}
	o := Inside{Site: At(w)}
	if o.monitor.Halted() {
		return o, false
	}
	o.move = o.leaving(active, steps)
	if dense.NormInf(o.move) == 0 {
		return o, false
	}
	dense.Scale(o.shortStep(o.move, active), o.move)
	return o, true
}

// shortStep returns the step along move that changes each active variable by insideStep
// of its size, as far as the others can follow. In uneven units they change by far more.
func (s *Site) shortStep(move []float64, active []int32) float64 {
	const unevenness = 1e3
	fastest := s.relativeLength(move)
	slowest := fastest
	for _, j := range active {
		if move[j] != 0 {
			slowest = min(slowest, math.Abs(move[j])/max(1, math.Abs(s.X[j])))
		}
	}
	step := min(insideStep/max(slowest, fastest/unevenness), s.Room(feasible.Sparse(move), 1)/movesInside)
	return max(step, insideStep/fastest)
}

// relativeLength returns the largest share of its size by which a move changes a variable.
func (s *Site) relativeLength(move []float64) (length float64) {
	for j, rate := range move {
		length = max(length, math.Abs(rate)/max(1, math.Abs(s.X[j])))
	}
	return length
}

// leaving returns a move by the given steps of the variables. Where basic ones are among
// them or in the way, that takes a linear program, and in a large model they are ignored.
func (s *Site) leaving(variables []int32, steps []float64) []float64 {
	const fewVariables = 100
	outside, rates := make([]int32, 0, len(variables)), make([]float64, 0, len(variables))
	for k, j := range variables {
		if s.Basis.States()[j] != basis.Basic {
			outside, rates = append(outside, j), append(rates, steps[k])
		}
	}
	move := make([]float64, len(s.X))
	s.Basis.MulZ(move, outside, rates)
	if len(s.X) > fewVariables {
		return move
	}
	const reach = movesInside * insideStep
	if len(outside) < len(variables) || s.Room(feasible.Sparse(move), 1)*s.relativeLength(move) < reach {
		if interior := s.Interior(reach); interior != nil {
			return interior.Inward
		}
	}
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
