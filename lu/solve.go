package lu

import "math"

// dropTolerance is the size, relative to a right-hand side of at most unit
// size, below which an entry of a sparse solution is taken for rounding error.
const dropTolerance = 1e-14

func dropLimit(v *Vector) float64 {
	size := 0.0
	for _, i := range v.Pattern {
		if size = max(size, math.Abs(v.Values[i])); size >= 1 {
			return dropTolerance
		}
	}
	return dropTolerance * size
}

// Solve overwrites v with B⁻¹v. Its cost follows the nonzeros of the solution,
// not the order of B. No solve allocates once its buffers have grown.
func (f *Factors) Solve(v *Vector) { f.solve(v, nil) }

// SolveEntering is Solve for a column that may enter B. It prepares Update.
func (f *Factors) SolveEntering(v *Vector) {
	f.solve(v, f.pending.spike)
	f.pending.hasSpike = true
}

// SolveTranspose overwrites v with B⁻ᵀv.
func (f *Factors) SolveTranspose(v *Vector) { f.solveTranspose(v, nil) }

// SolveLeaving sets v to B⁻ᵀe, for the unit vector e of a position whose column
// may leave B. It saves the next Update at that position some work.
func (f *Factors) SolveLeaving(position int, v *Vector) {
	v.Clear()
	v.Add(position, 1)
	f.solveTranspose(v, f.pending.row)
	f.pending.position = position
}

// solve copies the vector that reaches U to keep, unless that is nil.
func (f *Factors) solve(v, keep *Vector) {
	drop := dropLimit(v)
	f.triangularSolve(&f.lower, &f.lower.columns, forward, v, drop)
	if !f.productForm {
		f.etas.gather(forward, v, true)
		if keep != nil {
			keep.Set(v)
		}
	}
	f.triangularSolve(&f.upper, &f.upper.columns, backward, v, drop)
	if f.productForm {
		f.etas.scatter(forward, v, true)
	}
	v.recordDensity()
	f.work.chargeSolve(f.etas.cost(), v.density)
}

// solveTranspose copies the vector that leaves U to keep, unless that is nil.
func (f *Factors) solveTranspose(v, keep *Vector) {
	drop := dropLimit(v)
	if f.productForm {
		f.etas.gather(backward, v, true)
	}
	f.triangularSolve(&f.upper, &f.upper.rows, forward, v, drop)
	if !f.productForm {
		if keep != nil {
			keep.Set(v)
		}
		f.etas.scatter(backward, v, true)
	}
	f.triangularSolve(&f.lower, &f.lower.rows, backward, v, drop)
	v.recordDensity()
	f.work.chargeSolve(f.etas.cost()/2, v.density)
}

func (f *Factors) triangularSolve(t *factor, l *lines, way direction, v *Vector, drop float64) {
	switch {
	case t.inverse == nil && len(l.index) == 0:
	case v.isSparse():
		t.chase(l, way, v, &f.queue, drop)
	default:
		v.Pattern = t.sweep(l, way, v.Values, resize(v.Pattern, 1)[:0], drop)
	}
}

// SolveDense overwrites x with B⁻¹x. Unlike Solve it drops no small entries.
func (f *Factors) SolveDense(x []float64) {
	v := Vector{Values: x}
	f.lower.sweep(&f.lower.columns, forward, x, nil, 0)
	if !f.productForm {
		f.etas.gather(forward, &v, false)
	}
	f.upper.sweep(&f.upper.columns, backward, x, nil, 0)
	if f.productForm {
		f.etas.scatter(forward, &v, false)
	}
	f.work.chargeSolve(f.etas.cost(), 1)
}

// SolveTransposeDense overwrites x with B⁻ᵀx, and drops no small entries.
func (f *Factors) SolveTransposeDense(x []float64) {
	v := Vector{Values: x}
	if f.productForm {
		f.etas.gather(backward, &v, false)
	}
	f.upper.sweep(&f.upper.rows, forward, x, nil, 0)
	if !f.productForm {
		f.etas.scatter(backward, &v, false)
	}
	f.lower.sweep(&f.lower.rows, backward, x, nil, 0)
	f.work.chargeSolve(f.etas.cost(), 1)
}
