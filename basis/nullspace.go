package basis

// SolveBasics sets the basic entries of x so that Āx = 0.
func (b *Basis) SolveBasics(x []float64) {
	clear(b.scratch)
	for _, j := range b.basic {
		x[j] = 0
	}
	b.matrix.AddMul(b.scratch, -1, x)
	b.solveInto(x)
}

// Refine corrects the basic entries of x by B⁻¹ times the residual of Āx = 0.
// After SolveBasics that is a step of iterative refinement.
func (b *Basis) Refine(x []float64) {
	clear(b.scratch)
	b.matrix.AddMul(b.scratch, -1, x)
	b.factors.SolveDense(b.scratch)
	for p, j := range b.basic {
		x[j] += b.scratch[p]
	}
}

func (b *Basis) solveInto(x []float64) {
	b.factors.SolveDense(b.scratch)
	for p, j := range b.basic {
		x[j] = b.scratch[p]
	}
}

// MulZ sets p, over all variables, to Z·step, where step[k] belongs to superbasics[k].
func (b *Basis) MulZ(p []float64, superbasics []int32, step []float64) {
	clear(p)
	clear(b.scratch)
	for k, j := range superbasics {
		if p[j] = step[k]; step[k] != 0 {
			b.matrix.AddColumn(b.scratch, -step[k], int(j))
		}
	}
	b.solveInto(p)
}

// MulZTranspose sets h to Zᵀg, where h[k] belongs to superbasics[k] and g runs
// over all variables.
func (b *Basis) MulZTranspose(h []float64, superbasics []int32, g []float64) {
	y := b.multipliers(g)
	for k, j := range superbasics {
		h[k] = g[j] - b.matrix.ColumnDot(int(j), y)
	}
}

// ReducedCosts sets d to g − Āᵀy, where Bᵀy holds the basic entries of g. For
// slacks with no gradient of their own, the reduced costs are y.
func (b *Basis) ReducedCosts(d, g []float64) {
	y := b.multipliers(g)
	for j, s := range b.state {
		if d[j] = 0; s != Basic {
			d[j] = g[j] - b.matrix.ColumnDot(j, y)
		}
	}
}

func (b *Basis) multipliers(g []float64) []float64 {
	for p, j := range b.basic {
		b.scratch[p] = g[j]
	}
	b.factors.SolveTransposeDense(b.scratch)
	return b.scratch
}
