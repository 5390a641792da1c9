package simplify

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/expr"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// Start returns the entries of the given model's start, which may be nil, for the columns that remain.
func (r *Reduction) Start(start []float64) []float64 { return pick(start, r.columns) }

// Warm returns the part of the given model's point and partition that remains.
func (r *Reduction) Warm(given *model.Solution) *model.Solution {
	if given == nil {
		return nil
	}
	n := len(r.lower)
	sol := &model.Solution{
		X:     slices.Concat(pick(given.X, r.columns), pick(given.X[n:], r.rows)),
		State: slices.Concat(pick(given.State, r.columns), pick(given.State[n:], r.rows)),
	}
	for _, s := range r.singletons {
		if k, kept := slices.BinarySearch(r.columns, s.column); kept && given.State[n+int(s.row)] != basis.Basic {
			sol.X[k] = r.Clip(k, sol.X[k])
			sol.State[k] = r.StateAt(k, sol.X[k])
		}
	}
	r.SetActivities(sol.X)
	return sol
}

func pick[T float64 | basis.State](v []T, places []int32) []T {
	if v == nil {
		return nil
	}
	picked := make([]T, len(places))
	for k, j := range places {
		picked[k] = v[j]
	}
	return picked
}

// Columns returns the given model's columns at a point of the smaller one. They are within their bounds, so a
// definition does not hold if it is undefined there, or if it breaks a bound that was left out.
func (r *Reduction) Columns(own []float64) []float64 {
	x := slices.Clone(r.lower)
	for k, j := range r.columns {
		x[j] = own[k]
	}
	if len(r.definitions) == 0 {
		return x
	}
	values := make([]expr.Value, len(x))
	for j, v := range x {
		values[j] = expr.Const(v)
	}
	r.substitute(expr.NewGraph(0), r.given.Rows.NewReplay(), values)
	for _, s := range r.definitions {
		v, _ := values[s.column].Constant()
		if !isFinite(v) {
			v = 0
		}
		x[s.column] = max(r.lower[s.column], min(r.upper[s.column], v))
	}
	return x
}

// restorer works on a solution of the given model.
type restorer struct {
	*Reduction
	sol      *model.Solution
	jacobian *sparse.Matrix
	gradient []float64
}

// Restore returns the given model's solution from that of the smaller one, and the largest relative
// violation of a row that was removed. A ray becomes the tangent of the curve that it stands for.
// A proof of infeasibility is not restored.
func (r *Reduction) Restore(own *model.Solution, monitor *model.Monitor) (sol *model.Solution, violation float64) {
	m, n := r.given.Size()
	s := restorer{Reduction: r, sol: &model.Solution{Status: own.Status, X: append(r.Columns(own.X), make([]float64, m)...)}}
	s.evaluateRows()
	s.restoreStates(own.State)
	if own.D != nil {
		s.gradient = make([]float64, n)
		model.NewObjective(r.given.Model, monitor).Eval(s.gradient, s.sol.X)
		s.restoreMultipliers(own.D)
	}
	s.exchangeSingletons()
	if own.Status == model.Unbounded {
		s.restoreRay(own.Certificate)
	}
	return s.sol, s.violation()
}

// violation is infinite if any row is undefined. A definition counts as an equation, since its multiplier needs it to bind.
func (s *restorer) violation() float64 {
	n, x := len(s.lower), s.sol.X
	if slices.ContainsFunc(x, func(v float64) bool { return !isFinite(v) }) {
		return math.Inf(1)
	}
	size, worst := s.rowSizes(), 0.0
	measure := func(i int32, target float64) {
		if gap := math.Abs(x[n+int(i)] - target); gap > 0 {
			worst = max(worst, gap/max(size[i], math.Abs(target)))
		}
	}
	for i := range int32(len(size)) {
		if _, kept := slices.BinarySearch(s.rows, i); !kept {
			measure(i, s.given.Clip(n+int(i), x[n+int(i)]))
		}
	}
	for _, d := range s.definitions {
		measure(d.row, d.activity)
	}
	return worst
}

// rowSizes returns each row's terms |J||x|, or a floor if they vanish. That is a share of what the row
// changes by if each column moves by 1, or as far as its bounds allow, so a tiny row cannot hide below it.
func (s *restorer) rowSizes() []float64 {
	const floorShare = 1e-5 // far below the usual 1, since these rows should hold to rounding error
	size, reach := make([]float64, len(s.removed)), make([]float64, len(s.removed))
	for j, x := range s.sol.X[:len(s.lower)] {
		move := min(1, max(math.Abs(s.given.Lower[j]), math.Abs(s.given.Upper[j])))
		rows, values := s.jacobian.Column(j)
		for k, i := range rows {
			if term := math.Abs(values[k] * x); isFinite(term) {
				size[i] += term
				reach[i] += math.Abs(values[k]) * move
			} else {
				reach[i] = 1
			}
		}
	}
	for i := range size {
		size[i] = max(size[i], floorShare*min(1, reach[i]))
	}
	return size
}

// evaluateRows sets the activities and the Jacobian.
func (s *restorer) evaluateRows() {
	g, x, n := s.given.G, s.sol.X, len(s.lower)
	values, entries := make([]float64, len(g.Rows)), make([]float64, len(g.JacobianRows))
	g.Eval(values, entries, pick(x, g.Columns)) // compiled, so it cannot fail
	s.given.SetActivities(x)
	for r, i := range g.Rows {
		x[n+int(i)] += values[r]
	}
	s.jacobian = s.byColumn.CopyValues()
	for j := range n {
		rows, values := s.jacobian.Column(j)
		for k, i := range rows {
			values[k] = s.given.A.At(int(i), j)
		}
	}
	for e, v := range entries {
		s.jacobian.Value[s.jacobian.Find(int(g.Rows[g.JacobianRows[e]]), int(g.Columns[g.JacobianCols[e]]))] += v
	}
}

// restoreStates makes each defined column basic in place of its row, and the other rows that were removed basic.
func (s *restorer) restoreStates(own []basis.State) {
	n := len(s.lower)
	states := slices.Repeat([]basis.State{basis.Basic}, len(s.sol.X))
	for j := range n {
		states[j] = s.given.StateAt(j, s.sol.X[j])
	}
	for k, j := range s.columns {
		states[j] = own[k]
	}
	for k, i := range s.rows {
		states[n+int(i)] = own[len(s.columns)+k]
	}
	for _, d := range s.definitions {
		slack := n + int(d.row)
		states[d.column], states[slack] = basis.Basic, s.given.StateAt(slack, d.activity)
	}
	s.sol.State = states
}

// restoreMultipliers gives each definition the multiplier that leaves its column no reduced cost. The
// kept columns keep theirs, which hold at a kink too.
func (s *restorer) restoreMultipliers(own []float64) {
	n := len(s.lower)
	d := make([]float64, len(s.sol.X))
	s.sol.D = d
	for k, j := range s.columns {
		d[j] = own[k]
	}
	for k, i := range s.rows {
		d[n+int(i)] = own[len(s.columns)+k]
	}
	for _, step := range s.definitions {
		d[n+int(step.row)] = s.reducedCost(step.column) / step.pivot
	}
}

func (s *restorer) reducedCost(j int32) float64 {
	d, y := s.gradient[j], s.sol.D[len(s.lower):]
	rows, values := s.jacobian.Column(int(j))
	for k, i := range rows {
		if y[i] != 0 { // the slope may be infinite
			d -= values[k] * y[i]
		}
	}
	if !isFinite(d) {
		return math.NaN()
	}
	return d
}

// exchangeSingletons makes a column basic in place of the row that has set the bound on which it rests,
// and hands its reduced cost on to that row. The last such row has set the tightest bound.
func (s *restorer) exchangeSingletons() {
	n, states, d := len(s.lower), s.sol.State, s.sol.D
	for _, step := range slices.Backward(s.singletons) {
		j, slack := step.column, n+int(step.row)
		if s.isFixed(j) && states[j] != basis.Basic {
			states[j] = s.sideOfFixed(j)
		}
		if !(states[j] == basis.AtLower && step.lower || states[j] == basis.AtUpper && step.upper) {
			continue
		}
		pivot := s.jacobian.At(int(step.row), int(j))
		states[slack] = basis.AtUpper
		if lower, upper := s.rowBounds(step.row); lower == upper || (states[j] == basis.AtLower) == (pivot > 0) {
			states[slack] = basis.AtLower
		}
		states[j] = basis.Basic
		if d != nil && s.isFixed(j) {
			d[j] = s.reducedCost(j)
		}
		if d != nil {
			d[slack], d[j] = d[j]/pivot, 0
		}
	}
	for j := range int32(n) {
		if s.isFixed(j) && states[j] != basis.Basic {
			states[j] = s.given.StateAt(int(j), s.sol.X[j])
			if d != nil {
				d[j] = s.reducedCost(j)
			}
		}
	}
}

// sideOfFixed returns the bound that holds a fixed column.
func (s *restorer) sideOfFixed(j int32) basis.State {
	if s.sol.D != nil && s.reducedCost(j) < 0 {
		return basis.AtUpper
	}
	return basis.AtLower
}

// restoreRay moves the defined columns so that their rows stay put to first order.
func (s *restorer) restoreRay(own []float64) {
	ray, byRow := make([]float64, len(s.lower)), s.jacobian.Transpose()
	for k, j := range s.columns {
		ray[j] = own[k]
	}
	for _, d := range slices.Backward(s.definitions) {
		if change := byRow.ColumnDot(int(d.row), ray); isFinite(change) {
			ray[d.column] = -change / d.pivot
		}
	}
	s.sol.Certificate = ray
}
