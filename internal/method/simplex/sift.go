package simplex

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/lu"
)

// These sizes are empirical.
const (
	wideRatio, wideColumns = 12, 20_000 // columns to a row, and in all, from which sifting pays
	workingRatio           = 2          // columns to a row in the working set
	leastWorking           = 2000
	maxSiftings            = 100
)

// IsWide reports whether p has so many more columns than rows that Sift pays.
// Boxed ones do not count, since the dual method flips many of them in one step.
func IsWide(p *model.Model) bool {
	m, n := p.Size()
	open := 0
	for j := range n {
		if math.IsInf(p.Upper[j]-p.Lower[j], 0) {
			open++
		}
	}
	return open >= wideColumns && open >= wideRatio*m
}

// Sift moves sol towards an optimal basis by solving p for a few columns at a time, the
// others staying where they are (Bixby, Gregory, Lustig, Marsten and Shanno, "Very
// large-scale linear programming"). It proves nothing: Solve must follow.
func Sift(p *model.Model, options lu.Options, sol *model.Solution, tol model.Tolerances, monitor *model.Monitor) {
	m, n := p.Size()
	p.Place(sol.X, sol.State)
	d, y, zero := make([]float64, n+m), make([]float64, m), make([]float64, n)
	cost, method := p.Cost, Dual
	t := new(tableau)
	for round := range maxSiftings {
		p.ReducedCosts(d, cost, y)
		if least := losses(p, sol.State, d[:n]); round > 0 && least >= -tol.Dual/10 {
			return
		}
		keepBestOfRows(p.A, d[:n])
		columns := smallest(d[:n], max(workingRatio*m, leastWorking))
		part, partSol := restrict(p, sol, columns)
		t.solve(part, basis.New((*lu.Matrix)(part.A), options), partSol, method, tol, monitor)
		for k, j := range columns {
			sol.X[j], sol.State[j] = partSol.X[k], partSol.State[k]
		}
		p.SetActivities(sol.X)
		copy(sol.State[n:], partSol.State[len(columns):])
		switch method = Auto; partSol.Status {
		case model.Optimal:
			cost, y = p.Cost, partSol.D[len(columns):]
		case model.Infeasible:
			cost, y = zero, partSol.Certificate // columns that spoil the proof price well
		default:
			return
		}
	}
}

// losses turns the reduced costs into the rate at which the objective rises as
// each column leaves its bound: −∞ if it is on none, and +∞ if it is fixed. It
// returns the least of the finite ones.
func losses(p *model.Model, state []basis.State, d []float64) float64 {
	least := 0.0
	for j := range d {
		switch {
		case state[j] == basis.Basic || state[j] == superbasic:
			d[j] = math.Inf(-1)
			continue
		case p.Lower[j] == p.Upper[j]:
			d[j] = math.Inf(1)
		case state[j] == basis.AtUpper:
			d[j] = -d[j]
		}
		least = min(least, d[j])
	}
	return least
}

// keepBestOfRows makes the loss −∞ for the column of least finite loss in each row. The
// least losses alone may crowd into a few rows, and leave the others without a choice.
func keepBestOfRows(a *sparse.Matrix, loss []float64) {
	least, best := slices.Repeat([]float64{math.Inf(1)}, a.Rows), make([]int32, a.Rows)
	for j, x := range loss {
		if math.IsInf(x, 0) {
			continue
		}
		rows, _ := a.Column(j)
		for _, i := range rows {
			if x < least[i] {
				least[i], best[i] = x, int32(j)
			}
		}
	}
	for i, j := range best {
		if !math.IsInf(least[i], 0) {
			loss[j] = math.Inf(-1)
		}
	}
}

// smallest returns, in order, about so many of the columns of least loss. A sample gives the threshold.
func smallest(loss []float64, count int) (columns []int32) {
	const stride = 17
	var sample []float64
	for j := 0; j < len(loss); j += stride {
		sample = append(sample, loss[j])
	}
	slices.Sort(sample)
	threshold := sample[min(count/stride, len(sample)-1)]
	below, ties := 0, 0
	for _, x := range loss {
		if x < threshold {
			below++
		} else if x == threshold {
			ties++
		}
	}
	share, credit := float64(count-below)/float64(ties), 0.0
	for j, x := range loss {
		if x == threshold {
			credit += share
		}
		if x < threshold || math.IsInf(x, -1) {
			columns = append(columns, int32(j))
		} else if x == threshold && credit >= 1 {
			columns, credit = append(columns, int32(j)), credit-1
		}
	}
	return columns
}

// restrict returns p and sol for the given columns, with the others held in the row bounds.
func restrict(p *model.Model, sol *model.Solution, columns []int32) (*model.Model, *model.Solution) {
	m, n := p.Size()
	part, size := &model.Model{A: gatherColumns(p.A, columns), Constant: p.Constant}, len(columns)+m
	part.Cost, part.Lower, part.Upper = make([]float64, 0, len(columns)), make([]float64, 0, size), make([]float64, 0, size)
	partSol := &model.Solution{X: make([]float64, 0, size), State: make([]basis.State, 0, size)}
	add := func(j int, shift float64) {
		part.Lower, part.Upper = append(part.Lower, p.Lower[j]-shift), append(part.Upper, p.Upper[j]-shift)
		partSol.X, partSol.State = append(partSol.X, sol.X[j]-shift), append(partSol.State, sol.State[j])
	}
	held := make([]float64, m)
	for j, x := range sol.X[:n] {
		if k := len(part.Cost); k < len(columns) && int(columns[k]) == j {
			part.Cost = append(part.Cost, p.Cost[j])
			add(j, 0)
		} else if x != 0 {
			p.A.AddColumn(held, x, j)
			part.Constant += p.Cost[j] * x
		}
	}
	for i, shift := range held {
		add(n+i, shift)
	}
	return part, partSol
}

func gatherColumns(a *sparse.Matrix, columns []int32) *sparse.Matrix {
	part := sparse.Zero(a.Rows, len(columns))
	for k, j := range columns {
		part.Start[k+1] = part.Start[k] + a.Start[j+1] - a.Start[j]
	}
	entries := part.Start[len(columns)]
	part.Index, part.Value = make([]int32, entries), make([]float64, entries)
	for k, j := range columns {
		rows, values := a.Column(int(j))
		copy(part.Index[part.Start[k]:], rows)
		copy(part.Value[part.Start[k]:], values)
	}
	return part
}
