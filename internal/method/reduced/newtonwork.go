package reduced

// The counted work, in multiply-adds, by which Newton's method chooses its factors. The figures are empirical.
const (
	// analysisProducts is what the sparse analysis is reckoned to cost, in products.
	analysisProducts = 30
	// cheapProducts is about how many more iterations an outdated factor takes.
	cheapProducts = 15
)

// productWork is the cost of one product with ZᵀHZ.
func (f *newtonFactors) productWork(at *point) float64 {
	work := 8*len(at.x) + 4*at.model.A.Nonzeros()
	if h := f.shifted.Matrix; h != nil {
		return float64(work + h.Nonzeros() + 2*len(f.shifted.LowRank)*at.columns)
	}
	return float64(work + 20*at.columns)
}

// denseWork is the cost of so many columns of the dense factor.
func (f *newtonFactors) denseWork(at *point, columns int) float64 {
	s := float64(len(at.supers))
	return float64(columns) * (f.productWork(at) + s*s/4)
}

func (f *newtonFactors) sparseFactorWork(at *point) float64 {
	if f.face.System == nil || !f.exact {
		if !f.equations.IsAnalysed() {
			return analysisProducts * f.productWork(at)
		}
		f.findFace(at)
	}
	factor, _ := f.face.System.Work()
	return factor + f.productWork(at)
}

func (f *newtonFactors) factorWork(at *point) float64 {
	if f.useDense {
		return f.denseWork(at, len(at.supers))
	}
	return f.sparseFactorWork(at)
}

// prefersDense weighs a new dense factor against the sparse one. For a quadratic
// the dense one lasts, so it pays once the sparse ones have cost as much.
func (f *newtonFactors) prefersDense(at *point) bool {
	limit := f.sparseFactorWork(at)
	if at.model.F == nil {
		limit += f.sparseWork
	}
	return len(at.supers) <= fewSuperbasics && f.denseWork(at, len(at.supers)) <= limit
}

// mayExtendDense weighs more columns of the dense factor against a change to the sparse
// one. A factor that serves one solve after another is not given up for a few columns.
func (f *newtonFactors) mayExtendDense(at *point, columns int) bool {
	if len(at.supers) > fewSuperbasics {
		return false
	}
	return f.resumed && 4*columns <= len(at.supers) || f.denseWork(at, columns) <= 2*f.sparseFactorWork(at)+f.sparseWork
}

// budget is the number of iterations that the preconditioner is given.
func (f *newtonFactors) budget(at *point) int {
	switch {
	case !f.isExact():
		return min(2*len(at.supers)+10, 500)
	case f.isFresh():
		return 30
	}
	return int(min(100, 3+f.factorWork(at)/f.productWork(at)))
}

// charge records iterations beyond the first.
func (f *newtonFactors) charge(at *point, extra int) { f.debt += float64(extra) * f.productWork(at) }
