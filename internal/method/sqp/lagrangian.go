package sqp

import (
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/nlp"
)

// lagrangian gives the Hessian of weight·f − yᵀc. Of the functions without second derivatives,
// each one of few variables has its own quasi-Newton matrix (Griewank and Toint, "Partitioned
// variable metric updates for large structured optimization problems"), and the others share one of limited memory.
type lagrangian struct {
	problem *nlp.Problem

	elements []element
	long     []int32 // the other functions: rows, or theObjective
	memory   limitedMemory

	sum        *sparse.Matrix // of all but the low-rank terms; nil if all second derivatives are known
	exactPlace []int32        // where it has each of those that are
	diagonal   []int32        // and the diagonal entry of each of memory's columns

	none            secondOrder
	weights, change []float64 // scratch by row and by column
}

// theObjective stands where the number of a row does.
const theObjective = -1

// fewArguments is the most that an element has. Its matrix takes that many steps to learn.
const fewArguments = 16

func (l *lagrangian) reset(p *nlp.Problem, jacobian *sparse.Matrix) {
	*l = lagrangian{problem: p}
	if p.HasHessian() {
		return
	}
	inLong := make([]bool, len(p.Curved))
	for function, columns := range unknownFunctions(p) {
		if len(columns) <= fewArguments {
			l.elements = append(l.elements, newElement(function, columns, jacobian))
			continue
		}
		l.long = append(l.long, function)
		for _, j := range columns {
			inLong[j] = true
		}
	}
	l.memory = newLimitedMemory(listed(inLong))
	l.weights, l.change = make([]float64, jacobian.Rows), make([]float64, len(p.Curved))
	l.formSum()
}

func listed(marks []bool) (list []int32) {
	for j, marked := range marks {
		if marked {
			list = append(list, int32(j))
		}
	}
	return list
}

// unknownFunctions yields those without second derivatives, each with its nonlinear columns.
func unknownFunctions(p *nlp.Problem) func(yield func(function int32, columns []int32) bool) {
	return func(yield func(int32, []int32) bool) {
		if !p.HasObjectiveHessian() && !yield(theObjective, listed(p.Given().Curved())) || p.HasRowHessian() {
			return
		}
		g := p.Given().G
		columns := make([][]int32, len(g.Rows))
		for e, r := range g.JacobianRows {
			columns[r] = append(columns[r], g.Columns[g.JacobianCols[e]])
		}
		for r, i := range g.Rows {
			if slices.Sort(columns[r]); !yield(i, slices.Compact(columns[r])) {
				return
			}
		}
	}
}

func (l *lagrangian) formSum() {
	exact := l.problem.HessianPattern()
	var entries sparse.Triplets
	entries.AddMatrix(exact, 0)
	for _, e := range l.elements {
		for _, i := range e.columns {
			for _, j := range e.columns {
				entries.Add(int(i), int(j), 0)
			}
		}
	}
	for _, j := range l.memory.columns {
		entries.Add(int(j), int(j), 0)
	}
	l.sum = entries.Matrix(exact.Rows, exact.Rows)
	l.exactPlace = places(exact, l.sum)
	for k := range l.elements {
		l.elements[k].locate(l.sum)
	}
	for _, j := range l.memory.columns {
		l.diagonal = append(l.diagonal, int32(l.sum.Find(int(j), int(j))))
	}
}

// places returns where whole stores each entry of part.
func places(part, whole *sparse.Matrix) []int32 {
	place := make([]int32, 0, part.Nonzeros())
	for j := range part.Cols() {
		rows, _ := part.Column(j)
		for _, i := range rows {
			place = append(place, int32(whole.Find(int(i), j)))
		}
	}
	return place
}

// share returns what a function is multiplied by in the Lagrangian.
func share(function int32, weight float64, y []float64) float64 {
	if function == theObjective {
		return weight
	}
	return -y[function]
}

// at returns the Hessian at a differentiated iterate. It holds until the next call.
func (l *lagrangian) at(it *nlp.Iterate, weight float64, y []float64) secondOrder {
	exact := l.problem.Hessian(it.X, weight, y)
	if l.sum == nil {
		return secondOrder{matrix: exact}
	}
	clear(l.sum.Value)
	dense.Scatter(l.sum.Value, exact.Value, l.exactPlace)
	for k := range l.elements {
		e := &l.elements[k]
		e.addTo(l.sum, share(e.function, weight, y))
	}
	l.memory.serve(weight)
	for k, p := range l.diagonal {
		l.sum.Value[p] += l.memory.diagonal[k]
	}
	return secondOrder{l.sum, l.memory.columns, l.memory.terms}
}

// zero returns no curvature, in the same pattern.
func (l *lagrangian) zero() secondOrder {
	if l.none.matrix == nil {
		pattern := l.sum
		if pattern == nil {
			pattern = l.problem.HessianPattern()
		}
		terms := slices.Repeat([]rankOne{{v: make([]float64, len(l.memory.columns))}}, len(l.memory.terms))
		l.none = secondOrder{pattern.CopyValues(), l.memory.columns, terms}
		clear(l.none.matrix.Value)
	}
	return l.none
}

// learn takes in a step between differentiated iterates. y is nil for a jump, which says little of either end.
func (l *lagrangian) learn(from, to *nlp.Iterate, weight float64, y []float64) {
	if y == nil {
		return
	}
	for k := range l.elements {
		l.elements[k].learn(from, to)
	}
	if len(l.long) == 0 {
		return
	}
	clear(l.change)
	for _, function := range l.long {
		if function != theObjective {
			l.weights[function] = y[function]
			continue
		}
		dense.Axpy(weight, to.G, l.change)
		dense.Axpy(-weight, from.G, l.change)
	}
	to.J.AddMulTrans(l.change, -1, l.weights)
	from.J.AddMulTrans(l.change, 1, l.weights)
	l.memory.serve(weight)
	l.memory.learn(from.X, to.X, l.change)
}
