package convex

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// block is xᵀMx for the columns that are its atom's arguments. M has both triangles.
type block = sparse.Matrix

// blocksOf returns ½xᵀQx with an atom for each connected block, given the form of each column.
func (p *pool) blocksOf(q *sparse.Matrix, column func(j int32) form) form {
	sets, all := newDisjointSets(q.Cols()), make([]int32, q.Cols())
	for j := range all {
		all[j] = int32(j)
		rows, values := q.Column(j)
		for k, i := range rows {
			if values[k] != 0 {
				sets.join(int(i), j)
			}
		}
	}
	var s summation
	place := make([]int32, q.Cols())
	for _, columns := range groupBySet(sets, all) {
		if j := columns[0]; len(columns) > 1 {
			s.add(0.5, p.blockOf(q, columns, column, place))
		} else if diagonal := q.At(int(j), int(j)); diagonal != 0 {
			s.add(0.5*diagonal, p.pow(column(j), 2))
		}
	}
	return s.form()
}

// blockOf returns xᵀQx on the given columns. It uses place, by column, for scratch.
func (p *pool) blockOf(q *sparse.Matrix, columns []int32, column func(j int32) form, place []int32) form {
	a := atom{kind: quadratic, span: entire, block: &block{Rows: len(columns), Start: []int32{0}}}
	for k, j := range columns {
		place[j], a.args = int32(k), append(a.args, column(j))
	}
	m := a.block
	for _, j := range columns {
		rows, values := q.Column(int(j))
		for k, i := range rows {
			if values[k] != 0 {
				m.Index, m.Value = append(m.Index, place[i]), append(m.Value, values[k])
			}
		}
		m.Start = append(m.Start, int32(len(m.Index)))
	}
	return p.add(a).form()
}

// isQuadratic reports whether a is a block, or the product of two affine forms.
func (a *atom) isQuadratic() bool {
	isProduct := slices.Equal(a.powers, []float64{2}) || slices.Equal(a.powers, []float64{1, 1})
	return a.kind == quadratic || isProduct && a.args[0].isAffine() && a.args[len(a.args)-1].isAffine()
}

func areQuadratic(parts []part) bool {
	return !slices.ContainsFunc(parts, func(a part) bool { return !a.isQuadratic() })
}

// isSquare reports whether a is a positive multiple of an even power or of an exponential.
func (a part) isSquare() bool {
	return a.coef > 0 && (a.kind == exponential || len(a.powers) == 1 && isEven(a.powers[0]))
}

func areSquares(parts []part) bool {
	return !slices.ContainsFunc(parts, func(a part) bool { return !a.isSquare() })
}

// semidefinite writes a sum of quadratic parts as an affine form plus positive multiples
// of squares, if it is convex. Squares that the model has written are kept where that can be.
func (p *pool) semidefinite(parts []part) (squares form, ok bool) {
	if areSquares(parts) {
		return p.fewerSquares(form{parts: parts}), true
	}
	isLongSquare := func(a part) bool { return a.isSquare() && len(a.args[0].parts) > 1 }
	if rest := slices.DeleteFunc(slices.Clone(parts), isLongSquare); len(rest) < len(parts) {
		if squares, ok = p.factorQuadratic(form{parts: rest}, leaveLinear); ok {
			s := summation{parts: slices.DeleteFunc(slices.Clone(parts), func(a part) bool { return !isLongSquare(a) })}
			s.add(1, squares)
			return s.form(), true
		}
	}
	return p.factorQuadratic(form{parts: parts}, leaveLinear)
}

// fewerSquares refactors a sum of squares that has many more of them than columns, as a least-squares fit does.
func (p *pool) fewerSquares(f form) form {
	// A smaller gain does not repay the loss of single columns' squares, which have stronger cuts.
	const leastGain = 2
	// Multiplying out is optional, so it may take only a small share of the work.
	const mostProducts = mostWork / 10
	if len(f.parts) <= leastGain || len(f.parts) <= leastGain*len(p.columnsOf(f.parts)) {
		return f
	}
	entries, products := sizeOfSquares(f)
	if products > min(mostProducts, (mostWork-p.work)/2) {
		return f
	}
	fewer, ok := p.factorQuadratic(f, completeSquares)
	if after, _ := sizeOfSquares(fewer); !ok || after > entries {
		return f
	}
	return fewer
}

func sizeOfSquares(f form) (entries, products int) {
	for _, a := range f.parts {
		if a.kind != variable {
			k := len(a.args[0].parts)
			entries, products = entries+k, products+k*k
		}
	}
	return entries, products
}

// sumOfSquares writes f as a constant that is not negative plus parts for which isSquare holds, if it can.
func (p *pool) sumOfSquares(f form) (squares form, ok bool) {
	if f.constant >= 0 && areSquares(f.parts) {
		return f, true
	}
	if slices.ContainsFunc(f.parts, func(a part) bool { return a.kind != variable && !a.isQuadratic() }) {
		return f, false
	}
	squares, ok = p.factorQuadratic(f, completeSquares)
	return squares, ok && squares.constant >= 0 && areSquares(squares.parts)
}

// completion says what becomes of the linear part of a quadratic.
type completion bool

const (
	leaveLinear     completion = false
	completeSquares completion = true // it moves into the squares as far as it can
)

// factorQuadratic writes f, whose parts are quadratic or linear, as an affine form
// plus positive multiples of squares. It fails if f is not convex.
func (p *pool) factorQuadratic(f form, how completion) (squares form, ok bool) {
	q, ok := p.multiplyOut(f)
	if !ok {
		return f, false
	}
	m := q.entries.Matrix(len(q.columns), len(q.columns))
	var s summation
	if how == leaveLinear {
		s.add(1, p.takeDiagonal(m, q.columns))
	}
	if !p.poll() {
		return f, false
	}
	factors, ok := factorSemidefinite(m, how, p.halted)
	if !ok || !p.poll() {
		return f, false
	}
	for _, l := range factors {
		if p.gaveUp {
			return f, false
		}
		base := p.formOf(q.columns, l)
		if how == completeSquares {
			base.constant = q.complete(l)
		}
		s.add(l.weight, p.pow(base, 2))
	}
	s.constant = q.constant.value()
	for k, j := range q.columns {
		s.parts = append(s.parts, part{p.variable(j), q.linear[k].value()})
	}
	return s.form(), true
}

// formOf returns the linear form of a square, whose indices are places in columns.
func (p *pool) formOf(columns []int32, l square) form {
	s := summation{parts: make([]part, len(l.index))}
	for k, i := range l.index {
		s.parts[k] = part{p.variable(columns[i]), l.value[k]}
	}
	return s.form()
}

// polynomial is constant + linearᵀx + xᵀMx by place in columns, where M is the sum of the entries.
type polynomial struct {
	columns  []int32
	constant residual
	linear   []residual
	entries  sparse.Triplets
}

// residual is a sum that knows how much has cancelled in it.
type residual struct{ sum, size float64 }

func (r *residual) add(v float64) { r.sum, r.size = r.sum+v, r.size+math.Abs(v) }

// value returns the sum, or 0 if that is within its rounding error.
func (r residual) value() float64 {
	if math.Abs(r.sum) <= pivotNoise*r.size {
		return 0
	}
	return r.sum
}

func (p *pool) multiplyOut(f form) (q *polynomial, ok bool) {
	q = &polynomial{columns: p.columnsOf(f.parts)}
	q.linear = make([]residual, len(q.columns))
	q.constant.add(f.constant)
	for _, a := range f.parts {
		switch {
		case p.gaveUp:
		case a.kind == variable:
			q.linear[q.place(a)].add(a.coef)
		case a.kind == quadratic:
			count := 0
			a.eachEntry(func(u, v form, m float64) {
				if count++; !p.gaveUp && (count%pollWork > 0 || p.poll()) {
					q.addProduct(a.coef*m, u, v)
				}
			})
		default:
			if u, v := a.args[0], a.args[len(a.args)-1]; p.spend(len(u.parts) * len(v.parts)) {
				q.addProduct(a.coef, u, v)
			}
		}
	}
	return q, p.poll()
}

// eachEntry visits the products m·u·v whose sum is a block.
func (a *atom) eachEntry(visit func(u, v form, m float64)) {
	for j, v := range a.args {
		rows, values := a.block.Column(j)
		for k, i := range rows {
			if int(i) == j {
				visit(v, v, values[k])
			} else if int(i) < j {
				visit(a.args[i], v, 2*values[k])
			}
		}
	}
}

func (q *polynomial) place(a part) int {
	k, _ := slices.BinarySearch(q.columns, a.column)
	return k
}

// addProduct adds c·u·v, for affine u and v.
func (q *polynomial) addProduct(c float64, u, v form) {
	q.constant.add(c * u.constant * v.constant)
	for _, b := range v.parts {
		q.linear[q.place(b)].add(c * u.constant * b.coef)
	}
	for _, a := range u.parts {
		i := q.place(a)
		q.linear[i].add(c * v.constant * a.coef)
		for _, b := range v.parts {
			j, half := q.place(b), c*a.coef*b.coef/2
			q.entries.Add(i, j, half)
			q.entries.Add(j, i, half)
		}
	}
}

// complete returns the shift s for which weight·(lᵀx + s)² takes up the linear term of
// l's pivot, and takes what the shift adds off the constant and the linear terms.
func (q *polynomial) complete(l square) (shift float64) {
	shift = q.linear[l.index[0]].value() / (2 * l.weight)
	for k, i := range l.index {
		q.linear[i].add(-2 * l.weight * shift * l.value[k])
	}
	q.constant.add(-l.weight * shift * shift)
	return shift
}
