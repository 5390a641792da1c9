package rgsolve

import (
	"fmt"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/expr"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// Builder puts a [Problem] together from named variables and rows. The zero
// value is an empty model; a Builder must not be copied after its first use.
type Builder struct {
	problem               Problem
	a, q                  growingMatrix // q is the upper triangle U, for which the objective has xᵀUx
	added                 []expr.Tree   // terms of the objective that are not compiled yet
	constraints           addedConstraints
	columnNames, rowNames nameSet
	rows                  int   // that it has made, and not removed
	err                   error // the first misuse
}

// Var is a variable of a [Builder]. It indexes whatever is stored by column, as
// in result.X[v] or problem.Cost[v].
type Var int

// Row is a constraint of a [Builder]. It indexes whatever is stored by row, as
// in result.Y[r] or problem.RowUpper[r].
type Row int

// Term is a multiple of a variable. Terms in the same variable add up.
type Term struct {
	Coefficient float64
	Var         Var
}

// Times returns the term coefficient·v.
func (v Var) Times(coefficient float64) Term { return Term{coefficient, v} }

// Var adds a variable with its bounds, which may be infinite, and its cost.
func (b *Builder) Var(name string, lower, upper, cost float64) Var {
	p := &b.problem
	if n := len(p.ColumnNames); n == cap(p.ColumnNames) { // append would grow long slices by only a quarter
		p.ColumnNames = slices.Grow(p.ColumnNames, n)
		p.Lower, p.Upper, p.Cost = slices.Grow(p.Lower, n), slices.Grow(p.Upper, n), slices.Grow(p.Cost, n)
	}
	p.ColumnNames = append(p.ColumnNames, name)
	p.Lower, p.Upper, p.Cost = append(p.Lower, lower), append(p.Upper, upper), append(p.Cost, cost)
	if p.Start != nil {
		p.Start = append(p.Start, min(max(0, lower), upper))
	}
	if p.Integer != nil {
		p.Integer = append(p.Integer, false)
	}
	return Var(len(p.ColumnNames) - 1)
}

// Integer adds a variable as [Builder.Var] does, which must be a whole number.
// Problem.Integer then has an entry for each variable, and the caller may change those.
func (b *Builder) Integer(name string, lower, upper, cost float64) Var {
	p := &b.problem
	v := b.Var(name, lower, upper, cost)
	p.Integer = append(p.Integer, make([]bool, max(0, int(v)+1-len(p.Integer)))...)
	p.Integer[v] = true
	return v
}

// Binary adds a variable that is 0 or 1, with its cost.
func (b *Builder) Binary(name string, cost float64) Var { return b.Integer(name, 0, 1, cost) }

// Between adds the row lower ≤ Σ terms ≤ upper.
func (b *Builder) Between(name string, lower, upper float64, terms ...Term) Row {
	p := &b.problem
	p.RowNames = append(p.RowNames, name)
	p.RowLower, p.RowUpper = append(p.RowLower, lower), append(p.RowUpper, upper)
	b.rows++
	row := Row(len(p.RowNames) - 1)
	b.AddTerms(row, terms...)
	return row
}

// AtMost adds the row Σ terms ≤ upper.
func (b *Builder) AtMost(name string, upper float64, terms ...Term) Row {
	return b.Between(name, math.Inf(-1), upper, terms...)
}

// AtLeast adds the row Σ terms ≥ lower.
func (b *Builder) AtLeast(name string, lower float64, terms ...Term) Row {
	return b.Between(name, lower, math.Inf(1), terms...)
}

// Equal adds the row Σ terms = value.
func (b *Builder) Equal(name string, value float64, terms ...Term) Row {
	return b.Between(name, value, value, terms...)
}

// AddTerms adds terms to a row, so that a model can be built by columns too.
func (b *Builder) AddTerms(row Row, terms ...Term) {
	if !b.has("Row", int(row), len(b.problem.RowNames)) {
		return
	}
	for _, t := range terms {
		if b.hasVar(t.Var) {
			b.a.pending.Add(int(row), int(t.Var), t.Coefficient)
		}
	}
}

// AddProduct adds coefficient·u·v to the objective, with no factor of ½. For a
// square, u and v are the same.
func (b *Builder) AddProduct(coefficient float64, u, v Var) {
	if b.hasVar(u) && b.hasVar(v) {
		// One triangle is kept, so that sums round alike in both.
		b.q.pending.Add(int(min(u, v)), int(max(u, v)), coefficient)
	}
}

// Problem brings the problem up to date with what has been added, and returns
// it. It is the same Problem at every call, and what the caller changes in it
// stays: bounds, costs, the sense, callbacks, a start, which variables are integer. Only
// the matrices and the lengths of the slices belong to the Builder. So a model can be
// changed, extended and passed to a [Solver] again.
//
// The error is an [InputError] for a Var or Row that this Builder did not make,
// for a name that two variables or two rows share, or for a faulty expression.
func (b *Builder) Problem() (*Problem, error) {
	b.compileAdded()
	b.compileConstraints()
	p := &b.problem
	if len(p.RowNames) > b.rows { // a new A would lack their terms
		b.fail("its problem has rows from elsewhere, such as modelfile.AddConstraint; add those to a copy, or use Constrain")
	}
	for _, err := range []error{b.err, b.columnNames.check("ColumnNames", p.ColumnNames), b.rowNames.check("RowNames", p.RowNames)} {
		if err != nil {
			return nil, err
		}
	}
	m, n := len(p.RowNames), len(p.ColumnNames)
	if m > 0 {
		p.A = b.a.publish(m, n, asItIs)
	}
	if !b.q.isEmpty() {
		p.Q = b.q.publish(n, n, plusTranspose)
	}
	return p, nil
}

func (b *Builder) hasVar(v Var) bool { return b.has("Var", int(v), len(b.problem.ColumnNames)) }

func (b *Builder) has(kind string, index, count int) bool {
	known := index >= 0 && index < count
	if !known {
		b.fail(fmt.Sprintf("%s %d is not one of its %d", kind, index, count))
	}
	return known
}

func (b *Builder) fail(reason string) {
	if b.err == nil {
		b.err = badField("Builder", reason)
	}
}

// plusTranspose returns Q = U + Uᵀ, for which ½xᵀQx = xᵀUx.
func plusTranspose(u *sparse.Matrix) *sparse.Matrix {
	var q sparse.Triplets
	for j := range u.Cols() {
		rows, values := u.Column(j)
		for k, i := range rows {
			q.Add(int(i), j, values[k])
			q.Add(j, int(i), values[k])
		}
	}
	return q.Matrix(u.Rows, u.Cols())
}
