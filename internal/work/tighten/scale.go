package tighten

import "github.com/rgsolve/rgsolve/internal/work/mip"

// Scaled is a problem in other units.
type Scaled struct {
	Problem   *mip.Problem
	Unit      []float64 // the given x[j] is Unit[j] times Problem's
	Objective float64   // Problem's objective, with its Constant, is Objective times the given one
}

// Scale returns p in balanced units.
func Scale(p *mip.Problem) *Scaled {
	unit := make([]float64, len(p.Cost))
	for j := range unit {
		unit[j] = 1
	}
	return &Scaled{p, unit, 1}
}
