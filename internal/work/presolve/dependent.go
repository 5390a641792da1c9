package presolve

import (
	"math"

	"github.com/rgsolve/rgsolve/lu"
)

const (
	// A dependent equation costs the engine little, so the search is kept to
	// systems that factorize at once.
	maxDependentEntries = 5000
	maxDependentRows    = 1000
	// dependence is the share of a scaled row that elimination may leave of it.
	dependence = 1e-12
)

// dropDependentRows removes equations that are combinations of others. The
// right-hand sides are factorized too, so an inconsistent equation stays.
func (r *reducer) dropDependentRows() {
	rows, entries := r.entangledEquations()
	if len(rows) < 2 || len(rows) > maxDependentRows || entries > maxDependentEntries {
		return
	}
	order := make([]int32, len(rows))
	for k := range order {
		order[k] = int32(k)
	}
	factors := lu.Factors{Options: lu.Options{RankTolerance: dependence, Interrupt: r.monitor.Halted}}
	rank, err := factors.Factorize(r.augmentedTranspose(rows, entries), order)
	if r.failed = err != nil; r.failed || rank == len(rows) {
		return
	}
	independent := make([]bool, len(rows))
	for _, k := range factors.Columns() {
		if k >= 0 {
			independent[k] = true
		}
	}
	for k, i := range rows {
		if !independent[k] {
			r.dropRow(i)
		}
	}
}

// entangledEquations returns the equations that may take part in a dependence:
// those left once every equation with a column of its own has been set aside.
func (r *reducer) entangledEquations() (rows []int32, entries int) {
	count := make([]int32, r.n) // of the remaining equations in each column
	names := make([]int32, r.n) // their exclusive or, which names the last one
	for i := r.n; i < r.size(); i++ {
		if !r.removed[i] && r.isFixed(i) {
			rows = append(rows, i)
			for _, e := range r.lines[i] {
				count[e.cross]++
				names[e.cross] ^= i
			}
		}
	}
	aside := make([]bool, r.size()-r.n)
	var lone []int32
	for j := range r.n {
		for lone = append(lone, j); len(lone) > 0; {
			k := lone[len(lone)-1]
			if lone = lone[:len(lone)-1]; count[k] != 1 {
				continue
			}
			i := names[k]
			aside[i-r.n] = true
			for _, e := range r.lines[i] {
				names[e.cross] ^= i
				if count[e.cross]--; count[e.cross] == 1 {
					lone = append(lone, e.cross)
				}
			}
		}
	}
	left := rows[:0]
	for _, i := range rows {
		if !aside[i-r.n] {
			left = append(left, i)
			entries += len(r.lines[i])
		}
	}
	return left, entries
}

// augmentedTranspose returns [b A]ᵀ for the given equations, without the columns
// of A that they miss, and with each of the others scaled to a largest entry of 1.
func (r *reducer) augmentedTranspose(rows []int32, entries int) *lu.Matrix {
	place := make([]int32, r.n)
	sizes := []float64{0}
	a := &lu.Matrix{Start: []int32{0}, Index: make([]int32, 0, entries+len(rows)), Value: make([]float64, 0, entries+len(rows))}
	add := func(k int32, value float64) {
		a.Index, a.Value = append(a.Index, k), append(a.Value, value)
		sizes[k] = max(sizes[k], math.Abs(value))
	}
	for _, i := range rows {
		if r.lower[i] != 0 {
			add(0, r.lower[i])
		}
		for _, e := range r.lines[i] {
			if place[e.cross] == 0 {
				place[e.cross] = int32(len(sizes))
				sizes = append(sizes, 0)
			}
			add(place[e.cross], e.value)
		}
		a.Start = append(a.Start, int32(len(a.Index)))
	}
	for p, k := range a.Index {
		a.Value[p] /= sizes[k]
	}
	a.Rows = len(sizes)
	return a
}
