package trial

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// planted is a problem whose least value is known without solving it.
type planted struct {
	*sample
	family  string
	f       function  // added to the sample's objective; may be nil
	optimum float64   // the least value
	size    float64   // of the objective: errors are measured against this or the optimum
	start   []float64 // nil for none

	unpriced bool // no constraint has a multiplier, though some are active
}

// function returns a value, and adds its derivatives to g and h.
type function func(x, g []float64, h *mat.Dense) float64

// curve returns a value and two derivatives.
type curve func(z float64) (f, slope, curvature float64)

// ridge returns φ(aᵀx).
func ridge(a []float64, phi curve) function {
	return func(x, g []float64, h *mat.Dense) float64 {
		f, slope, curvature := phi(floats.Dot(a, x))
		floats.AddScaled(g, slope, a)
		if h != nil {
			h.RankOne(h, curvature, mat.NewVecDense(len(a), a), mat.NewVecDense(len(a), a))
		}
		return f
	}
}

// own returns φ(xⱼ).
func own(j int, phi curve) function {
	return func(x, g []float64, h *mat.Dense) float64 {
		f, slope, curvature := phi(x[j])
		g[j] += slope
		if h != nil {
			h.Set(j, j, h.At(j, j)+curvature)
		}
		return f
	}
}

func total(terms []function) function {
	return func(x, g []float64, h *mat.Dense) (sum float64) {
		for _, term := range terms {
			sum += term(x, g, h)
		}
		return sum
	}
}

func monomial(weight, power float64) curve {
	return func(z float64) (f, slope, curvature float64) {
		if z > 0 {
			f = weight * math.Pow(z, power)
			return f, power * f / z, power * (power - 1) * f / z / z
		}
		return weight * math.Pow(z, power), weight * power * math.Pow(z, power-1), weight * power * (power - 1) * math.Pow(z, power-2)
	}
}

func logarithm(weight float64) curve {
	return func(z float64) (f, slope, curvature float64) {
		return weight * math.Log(z), weight / z, -weight / (z * z)
	}
}

func entropy(z float64) (f, slope, curvature float64) { return z * math.Log(z), math.Log(z) + 1, 1 / z }

func guardedEntropy(z float64) (f, slope, curvature float64) {
	if z > 0 {
		return entropy(z)
	}
	return 0, 0, 0
}

func hyperbola(z float64) (f, slope, curvature float64) {
	r := math.Sqrt(1 + z*z)
	return r + z*z/8, z/r + z/4, 1/(r*r*r) + 0.25
}

func cosh(z float64) (f, slope, curvature float64) {
	return math.Cosh(z / 2), math.Sinh(z/2) / 2, math.Cosh(z/2) / 4
}

func shifted(phi curve, by float64) curve {
	return func(z float64) (f, slope, curvature float64) { return phi(z - by) }
}

func uniform(rng *rand.Rand, low, high float64) float64 { return low + (high-low)*rng.Float64() }

func (p *planted) value(x, g []float64) float64 {
	f, own := p.objective(x)
	copy(g, own)
	if p.f != nil {
		f += p.f(x, g, nil)
	}
	return f
}

// families take turns.
var families = []func(*rand.Rand) *planted{
	plantLinear, plantQuadratic, plantSmooth, plantSingular, plantExactFit,
	plantUtility, plantProduct, plantSoftmax, plantRootCost, plantFit,
}

// plant makes x the minimum of a convex objective: it draws bounds around x and
// multipliers for the active ones, and then chooses the cost that fits them.
func plant(rng *rand.Rand, p *planted, x []float64) *planted {
	n := len(x)
	multiplier := func(value, lower, upper float64) (z float64) {
		if p.unpriced {
			return 0
		}
		if value == lower {
			z += float64(rng.IntN(4))
		}
		if value == upper {
			z -= float64(rng.IntN(4))
		}
		return z
	}
	gradient := make([]float64, n)
	for j, xj := range x {
		if j >= len(p.lower) {
			lower, upper := around(rng, xj)
			p.lower, p.upper = append(p.lower, lower), append(p.upper, upper)
		}
		gradient[j] = multiplier(xj, p.lower[j], p.upper[j])
	}
	density := min(1, (1+5*rng.Float64())/float64(n))
	for range 1 + rng.IntN(n) {
		row := sparseRow(rng, n, density)
		activity := floats.Dot(row, x)
		lower, upper := around(rng, activity)
		if rng.IntN(5) == 0 {
			lower, upper = activity, activity
		}
		p.a, p.rowLower, p.rowUpper = append(p.a, row), append(p.rowLower, lower), append(p.rowUpper, upper)
		floats.AddScaled(gradient, multiplier(activity, lower, upper), row)
	}
	p.cost = make([]float64, n)
	g := make([]float64, n)
	p.value(x, g)
	floats.SubTo(p.cost, gradient, g)
	p.optimum, p.size = p.value(x, g), 1
	if rng.IntN(3) == 0 {
		p.start = sparseRow(rng, n, 1)
	}
	return p
}

func plantedSize(rng *rand.Rand) int { return 1 + rng.IntN([]int{4, 10, 10, 10, 10, 40}[rng.IntN(6)]) }

func plantLinear(rng *rand.Rand) *planted {
	return plant(rng, &planted{family: "linear", sample: &sample{}}, sparseRow(rng, plantedSize(rng), 0.6))
}

func plantQuadratic(rng *rand.Rand) *planted {
	n, p := plantedSize(rng), &planted{family: "quadratic", sample: &sample{}}
	for range 1 + rng.IntN(n+1) {
		p.root = append(p.root, sparseRow(rng, n, min(1, 3/float64(n))))
	}
	return plant(rng, p, sparseRow(rng, n, 0.6))
}

// plantSmooth couples its variables, and may leave some of them linear.
func plantSmooth(rng *rand.Rand) *planted {
	n := plantedSize(rng)
	var terms []function
	for j := range 1 + rng.IntN(n) {
		terms = append(terms, own(j, shifted([]curve{hyperbola, cosh}[rng.IntN(2)], integer(rng, 4))))
		if rng.IntN(3) == 0 {
			terms = append(terms, ridge(sparseRow(rng, n, min(1, 2/float64(n))), hyperbola))
		}
	}
	return plant(rng, &planted{family: "smooth", sample: &sample{}, f: total(terms)}, sparseRow(rng, n, 0.6))
}

// plantSingular has terms that are undefined, or infinitely steep, on their bounds.
func plantSingular(rng *rand.Rand) *planted {
	n, p := plantedSize(rng), &planted{family: "singular", sample: &sample{}}
	curves := []curve{entropy, guardedEntropy, logarithm(-1), monomial(1, -2), monomial(-2, 0.5), monomial(-1, 0.6)}
	x := sparseRow(rng, n, 0.6)
	var terms []function
	for j := range 1 + rng.IntN(n) {
		edge := float64(rng.IntN(3)/2) * integer(rng, 2)
		x[j] = edge + float64(1+rng.IntN(8))/4
		p.lower, p.upper = append(p.lower, edge), append(p.upper, []float64{inf, inf, x[j], x[j] + 1}[rng.IntN(4)])
		terms = append(terms, own(j, shifted(curves[rng.IntN(len(curves))], edge)))
	}
	p.f = total(terms)
	return plant(rng, p, x)
}

// plantExactFit has residuals that vanish on the edge of the feasible set, so that
// nothing there gives the objective a size.
func plantExactFit(rng *rand.Rand) *planted {
	n := plantedSize(rng)
	x := sparseRow(rng, n, 0.6)
	var terms []function
	for j := range n {
		row := sparseRow(rng, n, min(1, 2/float64(n)))
		row[j] = 5
		terms = append(terms, ridge(row, shifted(monomial(0.1, 2), floats.Dot(row, x))))
	}
	return plant(rng, &planted{family: "exact fit", sample: &sample{}, f: total(terms), unpriced: true}, x)
}

// shares returns a problem in n nonnegative variables that add up to the budget.
func shares(rng *rand.Rand, family string, n int, budget float64) *planted {
	p := &planted{family: family, sample: &sample{
		a: [][]float64{slices.Repeat([]float64{1}, n)}, rowLower: []float64{budget}, rowUpper: []float64{budget},
		lower: make([]float64, n), upper: slices.Repeat([]float64{inf}, n), cost: make([]float64, n),
	}}
	if rng.IntN(4) == 0 { // a vertex
		p.start = make([]float64, n)
		p.start[rng.IntN(n)] = budget
	}
	return p
}

// plantUtility spends a budget on goods of utility w·x^(1−γ)/(1−γ), so x ∝ w^(1/γ).
func plantUtility(rng *rand.Rand) *planted {
	n, budget, gamma := 1+plantedSize(rng), math.Pow(10, uniform(rng, 0, 5)), []float64{0.4, 0.5, 1, 2, 3, 5}[rng.IntN(6)]
	p, x := shares(rng, "utility", n, budget), make([]float64, n)
	p.rowLower[0] = -inf
	var terms []function
	for j := range n {
		weight := uniform(rng, 0.2, 3)
		phi := monomial(-weight/(1-gamma), 1-gamma)
		if gamma == 1 {
			phi, p.size = logarithm(-weight), 1
		}
		x[j], terms = math.Pow(weight, 1/gamma), append(terms, own(j, phi))
	}
	floats.Scale(budget/floats.Sum(x), x)
	p.f = total(terms)
	p.optimum = p.value(x, make([]float64, n))
	return p
}

// plantProduct maximizes ∏ xⱼ^aⱼ, which is 0 at every vertex, so x ∝ a.
func plantProduct(rng *rand.Rand) *planted {
	n := 2 + rng.IntN(7)
	p, powers, most := shares(rng, "product", n, 1), make([]float64, n), []float64{1.5 / float64(n), 2, 8}[rng.IntN(3)]
	for j := range powers {
		powers[j] = most * uniform(rng, 0.2, 1)
	}
	p.f = func(x, g []float64, h *mat.Dense) float64 {
		// product returns the derivative with respect to the listed variables.
		product := func(by ...int) float64 {
			f := -1.0
			for j, power := range powers {
				for _, k := range by {
					if k == j {
						f, power = f*power, power-1
					}
				}
				f *= math.Pow(x[j], power)
			}
			return f
		}
		for j := range powers {
			g[j] += product(j)
			for i := 0; h != nil && i < n; i++ {
				h.Set(i, j, product(i, j))
			}
		}
		return product()
	}
	x := slices.Clone(powers)
	floats.Scale(1/floats.Sum(x), x)
	p.optimum = p.value(x, make([]float64, n))
	return p
}

// plantSoftmax minimizes Σ xⱼ·log xⱼ + cⱼxⱼ to −log Σ exp(−cⱼ). Some shares are tiny.
func plantSoftmax(rng *rand.Rand) *planted {
	n, phi, spread := 1+plantedSize(rng), []curve{entropy, guardedEntropy}[rng.IntN(2)], []float64{2, 30, 100, 1000}[rng.IntN(4)]
	p, sum := shares(rng, "softmax", n, 1), 0.0
	var terms []function
	for j := range n {
		p.cost[j] = uniform(rng, 0, []float64{2, spread}[min(j, 1)])
		sum, terms = sum+math.Exp(-p.cost[j]), append(terms, own(j, phi))
	}
	p.f, p.optimum, p.size = total(terms), -math.Log(sum), 1
	return p
}

// plantRootCost buys a unit from quadratic sources, since those with a root for a
// cost are dearer at the margin wherever they are used. One of them may be fixed at 0.
func plantRootCost(rng *rand.Rand) *planted {
	n, conductance := 1+plantedSize(rng), 0.0
	p := shares(rng, "root cost", n, 1)
	var terms []function
	for j := range n {
		if j > 0 && rng.IntN(2) == 0 {
			terms = append(terms, own(j, monomial(uniform(rng, 20, 40), []float64{0.3, 0.5, 0.6}[rng.IntN(3)])))
			p.upper[j] = []float64{inf, inf, 1, 0}[rng.IntN(4)]
			continue
		}
		weight := uniform(rng, 0.5, 2)
		conductance, terms = conductance+1/weight, append(terms, own(j, monomial(weight, 2)))
	}
	p.f, p.optimum = total(terms), 1/conductance
	return p
}

// plantFit is a least-squares fit without residual or constraints, so that value
// and gradient both vanish at the minimum. Some of the minimum's coordinates are 0.
func plantFit(rng *rand.Rand) *planted {
	n := 1 + rng.IntN(6)
	p := &planted{family: "fit", size: 1, sample: &sample{
		a: [][]float64{make([]float64, n)}, rowLower: []float64{-inf}, rowUpper: []float64{inf},
		lower: slices.Repeat([]float64{-inf}, n), upper: slices.Repeat([]float64{inf}, n), cost: make([]float64, n),
	}}
	x := sparseRow(rng, n, 0.7)
	var terms []function
	for k := range 2 * n {
		row := sparseRow(rng, n, 0.5)
		row[k%n] = 5
		residual := []curve{monomial(1, 2), monomial(1, 2), monomial(0.01, 4)}[rng.IntN(3)]
		terms = append(terms, ridge(row, shifted(residual, floats.Dot(row, x))))
	}
	if p.f = total(terms); rng.IntN(2) == 0 {
		p.start = sparseRow(rng, n, 1)
	}
	return p
}
