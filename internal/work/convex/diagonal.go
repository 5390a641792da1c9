package convex

import (
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/mip"
)

// The square of a column that a binary switches off has perspective cuts, and that of a binary is
// linear. So a quadratic form gives up as much of such columns' diagonal as leaves it semidefinite
// (Frangioni and Gentile, "Perspective cuts for a class of convex 0-1 mixed integer programs").

const (
	// The share of the diagonal is found by so many bisections, each of which factors the matrix.
	diagonalBisections = 6
	// largestSplit is the order up to which those take less than a second.
	largestSplit = 600
)

// switchedColumns marks the binaries, and the columns that share a row of two entries with one.
func (p *program) switchedColumns() []bool {
	_, n := p.given.Size()
	isSwitched := make([]bool, n)
	if p.given.Integer == nil {
		return isSwitched
	}
	columns := mip.Problem{Lower: p.given.Lower, Upper: p.given.Upper, Integer: p.given.Integer}
	for j := range isSwitched {
		isSwitched[j] = columns.IsBinary(int32(j))
	}
	for _, r := range p.rows {
		if len(r.Index) == 2 && slices.ContainsFunc(r.Index, columns.IsBinary) {
			isSwitched[r.Index[0]], isSwitched[r.Index[1]] = true, true
		}
	}
	return isSwitched
}

// takeDiagonal moves a share of the switched columns' diagonal out of xᵀMx, and returns it. M is by place in columns.
func (p *pool) takeDiagonal(m *sparse.Matrix, columns []int32) form {
	var places []int
	for k, j := range columns {
		if p.isSwitched[j] && m.At(k, k) > 0 {
			places = append(places, k)
		}
	}
	if len(places) == 0 || len(columns) == 1 || len(columns) > largestSplit {
		return form{}
	}
	share := p.spareShare(m, places)
	p.diagonalTaken += share * float64(len(places))
	var s summation
	for _, k := range places {
		s.add(share*m.At(k, k), p.pow(p.variable(columns[k]).form(), 2))
	}
	shrinkDiagonal(m, places, share)
	return s.form()
}

// spareShare returns the share of the diagonal entries at some places that m can lose and stay semidefinite, or 0.
func (p *pool) spareShare(m *sparse.Matrix, places []int) float64 {
	low, high := 0.0, 1.0
	for range diagonalBisections {
		share := (low + high) / 2
		rest := &sparse.Matrix{Rows: m.Rows, Start: slices.Clone(m.Start), Index: slices.Clone(m.Index), Value: slices.Clone(m.Value)}
		shrinkDiagonal(rest, places, share)
		if _, ok := factorSemidefinite(rest, leaveLinear, p.halted); ok {
			low = share
		} else {
			high = share
		}
	}
	return low
}

func shrinkDiagonal(m *sparse.Matrix, places []int, share float64) {
	for _, k := range places {
		m.Value[m.Find(k, k)] *= 1 - share
	}
}
