package convex

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/expr"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

type value = expr.Value

var x, y, z = expr.Var(0), expr.Var(1), expr.Var(2)

// sketch is a model being written.
type sketch struct {
	*expr.Graph
	box       []interval
	integer   []bool
	objective value
	maximize  bool
	q         *sparse.Matrix
	rows      []value
	sides     []interval
}

func newSketch(box ...interval) *sketch { return &sketch{Graph: expr.NewGraph(len(box)), box: box} }

func cube(lo, hi float64) *sketch { return newSketch(slices.Repeat([]interval{{lo, hi}}, 3)...) }

func (s *sketch) minimize(v value) *sketch { s.objective = v; return s }

func (s *sketch) row(lo float64, v value, hi float64) *sketch {
	s.rows, s.sides = append(s.rows, v), append(s.sides, interval{lo, hi})
	return s
}

func (s *sketch) pow(v value, p float64) value { return s.Pow(v, expr.Const(p)) }
func (s *sketch) sq(v value) value             { return s.pow(v, 2) }
func (s *sketch) sqrt(v value) value           { return s.pow(v, 0.5) }
func (s *sketch) exp(v value) value            { return s.Apply(expr.Exp, v) }
func (s *sketch) log(v value) value            { return s.Apply(expr.Log, v) }
func (s *sketch) abs(v value) value            { return s.Apply(expr.Abs, v) }

// source compiles the sketch, and fails if a constant is undefined.
func (s *sketch) source() (given Source, ok bool) {
	weight := 1.0
	if s.maximize {
		weight = -1
	}
	o, _ := s.Compile(context.Background(), s.objective)
	given = Source{Model: &model.Model{Q: s.q, Constant: weight * o.Constant, Integer: s.integer}, Objective: o.F}
	for j, b := range s.box {
		given.Cost, given.Lower, given.Upper = append(given.Cost, weight*o.Cost[j]), append(given.Lower, b.lo), append(given.Upper, b.hi)
	}
	if o.F != nil {
		given.F = given.NewNonlinear(o.F.Columns(), weight, &model.Oracle{})
	}
	return given, o.IsDefined() && s.compileRows(&given)
}

func (s *sketch) compileRows(given *Source) bool {
	var entries sparse.Triplets
	rows := s.NewRows()
	for i, v := range s.rows {
		shift, err := rows.Add(i, v, &entries)
		if err != nil {
			return false
		}
		given.Lower, given.Upper = append(given.Lower, s.sides[i].lo-shift), append(given.Upper, s.sides[i].hi-shift)
	}
	given.A = entries.Matrix(len(s.rows), len(s.box))
	if given.Rows, _ = rows.Compile(context.Background()); given.Rows != nil {
		given.G = &model.NonlinearRows{}
	}
	return true
}

func (s *sketch) analyse(assumed bool) *Analysis {
	given, _ := s.source()
	return Analyse(given, assumed, nil)
}

// sample returns a point of the box, with whole integers.
func (s *sketch) sample(r *rand.Rand) []float64 {
	point := make([]float64, len(s.box))
	for j, b := range s.box {
		lo, hi := max(b.lo, -10), min(b.hi, 10)
		if point[j] = lo + r.Float64()*(hi-lo); s.integer != nil && s.integer[j] {
			point[j] = math.Round(point[j])
		}
	}
	return point
}

// at returns the objective at a point by the tapes, and whether the point is feasible to within slack.
func (s Source) at(point []float64, slack float64) (objective float64, feasible bool) {
	m, n := s.Size()
	objective = s.Constant
	for j, c := range s.Cost {
		if objective += c * point[j]; s.Q != nil {
			objective += point[j] * s.Q.ColumnDot(j, point) / 2
		}
	}
	if s.F != nil {
		objective += s.F.Weight * s.Objective.Eval(nil, point)
	}
	activity := make([]float64, m)
	s.A.AddMul(activity, 1, point)
	if s.Rows != nil {
		outputs := make([]float64, len(s.Rows.Rows()))
		s.Rows.NewEvaluator().Eval(outputs, nil, (&term{columns: s.Rows.Columns()}).gather(point))
		for r, i := range s.Rows.Rows() {
			activity[i] += outputs[r]
		}
	}
	feasible = isFinite(objective)
	for i, v := range activity {
		feasible = feasible && isFinite(v) && v >= s.Lower[n+i]-slack && v <= s.Upper[n+i]+slack
	}
	return objective, feasible
}
