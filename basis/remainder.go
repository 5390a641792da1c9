package basis

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/lu"
)

// remainder is the part of the weighted matrix that the singletons leave.
type remainder struct {
	transpose        *sparse.Matrix
	rows, candidates []int32 // of Ā, by column and by row of transpose
}

// complete adds the pivots to the variables chosen for the other rows.
func (r *remainder) complete(chosen, pivots []int32) []int32 {
	for i, k := range pivots {
		if chosen[r.rows[i]] = -1; k >= 0 {
			chosen[r.rows[i]] = r.candidates[k]
		}
	}
	return chosen
}

// evidentPivots returns nearly all pivots where the structure shows them, or else nil.
func (r *remainder) evidentPivots(weight []float64) []int32 {
	if pivots := r.forestPivots(); pivots != nil {
		return pivots
	}
	return r.dominantPivots(weight)
}

// isMesh reports whether r looks like a discretized equation: large, nearly square, and with
// more than a chain's entries. The figures are empirical.
func (r *remainder) isMesh() bool {
	m := len(r.rows)
	return m >= 1000 && 10*len(r.candidates) <= 11*m && len(r.candidates) >= m && r.transpose.Nonzeros() >= 4*m
}

// eliminate returns for each row the place of its pivot among the candidates, or -1.
func (r *remainder) eliminate(interrupt func() bool) ([]int32, error) {
	// Up to these sizes dense elimination is quicker, and needs no poll. They are empirical.
	const mostRows, mostEntries, leastDensity = 128, 1 << 20, 0.06
	m := len(r.rows)
	if size := m * len(r.candidates); m <= mostRows && size <= mostEntries && leastDensity*float64(size) <= float64(r.transpose.Nonzeros()) {
		return r.eliminateDense(), nil
	}
	return lu.ChooseRows((*lu.Matrix)(r.transpose), lu.Options{
		PivotThreshold: choiceThreshold, RankTolerance: choiceRankTolerance, Interrupt: interrupt,
	})
}

// eliminateDense reduces each row by those before it.
func (r *remainder) eliminateDense() []int32 {
	m, n := len(r.rows), len(r.candidates)
	values, pivots, length := make([]float64, min(m, n+1)*n), make([]int32, m), make([]int32, n)
	for _, k := range r.transpose.Index {
		length[k]++
	}
	found := make([]int32, 0, m) // the pivots of the rows in values
	for i := range m {
		row := values[len(found)*n:][:n]
		clear(row)
		r.transpose.AddColumn(row, 1, i)
		for l, k := range found {
			if earlier := values[l*n:][:n]; row[k] != 0 {
				dense.Axpy(-row[k]/earlier[k], earlier, row)
				row[k] = 0
			}
		}
		pivots[i] = sparsestPivot(row, length, choiceRankTolerance*columnSize(r.transpose, i))
		if pivots[i] >= 0 {
			found = append(found, pivots[i])
		}
	}
	return pivots
}

// sparsestPivot returns the shortest candidate that passes the threshold, or -1 if row is negligible.
func sparsestPivot(row []float64, length []int32, negligible float64) int32 {
	largest, best := dense.NormInf(row), int32(-1)
	if !(largest > negligible) {
		return best
	}
	for k, v := range row {
		if math.Abs(v) >= choiceThreshold*largest && (best < 0 || length[k] < length[best]) {
			best = int32(k)
		}
	}
	return best
}
