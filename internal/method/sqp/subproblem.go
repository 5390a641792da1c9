package sqp

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/method/reduced"
	"github.com/rgsolve/rgsolve/internal/work"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/internal/work/nlp"
)

// subproblem is the quadratic program for a step p from an iterate,
//
//	minimize gᵀp + ½pᵀHp + penalty·Σ elastic  subject to  Lower ≤ (x + p, c + Jp ± elastic) ≤ Upper,
//
// with p in a trust region. It has units of its own, in which x and the rows of J are about 1.
type subproblem struct {
	layout
	problem *nlp.Space
	at      *nlp.Iterate

	unit         []float64 // variable j is unit[j] times its scaled value
	factor       float64   // the scaled objective is this times the given one
	cost         []float64
	lower, upper []float64 // without the trust region

	// anchor is a feasible point. The trust region holds whatever is within the radius of a
	// point between 0 and the anchor, so that no radius makes the subproblem infeasible.
	anchor             []float64
	radius             float64
	boxLower, boxUpper []float64 // with the trust region

	space   work.Space
	solver  reduced.Solver
	monitor model.Monitor // of the minor iterations

	g, d, curvature []float64 // scratch
	vectors         []float64 // the storage of all these
}

// objective is that of a subproblem, in the problem's units.
type objective struct {
	gradient []float64 // or nil
	hessian  secondOrder
	proximal float64 // adds half this times the square of each curved column's step, relative to its size
	penalty  float64 // of the elastic columns
}

// secondOrder is the Hessian matrix + Σ sign·vvᵀ.
type secondOrder struct {
	matrix  *sparse.Matrix
	columns []int32 // of the terms
	terms   []rankOne
}

type rankOne struct {
	sign float64
	v    []float64
}

const (
	// toleranceShare of the problem's tolerances are those of a subproblem.
	toleranceShare = 1e-2
	// greatestRise bounds the scaling of a row, column or objective that may only be vanishing.
	greatestRise = 1e6
)

// load makes this the subproblem at a differentiated iterate. The listed rows are elastic.
func (s *subproblem) load(w *nlp.Space, at *nlp.Iterate, o objective, edges *edges, elastic []int32) {
	if !s.fits(at.J, o.hessian, w.Curved, elastic) {
		s.allocate(newLayout(at.J, o.hessian, w.Curved, elastic))
	}
	s.problem, s.at = w, at
	s.space.Tolerances = model.Tolerances{Primal: toleranceShare * w.Tolerances.Primal, Dual: toleranceShare * w.Tolerances.Dual}
	s.chooseUnits()
	s.loadRows(o.hessian)
	s.loadObjective(o)
	s.loadBounds(edges)
}

func (s *subproblem) allocate(l layout) {
	*s = subproblem{layout: l}
	reuse.Vectors(&s.vectors, l.columns()+l.m+l.rank,
		&s.unit, &s.cost, &s.lower, &s.upper, &s.anchor, &s.boxLower, &s.boxUpper, &s.g, &s.d, &s.curvature)
	s.cost = s.cost[:l.columns()]
	for j := range s.unit {
		s.unit[j] = 1
	}
}

// size returns what a step in a variable of the value x is measured against.
func size(x float64) float64 { return max(1, math.Abs(x)) }

// chooseUnits measures each column by its size, and each row by its largest entry.
// A linear column whose entries are then all small gets a larger unit.
func (s *subproblem) chooseUnits() {
	rowUnit := s.unit[s.slack(0):s.slack(s.m)]
	for i := range rowUnit {
		rowUnit[i] = 1 / greatestRise
	}
	for j := range s.n {
		s.unit[j] = size(s.at.X[j])
		rows, values := s.at.J.Column(j)
		for k := 0; k < len(rows) && s.problem.Lower[j] < s.problem.Upper[j]; k++ {
			if v := math.Abs(values[k]) * s.unit[j]; v > rowUnit[rows[k]] {
				rowUnit[rows[k]] = v
			}
		}
	}
	for j, curved := range s.curved {
		if curved {
			continue
		}
		largest := 0.0
		rows, values := s.at.J.Column(j)
		for k, i := range rows {
			largest = max(largest, math.Abs(values[k])*s.unit[j]/rowUnit[i])
		}
		if largest > 0 {
			s.unit[j] /= max(largest, 1/greatestRise)
		}
	}
	for k, i := range s.elastic {
		s.unit[s.raiser(k)], s.unit[s.raiser(k)+1] = rowUnit[i], rowUnit[i]
	}
}

// renewed returns a at a new address, which tells the workspace that its values have changed.
func renewed(a *sparse.Matrix) *sparse.Matrix {
	b := *a
	return &b
}

func (s *subproblem) loadRows(h secondOrder) {
	s.a = renewed(s.a)
	rowUnit := s.unit[s.slack(0):]
	for j, unit := range s.unit[:s.n] {
		rows, values := s.at.J.Column(j)
		_, scaled := s.a.Column(j)
		for k, i := range rows {
			scaled[k] = values[k] * unit / rowUnit[i]
		}
	}
	for k, term := range h.terms {
		largest := math.SmallestNonzeroFloat64
		for e, j := range h.columns {
			largest = max(largest, math.Abs(term.v[e])*s.unit[j])
		}
		s.unit[s.n+k] = largest
		for e, j := range h.columns {
			s.a.Value[int(s.a.Start[j+1])-s.rank+k] = term.v[e] * s.unit[j] / largest
		}
	}
}

func (s *subproblem) loadObjective(o objective) {
	clear(s.cost)
	for j, g := range o.gradient {
		s.cost[j] = g * s.unit[j]
	}
	for j := s.raiser(0); j < s.columns(); j++ {
		s.cost[j] = o.penalty * s.unit[j]
	}
	s.factor = 1
	if largest := dense.NormInf(s.cost); largest > 0 && largest < 1 {
		s.factor = min(1/largest, greatestRise)
	}
	dense.Scale(s.factor, s.cost)
	s.loadHessian(o.hessian, o.proximal)
}

func (s *subproblem) loadHessian(h secondOrder, proximal float64) {
	s.q = renewed(s.q)
	clear(s.q.Value)
	for j, unit := range s.unit[:s.n] {
		for p := h.matrix.Start[j]; p < h.matrix.Start[j+1]; p++ {
			s.q.Value[s.place[p]] = s.factor * h.matrix.Value[p] * (unit * s.unit[h.matrix.Index[p]])
		}
		if s.curved[j] {
			s.q.Value[s.diagonal[j]] += s.factor * proximal
		}
	}
	for k, term := range h.terms {
		s.q.Value[s.diagonal[s.n+k]] = s.factor * term.sign * s.unit[s.n+k] * s.unit[s.n+k]
	}
}

func (s *subproblem) loadBounds(edges *edges) {
	for j, x := range s.at.X[:s.n] {
		down, up := edges.room(j, x)
		s.lower[j], s.upper[j] = down/s.unit[j], up/s.unit[j]
	}
	for j := s.n; j < s.columns(); j++ {
		s.lower[j], s.upper[j] = 0, math.Inf(1)
		if j < s.raiser(0) {
			s.lower[j] = math.Inf(-1)
		}
	}
	for i, c := range s.at.C {
		s.boundRow(i, c)
	}
}

// boundRow sets the bounds of row i's slack, given its activity without a step.
func (s *subproblem) boundRow(i int, c float64) {
	j := s.slack(i)
	s.lower[j], s.upper[j] = (s.problem.Lower[s.n+i]-c)/s.unit[j], (s.problem.Upper[s.n+i]-c)/s.unit[j]
}

// relax lets each row stay as violated as it is.
func (s *subproblem) relax() {
	for j := s.slack(0); j < s.slack(s.m); j++ {
		if s.lower[j] == s.upper[j] {
			s.lower[j], s.upper[j] = 0, 0
		}
		s.lower[j], s.upper[j] = min(0, s.lower[j]), max(0, s.upper[j])
	}
}

// linearReach is the radius for linear columns. It only keeps a ray from being followed in one step.
const linearReach = 1e3

// confine gives the workspace the subproblem with a trust region of this radius.
func (s *subproblem) confine(radius float64) {
	s.radius = radius
	copy(s.boxLower, s.lower)
	copy(s.boxUpper, s.upper)
	for j, curved := range s.curved {
		reach := radius
		if !curved {
			reach = linearReach * max(1, radius)
		}
		s.boxLower[j] = max(s.lower[j], min(0, s.anchor[j])-reach)
		s.boxUpper[j] = min(s.upper[j], max(0, s.anchor[j])+reach)
	}
	s.space.LoadNext(&model.Model{A: s.a, Q: s.q, Cost: s.cost, Lower: s.boxLower, Upper: s.boxUpper}, &s.monitor)
}

// length returns the largest move of a curved column in p.
func (s *subproblem) length(p []float64) float64 {
	length := 0.0
	for j, curved := range s.curved {
		if v := math.Abs(p[j]); curved && v > length {
			length = v
		}
	}
	return length
}
