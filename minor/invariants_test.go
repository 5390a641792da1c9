package minor

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve/internal/linalg/cone"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

func gaussian(rng *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = rng.NormFloat64()
	}
	return v
}

func never() bool { return false }

func asVector(v []float64) *mat.VecDense { return mat.NewVecDense(len(v), v) }

func identity(n int) *metric {
	return &metric{n: n, columns: cone.Identity(n), length: 1, learned: true, image: make([]float64, n)}
}

func positiveDefinite(rng *rand.Rand, n int) *mat.SymDense {
	q := identity(n).matrix(never)
	q.SymRankK(q, 1/float64(n), mat.NewDense(n, n, gaussian(rng, n*n)))
	q.ScaleSym(0.7, q)
	return q
}

func times(a mat.Matrix, x []float64) []float64 { return cone.Coordinates(rowsOf(a), x) }

func TestTransformationIdentities(t *testing.T) {
	const n = 5
	rng, checked := rand.New(rand.NewPCG(1, 1)), 0
	for trial := range 300 {
		d, u := gaussian(rng, n), gaussian(rng, n)
		y := times(positiveDefinite(rng, n), d)
		v := sum(1, d, -1, y)
		u, v, y = scaled(1/dense.Norm2(u), u), scaled(1/dense.Norm2(v), v), scaled(1/dense.Norm2(v), y)
		choice := updates[trial%len(updates)]
		tr, ok := choice.transformation(u, v, y)
		if !ok {
			continue
		}
		checked++
		s, want := identity(n), identity(n).matrix(never)
		s.transform(1/tr.lambda, tr.a, tr.b)
		beta := dense.Dot(v, y)
		w := sum(beta, u, -dense.Dot(u, y), v)
		want.SymRankOne(want, 1/beta, asVector(v))
		want.SymRankOne(want, -tr.phi/beta, asVector(w))
		if !mat.EqualApprox(s.matrix(never), want, 1e-9) || math.Abs(mat.Det(want)-tr.q) > 1e-9*tr.q || !floats.EqualApprox(s.expand(tr.u), w, 1e-9) {
			t.Errorf("trial %d: TTᵀ, its determinant or Tu is wrong", trial)
		}
		if choice == UnitDeterminant && tr.phi > 0 && math.Abs(tr.q-1) > 1e-9 {
			t.Errorf("trial %d: determinant %g", trial, tr.q)
		}
	}
	if checked < 150 {
		t.Errorf("only %d updates were possible", checked)
	}
}

func TestUpdatesWithoutMemoryAreTheClassicalOnes(t *testing.T) {
	d, y := vec(1, 2, -1), vec(2, 1, -3)
	yd, yy := dense.Dot(y, d), dense.Dot(y, y)
	// Broyden's family, by its weight on the BFGS term.
	for choice, weight := range map[Update]float64{DFPLike: 0, BFGSLike: 1, HoshinoLike: yd / (yd + yy), RankOne: yd / (yd - yy)} {
		s, want := identity(3), identity(3).matrix(never)
		(&luksan{choice: choice}).update(s, d, slices.Clone(y))
		want.SymRankOne(want, 1/yd, asVector(d))
		want.SymRankOne(want, -1/yy, asVector(y))
		want.SymRankOne(want, weight*yy, asVector(sum(1/yd, d, -1/yy, y)))
		if !mat.EqualApprox(s.matrix(never), want, 1e-12) {
			t.Errorf("update %d gives\n%v", choice, mat.Formatted(s.matrix(never)))
		}
	}
}

func TestSecantConditionAndQuadraticTermination(t *testing.T) {
	const n = 5
	for _, choice := range updates {
		var errors []float64
		for seed := range uint64(41) {
			rng := rand.New(rand.NewPCG(seed, 4))
			q, g, s, l := positiveDefinite(rng, n), gaussian(rng, n), identity(n), luksan{choice: choice}
			q.ScaleSym(2, q)
			for range n {
				d := scaled(-0.2-rng.Float64(), s.reduce(g)) // far from an exact search
				step := s.expand(d)
				change := times(q, step)
				l.update(s, d, s.reduce(change))
				if g = sum(1, g, 1, change); !floats.EqualApprox(times(s.matrix(never), change), step, 1e-8) {
					t.Fatalf("update %d, seed %d: the secant condition fails", choice, seed)
				}
			}
			var product mat.Dense
			product.Mul(s.matrix(never), q)
			product.Sub(&product, identity(n).matrix(never))
			errors = append(errors, mat.Norm(&product, 1))
		}
		if slices.Sort(errors); errors[len(errors)/2] > 1e-7 {
			t.Errorf("update %d: median error %g in the inverse Hessian", choice, errors[len(errors)/2])
		}
	}
}

func TestBFGSMeetsTheSecantCondition(t *testing.T) {
	s, d, y := identity(3), vec(1, 2, -1), vec(2, 1, -3)
	s.bfgs(d, slices.Clone(y))
	s.bfgs(d, scaled(-1, d)) // no curvature, so no change
	if !floats.EqualApprox(times(s.matrix(never), y), d, 1e-12) || !new(mat.Cholesky).Factorize(s.matrix(never)) {
		t.Errorf("got\n%v", mat.Formatted(s.matrix(never)))
	}
}

func TestAddingAndDropping(t *testing.T) {
	const n, m = 7, 4
	rng := rand.New(rand.NewPCG(1, 5))
	p := &Problem{A: mat.NewDense(m, n, gaussian(rng, m*n)), RowLower: all(m, 0), Cost: gaussian(rng, n)}
	r := newRun(t, p, all(n, 0))
	r.opts.InverseHessian = positiveDefinite(rng, n)
	s := newDescent(r, Luksan)
	s.refresh()
	for i := range m {
		a, want := s.constraints[i].normal(n), s.metric.matrix(never)
		image := times(want, a)
		want.SymRankOne(want, -1/dense.Dot(a, image), asVector(image))
		if !s.block(i) || s.block(i) || !mat.EqualApprox(s.metric.matrix(never), want, 1e-12) {
			t.Errorf("adding row %d gives the wrong metric", i)
		}
		checkFace(t, s)
	}
	for range m {
		// This gradient gives the first member the only negative multiplier.
		leaving := s.constraints[s.members[0]]
		if s.g = scaled(-1, leaving.normal(n)); !s.release(0, true) {
			t.Fatal("nothing was dropped")
		}
		checkFace(t, s)
		if d := s.metric.expand(s.metric.reduce(s.g)); !(-leaving.dot(d) > 0) {
			t.Error("the next step runs into the dropped row")
		}
	}
}

// checkFace checks that AᵀS = 0, AᵀZ = 0 and ZᵀZ = I.
func checkFace(t *testing.T, s *descent) {
	t.Helper()
	z := s.basis()
	for _, i := range s.members {
		if a := s.constraints[i].normal(len(s.x)); dense.NormInf(cone.Coordinates(slices.Concat(z, s.metric.columns), a)) > 1e-12 {
			t.Errorf("a direction crosses row %d", i)
		}
	}
	for i, unit := range cone.Identity(len(s.x) - len(s.members)) {
		if len(s.metric.columns) != len(z) || !floats.EqualApprox(cone.Coordinates(z, z[i]), unit, 1e-12) {
			t.Error("Z is not an orthonormal basis of the face")
		}
	}
}

func centralSite(r *run, x []float64) *site {
	s := &descent{run: r, central: true}
	r.opts.Tolerance = 1e-9
	return s.siteAt(x, r.objective.value(x))
}

// Along p = εΣyⱼ each listed row rises by ε, and on a quadratic λⱼ changes by yⱼᵀQp.
func TestMultipliersOffTheirConstraints(t *testing.T) {
	const n, m, eps = 5, 3, 1e-3
	rng := rand.New(rand.NewPCG(1, 6))
	q := positiveDefinite(rng, n)
	r := newRun(t, &Problem{A: mat.NewDense(m, n, gaussian(rng, m*n)), RowLower: all(m, 0), Q: q}, all(n, 0))
	for i := range m {
		r.add(i)
	}
	p := sum(eps, r.span.Dual(0), eps, r.span.Dual(2))
	here, there := centralSite(r, r.x), centralSite(r, p)
	if got := there.at.slack; !floats.EqualApprox(got, vec(eps, 0, eps), 1e-15) {
		t.Errorf("slacks %v", got)
	}
	for k := range m {
		y := r.span.Dual(k)
		if got, want := there.Slope(y).Slope-here.Slope(y).Slope, dense.Dot(y, times(q, p)); !(math.Abs(got-want) < 1e-10) {
			t.Errorf("multiplier %d changes by %g, want %g", k, got, want)
		}
	}
}

func TestSlopeAlongALineThatOnlyTouches(t *testing.T) {
	p := &Problem{Lower: all(2, 0), Func: func(x []float64) float64 { return math.Pow(1+x[0], 3) - 5*x[1] }}
	r := newRun(t, p, all(2, 0))
	if got := centralSite(r, r.x).Slope(vec(1, -1)).Slope; !(math.Abs(got-8) < 1e-7) {
		t.Errorf("slope %g, want 8", got)
	}
}

func TestSearchesRecoverAQuadratic(t *testing.T) {
	const n = 6
	rng := rand.New(rand.NewPCG(1, 7))
	q := positiveDefinite(rng, n)
	p := &Problem{A: mat.NewDense(2, n, gaussian(rng, 2*n)), RowLower: all(2, 0), RowUpper: all(2, 0), Q: q, Cost: gaussian(rng, n)}
	s := newDescent(newRun(t, p, all(n, 0)), ValuesOnly)
	hessian, gradient := s.sampleQuadratic(s.basis())
	for i, z := range s.basis() {
		if !floats.EqualApprox(mat.Row(nil, i, hessian), cone.Coordinates(s.basis(), times(q, z)), 1e-6) {
			t.Errorf("row %d of the Hessian is %v", i, mat.Row(nil, i, hessian))
		}
	}
	if want := cone.Coordinates(s.basis(), s.objective.gradient(s.x)); !floats.EqualApprox(gradient, want, 1e-6) {
		t.Errorf("gradient %v, want %v", gradient, want)
	}
}
