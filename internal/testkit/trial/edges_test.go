package trial

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve"
)

// edgeFamilies have the edge of F's domain on a row or on a bound other than 0, or a kink that the user has not declared.
var edgeFamilies = []func(*rand.Rand) *planted{plantSingularRows, plantRootRows, plantSharesAsRows, plantNorms, plantBarrier, plantShiftedRoots}

// plantBowl returns a strictly convex problem that has yet to be planted, with its terms and its minimum.
func plantBowl(rng *rand.Rand, family string) (p *planted, terms []function, x []float64) {
	n := 1 + rng.IntN([]int{3, 6, 12}[rng.IntN(3)])
	for j := range n {
		terms = append(terms, own(j, shifted([]curve{hyperbola, square}[rng.IntN(2)], uniform(rng, -4, 4))))
	}
	return &planted{family: family, sample: &sample{}}, terms, sparseRow(rng, n, 0.6)
}

func square(z float64) (f, slope, curvature float64) { return z * z, 2 * z, 2 }

func formRow(rng *rand.Rand, n int) []float64 {
	row := sparseRow(rng, n, min(1, 2/float64(n)))
	row[rng.IntN(n)] = uniform(rng, 0.5, 3)
	return row
}

// addForm returns φ(aᵀx − edge), and adds the row aᵀx ≥ edge.
func (p *planted) addForm(a []float64, edge float64, phi curve) function {
	p.a, p.rowLower, p.rowUpper = append(p.a, a), append(p.rowLower, edge), append(p.rowUpper, inf)
	return ridge(a, shifted(phi, edge))
}

// inward returns a feasible move from x: the one to the point nearest to an arbitrary other.
func (p *planted) inward(x []float64) []float64 {
	nearest := *p.sample
	nearest.cost, nearest.root = make([]float64, len(x)), make([][]float64, len(x))
	for j := range x {
		nearest.cost[j], nearest.root[j] = math.Cos(float64(j))-x[j], make([]float64, len(x))
		nearest.root[j][j] = 1
	}
	plain := newDisguise(nil, &nearest, 0)
	res, _ := rgsolve.Solve(context.Background(), plain.problem(&nearest), nil)
	return floats.SubTo(make([]float64, len(x)), plain.columns(res.X), x)
}

// guardedAnyhow returns φ in one of the ways in which users keep it from negative numbers, or don't.
func guardedAnyhow(rng *rand.Rand, phi curve) curve {
	way := rng.IntN(4)
	return func(z float64) (f, slope, curvature float64) {
		switch {
		case z > 0 || way == 0:
			return phi(z)
		case way == 1:
			return phi(0)
		case way == 2:
			f, slope, curvature = phi(-z)
			return f, -slope, curvature
		}
		return 0, 0, 0
	}
}

// plantSingularRows has convex terms that are undefined, or infinitely steep, on the bounds of rows.
func plantSingularRows(rng *rand.Rand) *planted {
	p, terms, x := plantBowl(rng, "singular rows")
	curves := []curve{
		entropy, guardedEntropy, logarithm(-1), logarithm(-0.01), monomial(1, -1),
		guardedAnyhow(rng, monomial(-2, 0.5)), guardedAnyhow(rng, monomial(-1, 0.6)),
	}
	for range 1 + rng.IntN(len(x)+1) {
		row, room := formRow(rng, len(x)), math.Pow(10, uniform(rng, -2, 0.5))
		terms = append(terms, p.addForm(row, floats.Dot(row, x)-room, curves[rng.IntN(len(curves))]))
	}
	p.f = total(terms)
	return plant(rng, p, x)
}

// plantBarrier has nothing but logarithms of rows, as an analytic centre or a growth-optimal portfolio has.
func plantBarrier(rng *rand.Rand) *planted {
	p, _, x := plantBowl(rng, "barrier")
	var terms []function
	for range len(x) + rng.IntN(len(x)+2) {
		row, room := formRow(rng, len(x)), math.Pow(10, uniform(rng, -2, 1))
		floats.Scale(float64(2*rng.IntN(2)-1), row)
		terms = append(terms, p.addForm(row, floats.Dot(row, x)-room, logarithm(-uniform(rng, 0.1, 3))))
	}
	p.f = total(terms)
	return plant(rng, p, x)
}

// plantRootRows adds concave roots of rows that vanish at the minimum of a convex problem.
// The sum falls all the way from any point to that one, so it has no other local minimum.
func plantRootRows(rng *rand.Rand) *planted {
	p, terms, x := plantBowl(rng, "root rows")
	p.f = total(terms)
	plant(rng, p, x)
	inward := p.inward(x)
	for range 1 + rng.IntN(min(3, len(x))) {
		root := monomial(uniform(rng, 0.2, 3), []float64{0.5, 0.5, 0.6, 0.8}[rng.IntN(4)])
		row := formRow(rng, len(x))
		if rate := floats.Dot(row, inward); math.Abs(rate) < 1e-3 {
			continue // it might leave F's domain no inside
		} else if rate < 0 {
			floats.Scale(-1, row)
		}
		terms = append(terms, p.addForm(row, floats.Dot(row, x), guardedAnyhow(rng, root)))
		if rng.IntN(2) == 0 {
			floats.AddScaled(p.cost, 1, p.a[len(p.a)-1])
			p.optimum += p.rowLower[len(p.a)-1]
		}
	}
	p.f = total(terms)
	return p
}

// plantShiftedRoots is plantRootRows for the bounds of variables, which are seldom 0.
func plantShiftedRoots(rng *rand.Rand) *planted {
	p, terms, x := plantBowl(rng, "shifted roots")
	terms = terms[:1+rng.IntN(len(terms))] // the other variables are linear, but for their roots
	p.f = total(terms)
	plant(rng, p, x)
	for j, lower := range p.lower {
		if lower == x[j] && lower < p.upper[j] {
			root := monomial(uniform(rng, 0.2, 3), []float64{0.5, 0.6, 0.8}[rng.IntN(3)])
			terms = append(terms, own(j, shifted(guardedAnyhow(rng, root), lower)))
		}
	}
	p.f = total(terms)
	return p
}

// plantSharesAsRows restates a problem in shares by their running sums, so that its bounds become rows.
func plantSharesAsRows(rng *rand.Rand) *planted {
	p := []func(*rand.Rand) *planted{plantUtility, plantSoftmax, plantProduct}[rng.IntN(3)](rng)
	if len(p.cost) > 12 { // values alone would take long
		return plantSharesAsRows(rng)
	}
	n, f := len(p.cost), p.f
	shares := mat.NewDense(n, n, nil) // from the sums
	for j := range n {
		shares.Set(j, j, 1)
		if j > 0 {
			shares.Set(j, j-1, -1)
		}
	}
	times := func(m mat.Matrix, v []float64) []float64 {
		product := make([]float64, n)
		mat.NewVecDense(n, product).MulVec(m, mat.NewVecDense(n, v))
		return product
	}
	p.family += " as rows"
	p.a[0], p.cost = times(shares.T(), p.a[0]), times(shares.T(), p.cost)
	for j := range n {
		p.a = append(p.a, shares.RawRowView(j))
	}
	p.rowLower, p.rowUpper = slices.Concat(p.rowLower, p.lower), slices.Concat(p.rowUpper, p.upper)
	p.lower = slices.Repeat([]float64{-inf}, n)
	if p.start != nil {
		floats.CumSum(p.start, p.start)
	}
	p.f = func(sums, g []float64, h *mat.Dense) float64 {
		own := make([]float64, n)
		value := f(times(shares, sums), own, h)
		floats.Add(g, times(shares.T(), own))
		if h != nil {
			h.Product(shares.T(), mat.DenseCopyOf(h), shares)
		}
		return value
	}
	return p
}

// distance returns weight·‖x − tip‖ over the first variables, with no slope at the tip.
func distance(weight float64, tip []float64) function {
	return func(x, g []float64, h *mat.Dense) float64 {
		r := floats.Distance(x[:len(tip)], tip, 2)
		for j := 0; r > 0 && j < len(tip); j++ {
			g[j] += weight * (x[j] - tip[j]) / r
			for i := 0; h != nil && i < len(tip); i++ {
				h.Set(i, j, h.At(i, j)-weight*(x[i]-tip[i])*(x[j]-tip[j])/(r*r*r))
			}
			if h != nil {
				h.Set(j, j, h.At(j, j)+weight/r)
			}
		}
		return weight * r
	}
}

// plantNorms has the tip of a Euclidean norm at the minimum or near it, and may start there.
func plantNorms(rng *rand.Rand) *planted {
	p, terms, x := plantBowl(rng, "norms")
	var tip []float64
	for range 1 + rng.IntN(2) {
		tip = slices.Clone(x)
		floats.AddScaled(tip, []float64{0, 0.01, 0.25}[rng.IntN(3)], sparseRow(rng, len(x), 0.7))
		terms = append(terms, distance(uniform(rng, 0.5, 10), tip[:1+rng.IntN(len(x))]))
	}
	offset := math.Pow(10, float64(rng.IntN(5))) // beside which the kink's slopes are small
	p.f = total(append(terms, func([]float64, []float64, *mat.Dense) float64 { return offset }))
	plant(rng, p, x)
	if rng.IntN(2) == 0 {
		p.start = tip
	}
	return p
}
