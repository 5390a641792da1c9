package presolve

import (
	"math"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// Reduction is a reduced model with the way back to its original.
type Reduction struct {
	Model   *model.Model
	Columns []int32 // the original index of each column of Model

	original *model.Model
	kept     []int32 // the original index of each variable of Model
	lines    [][]entry
	steps    []step
	point    point // that unwind works on
}

// step undoes one reduction: it turns a point of the model after the reduction
// into one of the model before it. A basic optimal point stays one.
type step interface {
	undo(p *point)
}

// point is a solution in the original numbering. The value and reduced cost of a
// row are its activity and multiplier. A fixed variable may be in either bound state.
type point struct {
	x, d  []float64
	state []basis.State
	lines [][]entry // each as it was when its variable was removed

	// farkas says that d is a proof of infeasibility: reduced costs for a zero
	// objective, whose signs alone say which bounds they use.
	farkas bool
}

// cost returns what a cost that was recorded in a step counts for.
func (p *point) cost(recorded float64) float64 {
	if p.farkas {
		return 0
	}
	return recorded
}

const (
	atLower    = basis.AtLower
	atUpper    = basis.AtUpper
	superbasic = basis.Superbasic
	basic      = basis.Basic
)

func atBound(s basis.State) bool { return s == atLower || s == atUpper }

// mirrored returns the state of factor·x for an x in the bound state s.
func mirrored(s basis.State, factor float64) basis.State {
	if factor < 0 {
		return atLower + atUpper - s
	}
	return s
}

// pressed returns the bound that a variable with reduced cost d leans on.
func pressed(d float64) basis.State {
	if d < 0 {
		return atUpper
	}
	return atLower
}

// reduction collects what is left of p.
func (r *reducer) reduction(p *model.Model) *Reduction {
	if r.left == 0 && p.IsLinear() {
		return &Reduction{Model: emptyModel(r.constant), original: p, lines: r.lines, steps: r.steps}
	}
	kept := make([]int32, 0, r.left)
	place := make([]int32, r.size())
	n := 0
	for v := range r.size() {
		if !r.removed[v] || v < r.n && r.curved[v] {
			place[v] = int32(len(kept))
			kept = append(kept, v)
			if v < r.n {
				n++
			}
		}
	}
	reduced := &model.Model{
		A:        r.compress(kept[:n], kept[n:], place),
		Lower:    gather(r.lower, kept),
		Upper:    gather(r.upper, kept),
		Cost:     gather(r.cost, kept[:n]),
		Constant: r.constant,
	}
	if p.Q != nil {
		reduced.Q = &sparse.Matrix{Rows: n, Start: append(gather(p.Q.Start, kept[:n]), int32(p.Q.Nonzeros())),
			Index: gather(place, p.Q.Index), Value: p.Q.Value}
	}
	if p.F != nil {
		f := *p.F
		f.Columns = gather(place, f.Columns)
		reduced.F = &f
	}
	return &Reduction{Model: reduced, Columns: kept[:n:n], original: p, kept: kept, lines: r.lines, steps: r.steps}
}

// emptyModel returns the model without variables, in one allocation.
func emptyModel(constant float64) *model.Model {
	e := new(struct {
		model.Model
		matrix sparse.Matrix
		start  [1]int32
	})
	e.A, e.matrix.Start, e.Constant = &e.matrix, e.start[:], constant
	return &e.Model
}

// compress returns the matrix of the given columns and rows.
func (r *reducer) compress(columns, rows, place []int32) *sparse.Matrix {
	a := sparse.Zero(len(rows), len(columns))
	for k, j := range columns {
		a.Start[k+1] = a.Start[k]
		if !r.removed[j] {
			a.Start[k+1] += int32(len(r.lines[j]))
		}
	}
	next := append([]int32(nil), a.Start...)
	a.Index, a.Value = make([]int32, next[len(columns)]), make([]float64, next[len(columns)])
	for k, i := range rows {
		for _, e := range r.lines[i] {
			p := &next[place[e.cross]]
			a.Index[*p], a.Value[*p] = int32(k), e.value
			*p++
		}
	}
	return a
}

func gather[T any](from []T, at []int32) []T {
	to := make([]T, len(at))
	for k, v := range at {
		to[k] = from[v]
	}
	return to
}

// Start returns the reduced model's part of a point by the original's columns, or nil for nil.
func (r *Reduction) Start(start []float64) []float64 {
	if start == nil {
		return nil
	}
	return gather(start, r.Columns)
}

// Restore returns the point of the original model that corresponds to sol, with
// the same status. It has multipliers or a Farkas vector if sol has, but no ray.
func (r *Reduction) Restore(sol *model.Solution) *model.Solution {
	n, p := r.original.A.Cols(), r.unwind(sol, sol.D, false)
	r.settle(p, 0, n)
	r.original.SetActivities(p.x)
	r.settle(p, n, len(p.x))
	restored := &model.Solution{Status: sol.Status, X: p.x, State: p.state}
	if sol.D != nil {
		restored.D = p.d
	}
	if sol.Floor != nil {
		restored.Floor = make([]float64, len(p.x))
		for k, v := range r.kept {
			restored.Floor[v] = sol.Floor[k]
		}
	}
	if sol.Status == model.Infeasible && sol.Certificate != nil {
		d := make([]float64, len(r.kept))
		r.Model.ReducedCosts(d, make([]float64, len(r.Columns)), sol.Certificate)
		restored.Certificate = r.unwind(sol, d, true).d[n:]
	}
	return restored
}

// unwind undoes all steps for sol with the reduced costs d, which may be nil.
func (r *Reduction) unwind(sol *model.Solution, d []float64, farkas bool) *point {
	size := len(r.lines)
	numbers := make([]float64, 2*size)
	p := &r.point
	*p = point{x: numbers[:size:size], d: numbers[size:], state: make([]basis.State, size), lines: r.lines, farkas: farkas}
	for k, v := range r.kept {
		p.x[v], p.state[v] = sol.X[k], sol.State[k]
		if d != nil {
			p.d[v] = d[k]
		}
	}
	for k := len(r.steps) - 1; k >= 0; k-- {
		r.steps[k].undo(p)
	}
	return p
}

// settle puts the nonbasic variables in [begin, end) exactly on their bounds.
func (r *Reduction) settle(p *point, begin, end int) {
	for v := begin; v < end; v++ {
		if !atBound(p.state[v]) {
			continue
		}
		bound, upper := r.original.Lower[v], r.original.Upper[v]
		if bound == upper {
			p.state[v] = pressed(p.d[v])
		} else if p.state[v] == atUpper {
			bound = upper
		}
		if math.IsInf(bound, 0) {
			p.state[v] = superbasic
		} else {
			p.x[v] = bound
		}
	}
}
