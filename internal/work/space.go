// Package work holds the workspace, on which all methods operate: a scaled model
// with a point, a basis and its factors, and what has been learnt about them. Its
// subpackages have the model, the presolve, the scaling and the final check.
package work

import (
	"log/slog"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/work/check"
	"github.com/rgsolve/rgsolve/internal/work/curvature"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/internal/work/scale"
)

// Source says where the point of a workspace comes from.
type Source uint8

// The sources.
const (
	Origin   Source = iota // nowhere: it is the point within the bounds that is nearest to 0
	Start                  // the user, without a partition
	Resumed                // an earlier run, with its partition
	Interior               // the crossover from interior-point steps, so it is close to the end
	// InteriorConvex is Interior where those steps found the model convex on the point's face.
	InteriorConvex
)

// IsCold reports whether no method has worked on the point yet.
func (s Source) IsCold() bool { return s == Origin || s == Start }

// Space is a workspace. It outlives a solve, and keeps what still holds for the next
// model. All its exported numbers are in scaled units. The zero value is empty.
type Space struct {
	Model      *model.Model
	Objective  *model.Objective
	Basis      *basis.Basis
	Equations  curvature.Equations
	Learnt     curvature.Learnt // for as long as the scaled matrix is the same
	Tolerances model.Tolerances
	Monitor    *model.Monitor

	Point  *model.Solution
	Source Source
	// Start is the user's point by column, as it was before it was clipped, or nil.
	Start []float64

	// First is the first feasible point of this solve, once there is one. Extent holds
	// the largest magnitude that each variable has had since, up to its unit.
	First, Extent []float64

	// EdgeWeights holds, by variable, the squared norm of its row of B⁻¹ when the dual simplex
	// method last had it in the basis, or 0. It is empty if that method has not run.
	EdgeWeights []float64

	given       *model.Model
	scaling     *scale.Scaling
	unbalanced  bool // a limit has cut the scaling short, so it is not to be kept
	productForm bool

	checker check.Checker
	checked []float64
}

// Load makes p the model. The scaling, the factors and the edge weights stay as far as
// its matrix is the last one's, or an edit of that. Begin or Resume must follow.
func (w *Space) Load(p *model.Model, productForm bool, monitor *model.Monitor) {
	same := w.given != nil && !w.unbalanced && w.productForm == productForm && w.Monitor == monitor && w.follow(p)
	w.given, w.productForm, w.Monitor = p, productForm, monitor
	if !same {
		w.scaleAfresh()
	}
	w.applyScaling()
	w.First, w.Extent = nil, reuse.Zeroed(w.Extent, len(p.Lower))
}

// leastPolledScaling is the nonzeros from which balancing a matrix can take ten milliseconds.
const leastPolledScaling = 1 << 16

func (w *Space) scaleAfresh() {
	w.Basis, w.unbalanced = nil, false
	w.scaling = scale.NewUntil(w.given, func() bool {
		w.unbalanced = w.given.A.Nonzeros() >= leastPolledScaling && w.Monitor.Halted()
		return w.unbalanced
	})
}

func (w *Space) applyScaling() {
	old := w.Model
	w.Model = w.scaling.Apply(w.given)
	w.Monitor.Factor = w.scaling.Objective()
	if w.Model.F != nil {
		w.Model.F.FitHair()
	}
	w.fitBasis(old)
	w.Objective = model.NewObjective(w.Model, w.Monitor)
	w.Equations.Attach(w.Model.A, w.Objective, w.Monitor)
}

// FitPattern fits the pattern of an estimated Hessian to F at the feasible point x. It
// reports whether the estimate is still of use: sparse, and with factors that are not too large.
func (w *Space) FitPattern(x []float64) bool {
	switch w.Objective.FitPattern(x) {
	case model.NoPattern:
		return w.Monitor.Halted()
	case model.NewPattern:
		w.Monitor.Log("the Hessian's pattern has been found", slog.Int("entries", len(w.Model.F.HessianRows)), slog.Int("colours", w.Model.F.Colours()))
		return w.Equations.Exact() != nil || w.Monitor.Halted()
	}
	return true
}

// Given returns the model that was loaded, before scaling.
func (w *Space) Given() *model.Model { return w.given }

// Scaling returns the relation of the given model to the scaled one.
func (w *Space) Scaling() *scale.Scaling { return w.scaling }

// ProductForm reports whether bases are to be updated in product form.
func (w *Space) ProductForm() bool { return w.productForm }

// Begin takes the point from start, which is by column in the given model's units, or nil.
func (w *Space) Begin(start []float64) {
	w.Source, w.Start = Origin, w.scaling.Point(start)
	if start != nil {
		w.Source = Start
	}
	w.Point = w.Model.Origin(w.Start)
}

// Resume takes the point and the partition from sol, which is in the given model's units.
func (w *Space) Resume(sol *model.Solution) {
	w.Source, w.Start = Resumed, nil
	w.Point = &model.Solution{X: w.scaling.Point(sol.X), State: slices.Clone(sol.State)}
}

// Take returns the point in the given model's units, and leaves the workspace without one.
func (w *Space) Take() *model.Solution {
	sol := w.Point
	w.Point = nil
	w.scaling.Undo(sol)
	return sol
}

// Rescale changes to another scaling of the given model, and resumes from the same point.
func (w *Space) Rescale(scaling *scale.Scaling) {
	sol, old := w.Take(), w.scaling
	w.scaling, w.Basis = scaling, nil
	w.applyScaling()
	w.First, w.Extent = scaling.Point(old.Original(w.First)), scaling.Point(old.Original(w.Extent))
	w.Resume(sol)
}

// Auxiliary returns a workspace for another objective on the same scaled constraints,
// at the point nearest to start within the bounds. It shares the basis.
func (w *Space) Auxiliary(p *model.Model, start []float64) *Space {
	a := &Space{
		Model: p, Objective: model.NewObjective(p, w.Monitor), Basis: w.Basis, Tolerances: w.Tolerances, Monitor: w.Monitor,
		Point: p.Origin(start), Extent: make([]float64, len(p.Lower)), scaling: w.scaling, productForm: w.productForm,
	}
	a.Equations.Attach(p.A, a.Objective, w.Monitor)
	return a
}
