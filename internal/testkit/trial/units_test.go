package trial

import (
	"errors"
	"flag"
	"fmt"
	"log/slog"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve"
)

var plantedModels = flag.Int("planted", 1500, "the number of models with planted optima")

// hardPlantedSeeds give level valleys that differences or rounding errors lead along,
// rows that scaling loosens, an empty column with a tiny cost, a start whose nearest point has scales of its own,
// and a root that interior steps leave just off its bound.
var hardPlantedSeeds = []int{3272, 3420, 3453, 5642, 10648, 12313, 15654, 32176, 57052, 95761}

// level says which derivatives the solver is given.
type level int

const (
	withHessian level = iota
	withGradient
	valuesOnly
)

func (l level) String() string { return [...]string{"hessian", "gradient", "values"}[l] }

// methodsAt lists the named methods that take turns with auto.
var methodsAt = map[level][]rgsolve.Method{
	withHessian:  {rgsolve.Newton, rgsolve.Interior},
	withGradient: {rgsolve.BFGS, rgsolve.LBFGS, rgsolve.Luksan},
	valuesOnly:   {rgsolve.DiscreteQN},
}

// newUnits disguises s with the objective times 10^±12, and the variables and the
// rows times 10^±6: all alike, or each in its own way.
func newUnits(rng *rand.Rand, s *sample) *disguise {
	d := newDisguise(rng, s, 0)
	d.sense *= math.Pow(10, integer(rng, 12))
	for _, factors := range [][]float64{d.unit, d.weight} {
		common, spread := integer(rng, 6), 0
		switch rng.IntN(3) {
		case 0:
			common = 0
		case 1:
			common, spread = 0, 6
		}
		for k := range factors {
			factors[k] = math.Pow(10, common+integer(rng, spread))
		}
	}
	return d
}

// pose returns the disguise of p as a user would give it. Its callbacks report to
// infeasible if they are called at a point that is not feasible.
func (d *disguise) pose(p *planted, at level, hideCost bool, infeasible func(error)) *rgsolve.Problem {
	problem, n := d.problem(p.sample), len(d.column)
	for k := 0; p.start != nil && k < n; k++ {
		problem.Start = append(problem.Start, p.start[d.column[k]]/d.unit[k])
	}
	if p.f == nil {
		return problem
	}
	cost := make([]float64, n)
	if hideCost {
		cost, problem.Cost = p.cost, nil
	}
	eval := func(u []float64, h *mat.Dense) (f float64, g []float64) {
		if err := violation(problem, u); err != nil {
			infeasible(err)
		}
		x, g := d.clipped(p, u), slices.Clone(cost)
		for j, c := range cost {
			f += c * x[j]
		}
		return d.sense * (f + p.f(x, g, h)), g
	}
	problem.Func = func(u []float64) float64 {
		f, _ := eval(u, nil)
		return f
	}
	if at != valuesOnly {
		problem.Grad = func(grad, u []float64) {
			_, g := eval(u, nil)
			for k, j := range d.column {
				grad[k] = d.sense * g[j] * d.unit[k]
			}
		}
	}
	if at == withHessian {
		problem.Hessian = d.hessian(eval)
	}
	return problem
}

// clipped is columns, less the rounding errors that put a point outside its bounds.
func (d *disguise) clipped(p *planted, u []float64) []float64 {
	x := d.columns(u)
	for j := range x {
		x[j] = max(p.lower[j], min(p.upper[j], x[j]))
	}
	return x
}

func (d *disguise) hessian(eval func(u []float64, h *mat.Dense) (float64, []float64)) *rgsolve.SparseHessian {
	n, hessian := len(d.column), &rgsolve.SparseHessian{}
	for k := range n {
		for l := range k + 1 {
			hessian.Rows, hessian.Cols = append(hessian.Rows, k), append(hessian.Cols, l)
		}
	}
	hessian.Values = func(values, u []float64) {
		h := mat.NewDense(n, n, nil)
		eval(u, h)
		for e, k := range hessian.Rows {
			l := hessian.Cols[e]
			values[e] = d.sense * h.At(d.column[k], d.column[l]) * d.unit[k] * d.unit[l]
		}
	}
	return hessian
}

// violation tests the promise to callbacks, in the units that they are given.
func violation(p *rgsolve.Problem, x []float64) error {
	for j, v := range x {
		if !(v >= p.Lower[j] && v <= p.Upper[j]) {
			return fmt.Errorf("called with variable %d at %g, outside its bounds", j, v)
		}
	}
	for i, lower := range p.RowLower {
		activity, terms := 0.0, 0.0
		for j, a := range p.A.(*mat.Dense).RawRowView(i) {
			activity, terms = activity+a*x[j], terms+math.Abs(a*x[j])
		}
		if off := max(lower-activity, activity-p.RowUpper[i]); off > 1e-7*max(1, terms) {
			return fmt.Errorf("called %g off row %d, whose terms are %g", off, i, terms)
		}
	}
	return nil
}

// compare judges a result by the known optimum, in p's own units.
func (d *disguise) compare(p *planted, res *rgsolve.Result) error {
	switch res.Status {
	case rgsolve.Infeasible, rgsolve.Unbounded:
		return errors.New("there is an optimum")
	case rgsolve.Optimal:
		x := d.clipped(p, res.X)
		f, allowed := p.value(x, make([]float64, len(x))), 1e-6*max(p.size, math.Abs(p.optimum))
		if !(math.Abs(f-p.optimum) <= allowed && math.Abs(res.Objective/d.sense-f) <= allowed) {
			return fmt.Errorf("reports %.10g where x gives %.10g, want %.10g", res.Objective/d.sense, f, p.optimum)
		}
		return p.feasible(d.columns(res.X))
	}
	return nil
}

// campaign is a set of families, with the methods that take turns on them.
type campaign struct {
	families []func(*rand.Rand) *planted
	methods  map[level][]rgsolve.Method
	seeds    []int

	iterationLimit int
	mayFail        map[level]float64 // the share of all models that may be unsolved
}

// TestPlantedOptimaInAnyUnits allows no wrong answer, and few models unsolved.
func TestPlantedOptimaInAnyUnits(t *testing.T) {
	campaign{
		families: families, methods: methodsAt, seeds: seedsOf(*plantedModels, hardPlantedSeeds), iterationLimit: 20_000,
		mayFail: map[level]float64{withHessian: 0.01, withGradient: 0.01, valuesOnly: 0.01},
	}.run(t)
}

// hardEdgeSeeds give a root that shows the least move of a column, and a drift along a level ray.
var hardEdgeSeeds = []int{10849, 22517}

// TestPlantedEdgesOnRows has more models unsolved: a named method stalls at the tip of a
// norm, and differences prove nothing at a degenerate vertex with a root.
func TestPlantedEdgesOnRows(t *testing.T) {
	methods := map[level][]rgsolve.Method{
		withHessian:  methodsAt[withHessian],
		withGradient: append([]rgsolve.Method{rgsolve.CG, rgsolve.RAlgorithm}, methodsAt[withGradient]...),
		valuesOnly:   {rgsolve.DiscreteQN, rgsolve.ValuesOnly},
	}
	campaign{
		families: edgeFamilies, methods: methods, seeds: seedsOf(max(1, *plantedModels/3), hardEdgeSeeds), iterationLimit: 3000,
		mayFail: map[level]float64{withHessian: 0.015, withGradient: 0.015, valuesOnly: 0.06},
	}.run(t)
}

func (c campaign) run(t *testing.T) {
	wrong, unsolved, evaluations := 0, map[level]int{}, map[level]int{}
	for _, seed := range c.seeds {
		rng := rand.New(rand.NewPCG(uint64(seed), 4))
		p, at := c.families[seed%len(c.families)](rng), level(rng.IntN(3))
		d, options := newUnits(rng, p.sample), &rgsolve.Options{NoPresolve: rng.IntN(4) == 0, IterationLimit: c.iterationLimit}
		if p.f == nil {
			at = withHessian
		}
		if rng.IntN(4) == 0 {
			options.Method = c.methods[at][rng.IntN(len(c.methods[at]))]
		}
		if *plantedModels == 1 {
			options.Logger = slog.New(slog.NewTextHandler(t.Output(), &slog.HandlerOptions{Level: slog.LevelDebug}))
		}
		var infeasibleCall error
		res := mustSolve(t, d.pose(p, at, rng.IntN(2) == 0, func(err error) { infeasibleCall = err }), options)
		name := fmt.Sprintf("seed %d (%s, %d×%d, %s, method %q)", seed, p.family, len(p.a), len(p.cost), at, options.Method)
		err := errors.Join(d.compare(p, res), infeasibleCall)
		if res.Certified && at == valuesOnly {
			err = errors.Join(err, errors.New("certified by differences"))
		}
		if evaluations[at] += res.FunctionEvaluations; err != nil {
			wrong++
			t.Errorf("%s: %s: %v", name, res.Status, err)
		} else if res.Status != rgsolve.Optimal {
			unsolved[at]++
			t.Logf("%s: %s at %.10g, want %.10g", name, res.Status, res.Objective/d.sense, p.optimum)
		}
	}
	t.Logf("%d models: %d wrong; unsolved: %v; evaluations: %v", len(c.seeds), wrong, unsolved, evaluations)
	for _, at := range slices.Sorted(maps.Keys(unsolved)) {
		if float64(unsolved[at]) > c.mayFail[at]*float64(len(c.seeds)) {
			t.Errorf("%d unsolved with %s", unsolved[at], at)
		}
	}
}
