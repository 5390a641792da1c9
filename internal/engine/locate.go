package engine

import (
	"cmp"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// Locate returns the point of a method that is now reporting, by the given model's columns
// and within its bounds, or nil if it has none. It changes nothing that the solve depends on.
func (e *Engine) Locate(iterate model.Iterate) []float64 {
	x := e.locate(iterate)
	if x == nil {
		return nil
	}
	if e.simplified != nil {
		x = e.simplified.Columns(x)
	}
	return slices.Clip(x[:cmp.Or(e.givenColumns, len(x))])
}

func (e *Engine) locate(iterate model.Iterate) []float64 {
	if e.rowSpace != nil {
		return e.unshifted(e.rowSpace.Original(iterate.Columns(nil)))
	}
	f := e.underWay
	if f == nil {
		return nil
	}
	scaled := e.space.Model
	own := iterate.Columns(scaled)
	if own == nil {
		return nil
	}
	x := make([]float64, len(scaled.Lower))
	copy(x, own[:len(scaled.Cost)])
	scaled.SetActivities(x)
	x = e.space.Scaling().Original(x)
	if f.reduction != nil {
		x = f.reduction.Restore(&model.Solution{X: x, State: slices.Repeat([]basis.State{basis.Superbasic}, len(x))}).X
	}
	if f.units != nil {
		x = f.units.Original(x)
	}
	x = e.unshifted(slices.Clip(x[:len(f.given.Cost)]))
	for j := range x {
		x[j] = f.given.Clip(j, x[j])
	}
	return x
}

func (e *Engine) unshifted(x []float64) []float64 {
	if e.shift != nil {
		e.shift.Undo(x)
	}
	return x
}
