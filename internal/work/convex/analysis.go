// Package convex proves that the continuous relaxation of a model is convex, and turns the
// proof into an extended formulation for outer approximation.
//
// A reader brings the tapes into a normal form: sums of atoms, with the ranges that interval
// arithmetic gives them. A proof rewrites such a sum as a sum of convex pieces, by composition
// rules and by factoring quadratics. The formulation gives each piece an epigraph column.
package convex

import (
	"slices"
	"sync"

	"github.com/rgsolve/rgsolve/internal/linalg/expr"
	"github.com/rgsolve/rgsolve/internal/work/mip"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// Source is a model in the user's units, with the expressions that its functions were compiled from.
type Source struct {
	*model.Model
	Objective *expr.Function // F without its Weight, or nil
	Rows      *expr.Vector   // G, or nil
}

// HasCallbacks reports whether evaluating F or G calls the user's code.
func (s Source) HasCallbacks() bool {
	return s.F != nil && (s.Objective == nil || s.Objective.HasCalls()) || s.G != nil && (s.Rows == nil || s.Rows.HasCalls())
}

// Analysis is what is known about the convexity of a model. Goroutines may share it.
type Analysis struct {
	assumed       bool
	convexRows    bool
	largestBlock  int
	diagonalShare float64
	formulation   func() *formulation // nil if there is none; it returns nil if halted
	halted        func() bool
}

// Analyse looks for a proof that the continuous relaxation is convex. If that is assumed, it still proves
// what it can, for the sake of the formulation. It never calls the user's code: with callbacks, or
// once halted, nothing is proved and there is no formulation. halted may be nil.
func Analyse(given Source, assumed bool, halted func() bool) *Analysis {
	a := &Analysis{assumed: assumed}
	if given.HasCallbacks() {
		return a
	}
	if halted == nil {
		halted = func() bool { return false }
	}
	a.halted = halted
	p := newProgram(given, assumed, halted)
	if halted() {
		return a
	}
	a.largestBlock = p.largestBlock()
	if c := p.certify(); c != nil {
		a.convexRows = !p.rewroteRow
		a.diagonalShare = min(c.diagonalTaken/float64(max(a.largestBlock, 1)), 1)
		a.formulation = sync.OnceValue(func() *formulation { return formulate(given.Model, c, halted) })
	}
	return a
}

// IsConvex reports whether the continuous relaxation is proved to be convex, or assumed to be: its
// objective is a convex function on a convex set, once rows that only define a variable of the
// objective are relaxed. The function of a row may be only quasiconvex, as in x·y ≥ 1.
func (a *Analysis) IsConvex() bool { return a.assumed || a.CanFormulate() }

// HasConvexRows reports whether the rows' own functions are proved or assumed to be convex, so
// that a local minimum of their violation is the least.
func (a *Analysis) HasConvexRows() bool { return a.assumed || a.convexRows }

// CanFormulate reports whether the model is convex, and Formulate and Lift may be called.
func (a *Analysis) CanFormulate() bool { return a.formulation != nil }

// LargestBlock returns the most columns that a block of a quadratic objective couples.
// It is 0 if the objective is not quadratic, or is a sum of squares of single columns.
func (a *Analysis) LargestBlock() int { return a.largestBlock }

// DiagonalShare returns roughly the share, from 0 to 1, of the diagonal of a quadratic objective's blocks that the
// formulation has as squares of binaries, or of columns that binaries switch off. The larger it is,
// the more the formulation's bound can exceed that of the continuous relaxation.
func (a *Analysis) DiagonalShare() float64 { return a.diagonalShare }

// Formulate returns the model with a linear objective and linear rows. The given columns and rows come
// first, in their units and order. It has the same points with whole integers, and its relaxation is at
// least as tight. Each term's Centre is taken from centre, a point by given column. It returns nil once halted.
func (a *Analysis) Formulate(centre []float64) *mip.Problem {
	f := a.formulation()
	if f == nil {
		return nil
	}
	p, lifted := f.problem, f.lift(f.clip(centre))
	p.Rows, p.Integer = slices.Clone(p.Rows), slices.Clone(p.Integer)
	p.Lower, p.Upper, p.Cost = slices.Clone(p.Lower), slices.Clone(p.Upper), slices.Clone(p.Cost)
	p.Terms = make([]mip.Term, len(f.terms))
	for k, t := range f.terms {
		if a.halted() {
			return nil
		}
		p.Terms[k] = t.centredAt(lifted, f.box)
	}
	return &p
}

// Lift extends a point by given column to one of the formulation, with each extra column at its defining value.
func (a *Analysis) Lift(x []float64) []float64 { return a.formulation().lift(x) }
