package lu

import "math"

const (
	// maxUpdates bounds the life of a factorization, and so the growth of its errors.
	maxUpdates = 3000
	// pivotAgreement is how closely two computations of an update's pivot must agree.
	pivotAgreement = 1e-7
	// leastPivotShare is the smallest pivot, against its column, that leaves any accuracy.
	leastPivotShare = 1e-13
)

// pendingUpdate keeps the partial results of the solves that precede an update.
type pendingUpdate struct {
	spike    packed // R·L⁻¹ times the entering column
	hasSpike bool
	row      Vector // U⁻ᵀe at position
	position int    // -1 if row is not known
}

func (p *pendingUpdate) reset(m int) {
	p.row.Reset(m)
	p.hasSpike, p.position = false, -1
}

// Update replaces the column of B at position. The new column must have gone
// through the latest SolveEntering, and solved is the result. If the update
// would lose too much accuracy, it returns ErrUnstable.
func (f *Factors) Update(position int, solved *Vector) error {
	if !f.pending.hasSpike {
		panic("lu: Update without SolveEntering")
	}
	pivot, size := solved.Values[position], 0.0
	for _, i := range solved.Pattern {
		if x := math.Abs(solved.Values[i]); x > size {
			size = x
		}
	}
	if !(math.Abs(pivot) > leastPivotShare*size) || f.Updates() >= maxUpdates {
		return ErrUnstable
	}
	if f.productForm {
		f.etas.add(int32(position), pivot, 1, solved)
	} else if err := f.forrestTomlin(int32(position), pivot); err != nil {
		return err
	}
	f.pending.hasSpike, f.pending.position = false, -1
	return nil
}

// forrestTomlin puts the spike into U as its last column. Row r moves to the end
// too, and the row eta is what clears it: with w = U⁻ᵀeᵣ, its multipliers are −w·uᵣᵣ.
func (f *Factors) forrestTomlin(r int32, pivot float64) error {
	u, spike, w := &f.upper, &f.pending.spike, &f.pending.row
	if f.pending.position != int(r) {
		w.Clear()
		w.Add(int(r), 1)
		f.solveUpperTransposed(w)
		f.pending.position = int(r)
	}
	again := 0.0
	for k, i := range spike.index {
		again += w.Values[i] * spike.value[k]
	}
	if !(math.Abs(again-pivot) <= pivotAgreement*math.Abs(pivot)) {
		return ErrUnstable
	}
	f.etas.add(r, 1, -1/f.inverse[r], w)
	f.inverse[r] /= again

	u.columns.empty(r, &u.rows)
	u.rows.empty(r, &u.columns)
	u.columns.open(r)
	for k, i := range spike.index {
		if x := spike.value[k]; i != r && math.Abs(x) > cancelled {
			x *= f.inverse[r]
			u.columns.push(i, x)
			u.rows.insert(term{r, i, x})
		}
	}
	u.columns.seal()
	u.rank[r] = int32(len(u.order))
	u.order = append(u.order, r)
	f.queue.reset(len(u.order))
	return nil
}

// Updates returns the number of updates since Factorize.
func (f *Factors) Updates() int { return len(f.etas.heads) }

// Stale reports whether it is time to factorize afresh. It counts work, not
// time, so that runs repeat.
func (f *Factors) Stale() bool {
	return f.Updates() >= maxUpdates || f.work.surcharge > f.work.factorization
}

// workCount weighs what the updates have added to the solves against the price
// of a factorization. The mean cost of an iteration is least when the two are equal.
type workCount struct {
	factorization, surcharge float64 // in streamed terms
	freshTerms               int     // of U
}

// factorizationWeight turns the counts of an elimination into streamed terms. Empirical.
const factorizationWeight = 1.5

// newWorkCount includes a pass or two over the whole matrix, which callers make
// after a factorization to recompute their vectors.
func newWorkCount(elimination, m, matrixEntries, upperTerms int) workCount {
	return workCount{
		factorization: factorizationWeight * float64(elimination+10*m+6*upperTerms+2*matrixEntries),
		freshTerms:    upperTerms,
	}
}

// chargeSolve accounts for a solve that met so many nonzeros in U.
func (f *Factors) chargeSolve(etaCost int, streamed bool, nonzeros int) {
	added := float64(len(f.upper.columns.terms) - f.work.freshTerms)
	if !streamed {
		const favour = 6 // how much likelier than others a nonzero is to meet an update; empirical
		added *= min(1, favour*float64(nonzeros)/float64(len(f.inverse)))
	}
	f.work.surcharge += float64(etaCost) + added
}
