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
)

// Solves of one kind tend to be either very sparse or nearly full. By the share
// of full ones so far, the next is chased until it has cost as much as streaming,
// chased briefly, or streamed at once.
const (
	seldomFull, mostlyFull = 0.2, 0.65
	briefly                = 5 // divides the budget
)

// pass is a solve with one triangular factor.
type pass struct {
	factor  *factor
	file    *termFile
	way     direction
	cost    int      // of streaming instead
	filling *float64 // the vector's, for this factor
}

func newPass(t *factor, file *termFile, way direction, filling *float64) pass {
	return pass{t, file, way, len(file.terms) + len(file.spans), filling}
}

// chase tries a pass on v. If it returns false, v's values are as they were, and
// the caller must stream.
func (f *Factors) chase(p *pass, v *Vector, drop float64) bool {
	budget := p.cost
	if *p.filling > seldomFull {
		budget /= briefly
	}
	if *p.filling > mostlyFull || len(v.Pattern)*chasedRowCost > budget {
		return false
	}
	f.given.set(v)
	if p.factor.chase(p.file, p.way, v, &f.queue, drop, budget) {
		*p.filling *= 1 - fillingRate
		return true
	}
	f.given.restore(v)
	return false
}

const fillingRate = 0.1 // the weight of the latest solve in a running share

// streamed finds the pattern of v, and notes whether chasing would have been dearer.
func (p *pass) streamed(v *Vector, drop float64) {
	v.findPattern(drop)
	*p.filling *= 1 - fillingRate
	if rows := len(p.file.spans); len(v.Pattern)*(chasedRowCost+chasedTermCost*len(p.file.terms)/rows) > p.cost {
		*p.filling += fillingRate
	}
}

// fits reports whether there is anything to solve for. It guards the streams,
// which check no index.
func (f *Factors) fits(x []float64) bool {
	if len(x) < len(f.inverse) {
		panic("lu: the vector is shorter than the order of B")
	}
	return len(f.inverse) > 0
}

// solve copies the vector that reaches U to keep, unless that is nil.
func (f *Factors) solve(v *Vector, keep *packed) {
	if !f.fits(v.Values) {
		return
	}
	lower := newPass(&f.lower, &f.lower.columns, forward, &v.filling[0])
	upper := newPass(&f.upper, &f.upper.columns, backward, &v.filling[1])
	drop, tracked := dropLimit(v), true
	if len(lower.file.terms) > 0 && !f.chase(&lower, v, drop) {
		stream(lower.file.terms, forward, v.Values)
		if tracked = keep != nil || *upper.filling <= mostlyFull; tracked {
			lower.streamed(v, drop)
		}
	}
	work := 0
	if !f.productForm {
		if work = f.etas.solveRows(v, tracked); keep != nil {
			keep.set(v)
		}
	}
	chased := f.chase(&upper, v, drop)
	if !chased {
		stream(upper.file.terms, backward, v.Values)
		upper.streamed(v, drop)
	}
	v.multiply(f.inverse)
	if f.productForm {
		f.etas.scatter(forward, v, true)
		work = f.etas.cost() / 2
	}
	f.chargeSolve(work, !chased, len(v.Pattern))
}

// solveTranspose copies the vector that leaves U to keep, unless that is nil.
func (f *Factors) solveTranspose(v, keep *Vector) {
	if !f.fits(v.Values) {
		return
	}
	work := len(f.etas.heads)
	if f.productForm {
		f.etas.gather(backward, v, true)
		work = f.etas.cost()
	}
	drop, chased := f.solveUpperTransposed(v)
	f.chargeSolve(work, !chased, len(v.Pattern))
	if !f.productForm {
		if keep != nil {
			keep.Set(v)
		}
		f.etas.scatter(backward, v, true)
	}
	lower := newPass(&f.lower, &f.lower.rows, backward, &v.filling[1])
	if len(lower.file.terms) > 0 && !f.chase(&lower, v, drop) {
		stream(lower.file.terms, backward, v.Values)
		lower.streamed(v, drop)
	}
}

// solveUpperTransposed returns the drop limit that it used, and whether it chased.
func (f *Factors) solveUpperTransposed(v *Vector) (drop float64, chased bool) {
	drop = dropLimit(v)
	v.multiply(f.inverse)
	drop = min(drop, dropLimit(v))
	// Updates leave the rows out of order, and a transposed stream is twice as slow.
	upper := newPass(&f.upper, &f.upper.rows, forward, &v.filling[0])
	upper.cost = 2*len(f.upper.columns.terms) + len(v.Values)
	if chased = f.chase(&upper, v, drop); !chased {
		streamTransposed(f.upper.columns.terms, v.Values)
		upper.streamed(v, drop)
	}
	return drop, chased
}

// SolveDense overwrites x with B⁻¹x. Unlike Solve it drops no small entries.
func (f *Factors) SolveDense(x []float64) {
	if !f.fits(x) {
		return
	}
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
	if !f.fits(x) {
		return
	}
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
