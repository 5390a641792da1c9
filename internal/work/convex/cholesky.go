package convex

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/ldl"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

const (
	epsilon = 0x1p-52

	// pivotNoise, times the order, is the rounding error of an entry of a Schur complement
	// of a semidefinite matrix with a unit diagonal (Higham, "Accuracy and Stability of
	// Numerical Algorithms", section 10.3), with a margin for the error of the data.
	pivotNoise = 32 * epsilon

	// A block is factored as dense up to this order, or from this density on. Both are empirical.
	denseOrder, denseShare = 200, 0.2

	// mostFlops caps a sparse factorization at about a minute.
	mostFlops = 3e10
)

// square is weight·(Σ value[k]·x[index[k]])². The first entry is the pivot, and its value is 1.
type square struct {
	weight float64
	index  []int32
	value  []float64
}

// factorSemidefinite writes xᵀMx as a sum of squares, if M is semidefinite to within rounding. If they
// are to be completed, no square has the pivot of an earlier one. M has both triangles, and is used up.
func factorSemidefinite(m *sparse.Matrix, how completion, halted func() bool) (squares []square, ok bool) {
	m.DropZeros()
	n := m.Cols()
	isDense := n <= denseOrder || float64(m.Nonzeros()) >= denseShare*float64(n)*float64(n)
	if !isDense && how == leaveLinear {
		if squares, ok = dominantSquares(m); ok {
			return squares, true
		}
	}
	scale, ok := equilibrate(m)
	switch {
	case !ok:
		return nil, false
	case isDense:
		squares, ok = pivotedCholesky(m, halted)
	default:
		squares, ok = sparseCholesky(m, halted)
	}
	for k := range squares {
		squares[k].unscale(scale)
	}
	return squares, ok
}

// dominantSquares writes a diagonally dominant form as Σ|mᵢⱼ|·(xᵢ ± xⱼ)² + Σ excessⱼ·xⱼ², which has no fill.
func dominantSquares(m *sparse.Matrix) (squares []square, ok bool) {
	for j := range int32(m.Cols()) {
		var excess residual
		rows, values := m.Column(int(j))
		for k, i := range rows {
			if i == j {
				excess.add(values[k])
				continue
			}
			if excess.add(-math.Abs(values[k])); i > j {
				squares = append(squares, square{math.Abs(values[k]), []int32{j, i}, []float64{1, math.Copysign(1, values[k])}})
			}
		}
		switch e := excess.value(); {
		case !(e >= 0):
			return nil, false
		case e > 0:
			squares = append(squares, square{e, []int32{j}, []float64{1}})
		}
	}
	return squares, true
}

// equilibrate gives m a unit diagonal, so that the columns' units do not matter, and returns the roots of
// the old one. It fails if a diagonal entry is not positive, unless its column is empty.
func equilibrate(m *sparse.Matrix) (scale []float64, ok bool) {
	scale = make([]float64, m.Cols())
	for j := range scale {
		scale[j] = math.Sqrt(m.At(j, j))
		if m.Start[j] < m.Start[j+1] && !(scale[j] > 0 && scale[j] < inf) {
			return nil, false
		}
	}
	for j := range scale {
		rows, values := m.Column(j)
		for k, i := range rows {
			values[k] = values[k] / scale[i] / scale[j]
		}
	}
	return scale, true
}

// unscale turns a column of the Cholesky factor of the equilibrated matrix into a square of the given one.
func (s *square) unscale(scale []float64) {
	pivot := s.value[0] * scale[s.index[0]]
	for k, i := range s.index {
		s.value[k] = s.value[k] * scale[i] / pivot
	}
	s.weight = pivot * pivot
}

// push adds an entry of a Cholesky factor, unless it is a rounding error.
func (s *square) push(i int32, v float64) {
	if !(math.Abs(v) <= pivotNoise) {
		s.index, s.value = append(s.index, i), append(s.value, v)
	}
}

// pivotedCholesky takes the largest diagonal entry first, until the rest is rounding error.
func pivotedCholesky(m *sparse.Matrix, halted func() bool) (columns []square, ok bool) {
	c := newDenseFactor(m)
	noise := pivotNoise * float64(m.Cols())
	for len(c.rest) > 0 {
		pivot := c.takeLargest()
		if halted() || !(c.diagonal[pivot] >= -noise) {
			return nil, false
		}
		c.formColumn(pivot)
		if c.diagonal[pivot] > noise {
			columns = append(columns, c.eliminate(pivot))
		} else if slices.ContainsFunc(c.rest, func(i int32) bool { return !(math.Abs(c.column[i]) <= noise) }) {
			return nil, false
		}
	}
	return columns, true
}

// denseFactor is a left-looking Cholesky factorization under way.
type denseFactor struct {
	m        *sparse.Matrix
	rows     [][]float64 // of the factor so far
	rest     []int32     // the columns that have not been pivots
	diagonal []float64   // of the Schur complement
	column   []float64   // and one of its columns
}

func newDenseFactor(m *sparse.Matrix) *denseFactor {
	n := m.Cols()
	c := &denseFactor{m, make([][]float64, n), make([]int32, n), make([]float64, n), make([]float64, n)}
	for j := range n {
		c.rest[j], c.diagonal[j] = int32(j), m.At(j, j)
	}
	return c
}

func (c *denseFactor) takeLargest() int32 {
	best := 0
	for k, i := range c.rest {
		if c.diagonal[i] > c.diagonal[c.rest[best]]+pivotNoise {
			best = k
		}
	}
	pivot := c.rest[best]
	c.rest = slices.Delete(c.rest, best, best+1)
	return pivot
}

func (c *denseFactor) formColumn(pivot int32) {
	clear(c.column)
	c.m.AddColumn(c.column, 1, int(pivot))
	for _, i := range c.rest {
		c.column[i] -= dense.Dot(c.rows[i], c.rows[pivot])
	}
}

func (c *denseFactor) eliminate(pivot int32) (l square) {
	root := math.Sqrt(c.diagonal[pivot])
	l.push(pivot, root)
	for _, i := range c.rest {
		v := c.column[i] / root
		c.rows[i], c.diagonal[i] = append(c.rows[i], v), c.diagonal[i]-v*v
		l.push(i, v)
	}
	return l
}

// sparseCholesky factors M + δI in a fill-reducing order. Without pivoting it takes that shift,
// which is of the size of the rounding error, to get through a singular matrix.
func sparseCholesky(m *sparse.Matrix, halted func() bool) (columns []square, ok bool) {
	analysis, err := ldl.Analyze(strictTriangle(m), halted)
	if err != nil {
		return nil, false
	}
	if flops, _ := analysis.Work(); flops > mostFlops {
		return nil, false
	}
	c := newSparseFactor(m, analysis.Positions())
	for _, pivot := range c.order {
		if m.Start[pivot] < m.Start[pivot+1] && (halted() || !c.eliminate(pivot)) {
			return nil, false
		}
	}
	return c.columns, true
}

func strictTriangle(m *sparse.Matrix) *sparse.Matrix {
	var t sparse.Triplets
	for j := range m.Cols() {
		rows, _ := m.Column(j)
		for _, i := range rows {
			if int(i) > j {
				t.Add(int(i), j, 1)
			}
		}
	}
	return t.Matrix(m.Rows, m.Rows)
}

// sparseFactor is a left-looking sparse Cholesky factorization under way.
type sparseFactor struct {
	m            *sparse.Matrix
	place, order []int32
	columns      []square   // of the factor, each in the order of elimination
	waiting      [][]cursor // by row: the columns whose next entry is in it
	sum          []float64
	pattern      []int32
	inPattern    []bool
}

// cursor is a place in a column of the factor.
type cursor struct{ column, entry int32 }

func newSparseFactor(m *sparse.Matrix, place []int32) *sparseFactor {
	n := m.Cols()
	c := &sparseFactor{m: m, place: place, order: make([]int32, n), waiting: make([][]cursor, n), sum: make([]float64, n), inPattern: make([]bool, n)}
	for j, k := range place {
		c.order[k] = int32(j)
	}
	return c
}

// eliminate adds the pivot's column to the factor, and reports whether the pivot is positive.
func (c *sparseFactor) eliminate(pivot int32) bool {
	c.formColumn(pivot)
	// The error of a pivot grows with the entries of its row, not with the order; denseOrder
	// makes the tolerance meet that of the dense factorization.
	root := math.Sqrt(c.sum[pivot] + pivotNoise*denseOrder)
	if !(root > pivotNoise) {
		return false
	}
	var l square
	c.sum[pivot] = root * root
	for _, i := range c.pattern {
		l.push(i, c.sum[i]/root)
		c.sum[i], c.inPattern[i] = 0, false
	}
	c.columns = append(c.columns, l)
	c.advance(cursor{int32(len(c.columns) - 1), 0})
	return true
}

// formColumn leaves the pivot's column of the Schur complement in sum, and its rows in pattern, the pivot first.
func (c *sparseFactor) formColumn(pivot int32) {
	c.pattern = c.pattern[:0]
	rows, values := c.m.Column(int(pivot))
	for k, i := range rows {
		if c.place[i] >= c.place[pivot] {
			c.add(i, values[k])
		}
	}
	for _, at := range c.waiting[pivot] {
		l := c.columns[at.column]
		for k := int(at.entry); k < len(l.index); k++ {
			c.add(l.index[k], -l.value[at.entry]*l.value[k])
		}
		c.advance(at)
	}
	c.waiting[pivot] = nil
	slices.SortFunc(c.pattern, func(a, b int32) int { return int(c.place[a] - c.place[b]) })
}

func (c *sparseFactor) add(i int32, v float64) {
	if c.sum[i] += v; !c.inPattern[i] {
		c.inPattern[i], c.pattern = true, append(c.pattern, i)
	}
}

func (c *sparseFactor) advance(at cursor) {
	if index := c.columns[at.column].index; int(at.entry)+1 < len(index) {
		i := index[at.entry+1]
		c.waiting[i] = append(c.waiting[i], cursor{at.column, at.entry + 1})
	}
}
