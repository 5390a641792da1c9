package minor

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/cone"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

const (
	// flat is the relative curvature that counts as none.
	flat = 1e-13
	// firm is the relative curvature at which a column is safely freed without a step.
	firm = 1e-7
	// oblique is the least cosine between a normal and a conjugate column that counts.
	oblique = 1e-9
)

// column is a direction that leaves the constraint label at unit rate. With the
// label none it leaves a temporary constraint, and may be followed either way.
type column struct {
	c     []float64
	label int
}

// conjugateBasis is Best and Ritter's set of n directions. Each keeps the
// constraints that label the others. The conjugate ones, K in the paper, are
// scaled to cᵀQc = 1 and are conjugate to all other columns of either kind.
type conjugateBasis struct {
	objective *objective
	normQ     float64

	conjugate metric
	labelled  []column
}

// rebuild starts afresh from the working set.
func (b *conjugateBasis) rebuild(w *face, halted func() bool) {
	b.conjugate, b.labelled = metric{n: len(w.x)}, nil
	for k, i := range w.members {
		if !w.constraints[i].equality && !halted() { // an equality's column is never followed
			b.labelled = append(b.labelled, column{w.span.Dual(k), i})
		}
	}
	first := len(b.labelled)
	for _, z := range w.basis() {
		b.labelled = append(b.labelled, column{slices.Clone(z), none})
	}
	for l := len(b.labelled) - 1; l >= first && !halted(); l-- {
		if b.curvature(b.labelled[l].c) > firm*b.normQ {
			b.free(l)
		}
	}
}

// curvature returns cᵀQc/cᵀc, or 0 if that is rounding error.
func (b *conjugateBasis) curvature(c []float64) float64 {
	c = scaled(1/dense.Norm2(c), c)
	qc := b.objective.timesQ(c)
	curvature := dense.Dot(c, qc)
	if math.Abs(curvature) > flat*b.normQ {
		return curvature
	}
	// Q may be badly scaled, so the doubt is narrowed to what errors in c can
	// cause, to first and second order, and to the rounding of the terms.
	doubt := dense.Norm2(qc) + flat*b.normQ
	for i, row := range b.objective.q {
		for j, entry := range row {
			doubt += math.Abs(c[i] * entry * c[j])
		}
	}
	if math.Abs(curvature) <= flat*doubt {
		return 0
	}
	return curvature
}

// free makes column l, whose curvature must be positive, a conjugate one.
func (b *conjugateBasis) free(l int) {
	c := b.labelled[l].c
	b.labelled = slices.Delete(b.labelled, l, l+1)
	qc := b.objective.timesQ(c)
	scale := 1 / math.Sqrt(dense.Dot(c, qc))
	dense.Scale(scale, c)
	dense.Scale(scale, qc)
	// The paper leaves this out in two of its steps, and then loses conjugacy.
	eliminate(b.labelled, qc, c)
	b.conjugate.columns = append(b.conjugate.columns, c)
}

// meets reports whether some conjugate column crosses the unit normal a.
func (b *conjugateBasis) meets(a []float64) bool {
	return slices.ContainsFunc(b.conjugate.columns, func(c []float64) bool {
		return math.Abs(dense.Dot(a, c)) > oblique*dense.Norm2(c)
	})
}

// absorb gives up a conjugate column for one labelled with the constraint of normal a.
func (b *conjugateBasis) absorb(a []float64, label int) {
	k := b.conjugate.columns
	rate := cone.Concentrate(k, b.conjugate.reduce(a))
	c := k[0]
	b.conjugate.columns = k[1:]
	dense.Scale(1/rate, c)
	eliminate(b.labelled, a, c)
	b.labelled = append(b.labelled, column{c, label})
}

// exchange labels column l with the constraint of normal a, which the conjugate
// columns must not meet.
func (b *conjugateBasis) exchange(l int, a []float64, label int) {
	c := b.labelled[l].c
	b.labelled = slices.Delete(b.labelled, l, l+1)
	dense.Scale(1/dense.Dot(a, c), c)
	eliminate(b.labelled, a, c)
	for _, k := range b.conjugate.columns {
		dense.Axpy(-dense.Dot(a, k), c, k)
	}
	b.labelled = append(b.labelled, column{c, label})
}

// eliminate makes the columns orthogonal to a with multiples of c, where aᵀc = 1.
func eliminate(columns []column, a, c []float64) {
	for _, other := range columns {
		dense.Axpy(-dense.Dot(a, other.c), c, other.c)
	}
}

// bend looks among the temporary columns, none of which has curvature, for two
// that Q couples. It combines them into one that curves downwards, and returns
// that or none.
func (b *conjugateBasis) bend() int {
	for l, first := range b.labelled {
		if first.label != none {
			continue
		}
		qc := b.objective.timesQ(first.c)
		for _, second := range b.labelled[:l] {
			if second.label != none {
				continue
			}
			ratio := dense.Norm2(first.c) / dense.Norm2(second.c)
			if coupling := ratio * dense.Dot(qc, second.c); math.Abs(coupling) > firm*b.normQ*dense.Dot(first.c, first.c) {
				dense.Axpy(-math.Copysign(ratio, coupling), second.c, first.c)
				return l
			}
		}
	}
	return none
}
