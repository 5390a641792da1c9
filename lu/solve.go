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
	f.solve(v, &f.pending.spike)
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

// The costs of a solve, in units of a streamed term. They are empirical.
const (
	chasedRowCost  = 20
	chasedTermCost = 3
	scannedRowCost = 1
)

// streams reports whether streaming through file beats chasing a solution of so many nonzeros.
func streams(file *termFile, nonzeros float64) bool {
	terms, rows := float64(len(file.terms)), float64(len(file.spans))
	return nonzeros*(chasedRowCost*rows+chasedTermCost*terms) > rows*(terms+scannedRowCost*rows)
}

// solve copies the vector that reaches U to keep, unless that is nil.
func (f *Factors) solve(v *Vector, keep *packed) {
	drop, lower, upper := dropLimit(v), &f.lower, &f.upper
	given := len(v.Pattern)
	streamsUpper := streams(&upper.columns, v.growth[1].from(v.growth[0].from(float64(given))))
	tracked := true
	switch {
	case len(lower.columns.terms) == 0:
	case streams(&lower.columns, v.growth[0].from(float64(given))):
		stream(lower.columns.terms, forward, v.Values)
		if tracked = keep != nil || !streamsUpper; tracked {
			v.findPattern(drop)
		}
	default:
		lower.chase(&lower.columns, forward, v, &f.queue, drop)
	}
	if !f.productForm {
		f.etas.gather(forward, v, tracked)
		if keep != nil {
			keep.set(v)
		}
	}
	midway := len(v.Pattern)
	if streamsUpper {
		stream(upper.columns.terms, backward, v.Values)
		v.findPattern(drop)
	} else {
		upper.chase(&upper.columns, backward, v, &f.queue, drop)
	}
	v.multiply(f.inverse)
	v.recordGrowth(given, midway)
	f.chargeSolve(f.etas.cost(), streamsUpper, len(v.Pattern))
	if f.productForm {
		f.etas.scatter(forward, v, true)
	}
}

// solveTranspose copies the vector that leaves U to keep, unless that is nil.
func (f *Factors) solveTranspose(v, keep *Vector) {
	lower, given := &f.lower, len(v.Pattern)
	if f.productForm {
		f.etas.gather(backward, v, true)
	}
	drop, streamed := f.solveUpperTransposed(v)
	if !f.productForm {
		if keep != nil {
			keep.Set(v)
		}
		f.etas.scatter(backward, v, true)
	}
	midway := len(v.Pattern)
	switch {
	case len(lower.rows.terms) == 0:
	case streams(&lower.rows, v.growth[1].from(float64(midway))):
		stream(lower.rows.terms, backward, v.Values)
		v.findPattern(drop)
	default:
		lower.chase(&lower.rows, backward, v, &f.queue, drop)
	}
	v.recordGrowth(given, midway)
	f.chargeSolve(f.etas.cost()/2, streamed, midway)
}

// solveUpperTransposed returns the drop limit that it used, and whether it streamed.
func (f *Factors) solveUpperTransposed(v *Vector) (drop float64, streamed bool) {
	upper := &f.upper
	drop = dropLimit(v)
	v.multiply(f.inverse)
	drop = min(drop, dropLimit(v))
	// Updates leave the rows out of order, and a transposed stream is twice as slow.
	if streamed = streams(&upper.columns, v.growth[0].from(float64(len(v.Pattern)))/2); streamed {
		streamTransposed(upper.columns.terms, v.Values)
		v.findPattern(drop)
	} else {
		upper.chase(&upper.rows, forward, v, &f.queue, drop)
	}
	return drop, streamed
}

// SolveDense overwrites x with B⁻¹x. Unlike Solve it drops no small entries.
func (f *Factors) SolveDense(x []float64) {
	x = x[:len(f.inverse)]
	v := Vector{Values: x}
	stream(f.lower.columns.terms, forward, x)
	if !f.productForm {
		f.etas.gather(forward, &v, false)
	}
	stream(f.upper.columns.terms, backward, x)
	for i, inverse := range f.inverse {
		x[i] *= inverse
	}
	if f.productForm {
		f.etas.scatter(forward, &v, false)
	}
	f.chargeSolve(f.etas.cost(), true, len(x))
}

// SolveTransposeDense overwrites x with B⁻ᵀx, and drops no small entries.
func (f *Factors) SolveTransposeDense(x []float64) {
	x = x[:len(f.inverse)]
	v := Vector{Values: x}
	if f.productForm {
		f.etas.gather(backward, &v, false)
	}
	for i, inverse := range f.inverse {
		x[i] *= inverse
	}
	streamTransposed(f.upper.columns.terms, x)
	if !f.productForm {
		f.etas.scatter(backward, &v, false)
	}
	stream(f.lower.rows.terms, backward, x)
	f.chargeSolve(f.etas.cost(), true, len(x))
}
