// Package tighten scales and presolves integer programs.
package tighten

import (
	"slices"

	"github.com/rgsolve/rgsolve/internal/work/mip"
)

// Options adjusts Reduce.
type Options struct {
	Probing int         // the work allowed for probing; 0 for none
	Halted  func() bool // unless nil, says when to stop
}

// Reduction is a presolved problem.
type Reduction struct {
	Problem      *mip.Problem // nil if Infeasible
	Infeasible   bool
	Columns      []int32 // the given problem's column for each of Problem's
	Implications mip.Implications
	Work         int
}

// Reduce presolves p.
func Reduce(p *mip.Problem, options Options) *Reduction {
	r := &Reduction{Problem: p}
	for j := range p.Cost {
		r.Columns = append(r.Columns, int32(j))
	}
	return r
}

// Restore returns the given problem's point for a point of Problem.
func (r *Reduction) Restore(x []float64) []float64 { return slices.Clone(x) }
