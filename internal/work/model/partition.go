package model

import (
	"math"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/lu"
)

// NewBasis returns a basis of slacks for p, whose factorizations the monitor can interrupt.
func (p *Model) NewBasis(productForm bool, monitor *Monitor) *basis.Basis {
	return basis.New((*lu.Matrix)(p.A), lu.Options{ProductForm: productForm, Interrupt: monitor.Halted})
}

// Clip returns the value within variable j's bounds that is nearest to x.
func (p *Model) Clip(j int, x float64) float64 {
	return max(p.Lower[j], min(p.Upper[j], x))
}

// StateAt returns the state of variable j, outside the basis, when its value is x.
func (p *Model) StateAt(j int, x float64) basis.State {
	switch {
	case x <= p.Lower[j]:
		return basis.AtLower
	case x >= p.Upper[j]:
		return basis.AtUpper
	}
	return basis.Superbasic
}

// Place makes the states and values outside the basis agree with p's bounds. A
// variable on a bound takes that bound's value; any other is clipped.
func (p *Model) Place(x []float64, states []basis.State) {
	// The table saves a branch on the state, which would be hard to predict.
	values := [4][]float64{basis.AtLower: p.Lower, basis.AtUpper: p.Upper, basis.Superbasic: x, basis.Basic: x}
	for j, s := range states {
		if v := values[s&3][j]; s != basis.Superbasic && isFinite(v) {
			x[j] = v
		} else if s != basis.Basic {
			x[j] = p.Clip(j, x[j])
			states[j] = p.StateAt(j, x[j])
		}
	}
}

// Origin returns the point nearest to start, or to zero if that is nil, within
// the bounds of the columns, with the slacks basic.
func (p *Model) Origin(start []float64) *Solution {
	m, n := p.Size()
	sol := &Solution{X: make([]float64, n+m), State: make([]basis.State, n+m)}
	copy(sol.X[:n], start)
	for j := range n {
		sol.X[j] = p.Clip(j, sol.X[j])
		sol.State[j] = p.StateAt(j, sol.X[j])
	}
	for j := n; j < n+m; j++ {
		sol.State[j] = basis.Basic
	}
	p.SetActivities(sol.X)
	return sol
}

// Violation returns the largest distance of a variable from its bounds.
func (p *Model) Violation(x []float64) float64 {
	worst := 0.0
	for j, v := range x {
		worst = max(worst, p.Lower[j]-v, v-p.Upper[j])
	}
	return worst
}

// Extend raises each extent to the magnitude of its variable, but not above 1.
func Extend(extent, x []float64) {
	for j, old := range extent {
		if size := math.Abs(x[j]); size > old && old < 1 {
			extent[j] = min(1, size)
		}
	}
}
