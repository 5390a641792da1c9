package engine

import (
	"cmp"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/method/simplex"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// isOnEdge reports whether the point lies on bounds at which F, or its slope, is
// not what it is just inside. That is a poor place to start from.
func (s *starter) isOnEdge() bool {
	f := s.Model.F
	if f == nil || f.OnBounds(s.Point.X) == 0 {
		return false
	}
	return f.IsOpen() || s.usesGradient && s.Objective.LookInside(s.Point.X)
}

// enterDomain looks for a feasible point at which F is defined: first off the bounds,
// as logarithms and roots need, then away from zero.
func (s *starter) enterDomain() {
	s.Monitor.Log("the objective is undefined at the start; moving inside")
	first := s.Point
	if s.leaveBounds() {
		return
	}
	found := func() bool { return s.Point.Status != model.Feasible || s.Monitor.Err == nil && s.isDefined() }
	_, n := s.Model.Size()
	for _, value := range []float64{1, -1, 0.01, 100} {
		if s.Monitor.Halted() {
			break
		}
		target := make([]float64, n)
		for j := range target {
			target[j] = value * (1 + float64(j)/float64(2*n)) // unequal, for the sake of differences
		}
		s.project(target)
		if found() {
			return
		}
	}
	s.Point = first
	s.Point.Status = cmp.Or(s.Monitor.Status, model.EvaluationError)
}

// leaveBounds moves inside, ever less deeply for as long as that takes more of F's
// variables off their bounds. It reports whether the objective is defined at its end.
func (s *starter) leaveBounds() bool {
	const deep = 1e-3 // no variable may have so much room
	var best *model.Solution
	fewest := math.MaxInt
	if s.isDefined() {
		best = s.Point
	}
	for depth := 0.1; depth > 1e-10 && fewest > 0 && !s.Monitor.Halted(); depth /= 30 {
		if !s.stepInside(depth) {
			s.moveInside(depth)
		}
		if s.Point.Status != model.Feasible {
			return true
		}
		count := 0
		if s.Model.F != nil {
			count = s.Model.F.OnBounds(s.Point.X)
		}
		if count >= fewest && depth < deep {
			break
		}
		if count < fewest && s.isDefined() {
			best, fewest = s.Point, count
		}
	}
	if best != nil && best != s.Point {
		s.Point = best
		s.resume()
	}
	return best != nil
}

// narrowing returns how far a bound of variable j is moved inward for a relative depth, given the variable's size or 0.
func narrowing(p *model.Model, j int, bound, depth, size float64) float64 {
	const leastSize = 1e-3 // of an ordinary variable
	if math.IsInf(bound, 0) {
		return 0
	}
	return depth * min(p.Upper[j]-p.Lower[j], max(leastSize, math.Abs(bound), cmp.Or(size, 1)))
}

// stepInside does the work of moveInside in the present basis, if its variables have the
// room to make up for the moves of the others. Otherwise it changes nothing and returns false.
func (s *starter) stepInside(depth float64) bool {
	p, states := s.Model, s.Point.State
	if !s.Basis.Reset(states) {
		return false
	}
	curved, size, x := p.Curved(), s.Check(s.Point.X).RowShares(), slices.Clone(s.Point.X)
	inside := func(j int) float64 {
		if j < len(curved) && !curved[j] {
			return p.Clip(j, x[j])
		}
		lower, upper := p.Lower[j], p.Upper[j]
		return max(lower+narrowing(p, j, lower, depth, size[j]), min(x[j], upper-narrowing(p, j, upper, depth, size[j])))
	}
	for j, state := range states {
		if state != basis.Basic {
			x[j] = inside(j)
		}
	}
	s.Basis.SolveBasics(x)
	if slices.ContainsFunc(s.Basis.Basics(), func(j int32) bool { return x[j] != inside(int(j)) }) || !s.IsFeasible(x) {
		return false
	}
	s.Point = &model.Solution{Status: model.Feasible, X: x, State: slices.Clone(states)}
	for j, state := range states {
		if state != basis.Basic {
			s.Point.State[j] = p.StateAt(j, x[j])
		}
	}
	s.Basis.Reset(s.Point.State)
	return true
}

// moveInside finds a point that keeps F's variables and the rows the given relative
// depth inside their bounds, as far as that can be had. The linear program has
// narrowed bounds, and for each an elastic column that may win the room back.
func (s *starter) moveInside(depth float64) {
	p := s.Model
	m, n := p.Size()
	var a sparse.Triplets
	a.AddMatrix(p.A, 1)
	lower, upper, curved := slices.Clone(p.Lower), slices.Clone(p.Upper), p.Curved()
	size := s.Check(s.Point.X).RowShares()
	var owner []int
	var way, room, cost []float64
	for j := range n + m {
		for side, bound := range []*float64{&lower[j], &upper[j]} {
			if j < n && !curved[j] || math.IsInf(*bound, 0) || p.Lower[j] == p.Upper[j] {
				continue
			}
			outward, width := float64(2*side-1), narrowing(p, j, *bound, depth, size[j])
			*bound -= outward * width
			price := 1.0
			if j < n {
				rows, values := p.A.Column(j)
				for k, i := range rows {
					a.Add(int(i), n+len(owner), outward*values[k])
				}
			} else {
				a.Add(j-n, n+len(owner), -outward)
				price = 0.01 // the columns' bounds are the likelier edge of the domain
			}
			owner, way, room, cost = append(owner, j), append(way, outward), append(room, width), append(cost, price)
		}
	}
	elastic := &model.Model{
		A: a.Matrix(m, n+len(owner)), Cost: slices.Concat(make([]float64, n), cost),
		Lower: slices.Concat(lower[:n], make([]float64, len(owner)), lower[n:]), Upper: slices.Concat(upper[:n], room, upper[n:]),
	}
	defer s.Monitor.Auxiliary("moving inside")()
	sol, tol := elastic.Origin(s.Point.X[:n]), s.Tolerances
	tol.Primal = tol.Drift()
	simplex.Solve(elastic, elastic.NewBasis(false, s.Monitor), sol, simplex.Dual, tol, s.Monitor)
	if sol.Status != model.Optimal {
		return
	}
	for k, j := range owner {
		if j < n {
			sol.X[j] += way[k] * sol.X[n+k]
		}
	}
	s.Point = p.Origin(sol.X)
	s.chooseBasis()
}
