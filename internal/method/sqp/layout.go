package sqp

import (
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// layout is the pattern of a subproblem, which stays the same from one iterate to the next.
//
// The columns are the step p, then one for each low-rank term ±½(vᵀp)² of the Hessian, and then
// two elastic ones for each row that may be violated, which add to and take from its activity.
// The rows are those of J, and then vᵀp − z = 0 for each low-rank term and its column z.
type layout struct {
	m, n, rank int
	lowRank    []int32 // the columns of those terms
	elastic    []int32 // rows
	curved     []bool  // by column of J

	jacobian, hessian *sparse.Matrix // whose patterns these are
	a, q              *sparse.Matrix
	diagonal          []int32 // where q has each column's diagonal entry, or −1
	place             []int32 // where q has each entry of the Hessian
}

func (l *layout) columns() int { return l.n + l.rank + 2*len(l.elastic) }

// slack returns the variable of row i.
func (l *layout) slack(i int) int { return l.columns() + i }

// raiser returns the column that adds to the activity of the k-th elastic row. The next takes from it.
func (l *layout) raiser(k int) int { return l.n + l.rank + 2*k }

func newLayout(jacobian *sparse.Matrix, h secondOrder, curved []bool, elastic []int32) layout {
	l := layout{m: jacobian.Rows, n: jacobian.Cols(), rank: len(h.terms), lowRank: h.columns, curved: curved, jacobian: jacobian, hessian: h.matrix}
	l.elastic = slices.Clone(elastic)
	l.formRows()
	l.formHessian()
	return l
}

// fits reports whether the layout is for these patterns.
func (l *layout) fits(jacobian *sparse.Matrix, h secondOrder, curved []bool, elastic []int32) bool {
	return l.a != nil && l.rank == len(h.terms) && slices.Equal(l.elastic, elastic) && slices.Equal(l.lowRank, h.columns) && slices.Equal(l.curved, curved) &&
		l.jacobian.HasPattern(jacobian) && l.hessian.HasPattern(h.matrix)
}

func (l *layout) formRows() {
	if l.columns() == l.n {
		l.a = l.jacobian.CopyValues()
		return
	}
	var entries sparse.Triplets
	entries.AddMatrix(l.jacobian, 0)
	for k := range l.rank {
		for _, j := range l.lowRank {
			entries.Add(l.m+k, int(j), 0)
		}
		entries.Add(l.m+k, l.n+k, -1)
	}
	for k, i := range l.elastic {
		entries.Add(int(i), l.raiser(k), 1)
		entries.Add(int(i), l.raiser(k)+1, -1)
	}
	l.a = entries.Matrix(l.m+l.rank, l.columns())
}

func (l *layout) formHessian() {
	var entries sparse.Triplets
	entries.AddMatrix(l.hessian, 0)
	for j := range l.n + l.rank {
		if j >= l.n || l.curved[j] {
			entries.Add(j, j, 0)
		}
	}
	l.q = entries.Matrix(l.columns(), l.columns())
	l.diagonal, l.place = make([]int32, l.n+l.rank), places(l.hessian, l.q)
	for j := range l.diagonal {
		l.diagonal[j] = int32(l.q.Find(j, j))
	}
}
