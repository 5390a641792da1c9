package sqp

import (
	"math"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/work/nlp"
)

// edges knows the variables on whose bounds a function may have no value or no slope, as √x at 0.
// Those only approach their bounds.
type edges struct {
	problem *nlp.Problem
	open    []bool // by column
}

const (
	// approachShare is the part of the way to an open bound that one step may go.
	approachShare = 0.99
	// The distance that is kept from an open bound, at least and relative to the bound.
	hair, relativeHair = 1e-18, 1e-15
)

func (e *edges) reset(p *nlp.Problem) {
	e.problem, e.open = p, reuse.Zeroed(e.open, len(p.Curved))
}

// room returns the least and the greatest step of column j from x.
func (e *edges) room(j int, x float64) (down, up float64) {
	down, up = e.problem.Lower[j]-x, e.problem.Upper[j]-x
	if !e.open[j] {
		return down, up
	}
	gap := max(hair, relativeHair*math.Abs(x))
	return min(0, approachShare*down+gap), max(0, approachShare*up-gap)
}

// place sets x to a share of the step from origin. A whole step ends exactly on the bounds that it meets.
func (e *edges) place(x, origin []float64, s *step, share float64) {
	for j, p := range s.p {
		switch exact := share == 1 && !e.open[j]; {
		case exact && s.state[j] == basis.AtLower:
			x[j] = e.problem.Lower[j]
		case exact && s.state[j] == basis.AtUpper:
			x[j] = e.problem.Upper[j]
		default:
			down, up := e.room(j, origin[j])
			x[j] = e.problem.Clip(j, origin[j]+max(down, min(up, share*p)))
		}
	}
}

// blame takes in that the functions are undefined at x, which a step from origin has led to.
// It opens the curved columns that have arrived on a bound, and reports whether there are any.
func (e *edges) blame(x, origin []float64) (found bool) {
	for j, curved := range e.problem.Curved {
		if curved && !e.open[j] && x[j] != origin[j] && (x[j] == e.problem.Lower[j] || x[j] == e.problem.Upper[j]) {
			e.open[j], found = true, true
		}
	}
	return found
}
