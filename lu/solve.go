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
	f.solveTranspose(v, &f.pending.row)
	f.pending.position = position
}

// filling is a running share of the solves with one factor for which streaming
// was, or would have been, quicker than chasing.
type filling float64

func (f filling) streams() bool { return f > 0.5 }

func (f *filling) record(chaseWork, streamWork int) {
	const rate = 0.1
	if *f *= 1 - rate; chaseWork > streamWork {
		*f += rate
	}
}

// streamWork is the cost of a stream through the file and of finding the pattern.
func (t *factor) streamWork(file *termFile) int {
	if t.lead > 0 {
		return len(file.terms) + 2*(len(t.order)-int(t.lead))
	}
	return len(file.terms) + len(file.spans)/2
}

// chaseWork estimates the cost of chasing so many nonzeros, which favour the long lines.
func (f *termFile) chaseWork(nonzeros int) int {
	return lineCost*nonzeros + min(len(f.terms), 2*nonzeros*(len(f.terms)/len(f.spans)+1))
}

// pass solves with one factor, by the method that has lately been the quicker.
func (f *Factors) pass(t *factor, file *termFile, way direction, v *Vector, history *filling, drop float64) {
	if len(file.terms) == 0 {
		return
	}
	aside, streamWork := t.setAside(v, drop), t.streamWork(file)
	switch {
	case aside == len(v.Pattern):
	case !history.streams() && lineCost*(len(v.Pattern)-aside) < streamWork:
		history.record(t.chase(file, way, v, aside, &f.queue, drop), streamWork)
	default:
		stream(file.terms, way, v.Values)
		t.findPattern(v, aside, drop)
		history.record(file.chaseWork(len(v.Pattern)-aside), streamWork)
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
	drop := dropLimit(v)
	f.pass(&f.lower, &f.lower.columns, forward, v, &v.history[0], drop)
	work := 0
	if !f.productForm {
		if work = f.etas.solveRows(v); keep != nil {
			keep.set(v)
		}
	}
	f.pass(&f.upper, &f.upper.columns, backward, v, &v.history[1], drop)
	v.multiply(f.inverse)
	if f.productForm {
		f.etas.scatter(forward, v, true)
		work = f.etas.cost() / 2
	}
	f.chargeSolve(work, v.history[1].streams(), len(v.Pattern))
}

// solveTranspose copies the vector that leaves U to keep, unless that is nil.
func (f *Factors) solveTranspose(v, keep *Vector) {
	if !f.fits(v.Values) {
		return
	}
	work := 0
	if f.productForm {
		f.etas.gather(backward, v, true)
		work = f.etas.cost()
	}
	drop := f.solveUpperTransposed(v)
	nonzeros := len(v.Pattern)
	if !f.productForm {
		if keep != nil {
			keep.Set(v)
		}
		work = f.etas.solveColumns(v)
	}
	f.chargeSolve(work, false, nonzeros)
	f.pass(&f.lower, &f.lower.rows, backward, v, &v.history[1], drop)
}

// solveUpperTransposed returns the drop limit that it used. It never streams,
// since updates leave the rows of U out of order.
func (f *Factors) solveUpperTransposed(v *Vector) (drop float64) {
	drop = dropLimit(v)
	v.multiply(f.inverse)
	drop = min(drop, dropLimit(v))
	f.upper.chase(&f.upper.rows, forward, v, 0, &f.queue, drop)
	return drop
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
