package minor

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

type shape int

const (
	definite shape = iota
	semidefinite
	indefinite
	degenerate // many rows through the start, some of them dependent or opposed
	open       // no upper bounds, so often unbounded
	shapes
)

// smallIntegers make exact ties likely.
func smallIntegers(rng *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = float64(rng.IntN(7) - 3)
	}
	return v
}

func randomQP(rng *rand.Rand, kind shape) (*Problem, []float64) {
	n, m := 1+rng.IntN(10), 1+rng.IntN(8)
	if kind == degenerate {
		m += n
	}
	start := smallIntegers(rng, n)
	a, q := mat.NewDense(m, n, smallIntegers(rng, m*n)), mat.NewSymDense(n, nil)
	p := &Problem{A: a, Q: q, Cost: scaled(3, smallIntegers(rng, n)), RowLower: all(m, -inf), RowUpper: all(m, inf),
		Lower: sum(1, start, -1, all(n, float64(rng.IntN(3))))}
	if kind != open {
		p.Upper = sum(1, start, 1, all(n, 4))
	}
	for i := range m {
		if kind == degenerate && i > 0 && rng.IntN(6) == 0 {
			a.SetRow(i, scaled(float64(rng.IntN(5)-2), a.RawRowView(rng.IntN(i))))
		}
		activity := dense.Dot(a.RawRowView(i), start)
		if p.RowLower[i] = activity; rng.IntN(10) == 0 {
			p.RowUpper[i] = activity
		} else if kind != degenerate {
			p.RowLower[i] -= 4 * rng.Float64()
		}
	}
	for range rng.IntN(n + 1) {
		sign := 1.0
		if (kind == indefinite || kind == open) && rng.IntN(3) == 0 {
			sign = -1
		}
		q.SymRankOne(q, sign, mat.NewVecDense(n, smallIntegers(rng, n)))
	}
	for j := 0; kind == definite && j < n; j++ {
		q.SetSym(j, j, q.At(j, j)+1)
	}
	return p, start
}

func TestBestRitterMeetsKKTConditions(t *testing.T) {
	count := map[Status]int{}
	for seed := range uint64(1000) {
		p, start := randomQP(rand.New(rand.NewPCG(seed, 1)), shape(seed)%shapes)
		res := solve(t, p, start, Options{})
		switch count[res.Status]++; res.Status {
		case Optimal:
			if e := kktError(p, res); !(e < 1e-9) {
				t.Errorf("seed %d: KKT error %g", seed, e)
			}
		case Unbounded:
			o := newObjective(p, len(start))
			curvature, slope := dense.Dot(res.Ray, o.timesQ(res.Ray)), dense.Dot(res.Ray, o.gradient(res.X))
			if !newPolytope(p, len(start)).recedes(res.Ray) || !(curvature < -1e-9 || curvature < 1e-9 && slope < -1e-9) {
				t.Errorf("seed %d: the ray %v has slope %g and curvature %g", seed, res.Ray, slope, curvature)
			}
		default:
			t.Errorf("seed %d: %s", seed, res.Status)
		}
	}
	if count[Unbounded] < 20 || count[Optimal] < 800 {
		t.Errorf("the sample is lopsided: %v", count)
	}
}

func TestBestRitterKeepsItsInvariants(t *testing.T) {
	for seed := range uint64(300) {
		p, start := randomQP(rand.New(rand.NewPCG(seed, 3)), shape(seed)%shapes)
		r := newRun(t, p, start)
		s := newBestRitter(r)
		s.rebuild(s.face, s.halted)
		for f := s.f; s.step() == running; f = s.f {
			if e := columnError(s); e > 1e-9 || s.violation(s.x) > 1e-10 || s.f > f+1e-10*max(1, math.Abs(f)) {
				t.Fatalf("seed %d: columns off by %g, infeasible by %g, f from %g to %g", seed, e, s.violation(s.x), f, s.f)
			}
		}
	}
}

func newRun(t *testing.T, p *Problem, start []float64) *run {
	r := &run{ctx: t.Context(), opts: &Options{}, objective: newObjective(p, len(start))}
	if status := r.enter(p, start); status != running {
		t.Fatal(status)
	}
	return r
}

// columnError measures aᵀcⱼ for every label, and cᵀQcⱼ for every conjugate column,
// against 1 for the column's own j and 0 for the others.
func columnError(s *bestRitter) (worst float64) {
	columns := slices.Clone(s.conjugate.columns)
	forms := make([][]float64, len(columns))
	for i, c := range columns {
		forms[i] = s.run.objective.timesQ(c)
	}
	for _, column := range s.labelled {
		columns, forms = append(columns, column.c), append(forms, nil)
		if column.label != none {
			forms[len(forms)-1] = s.constraints[column.label].normal(len(s.x))
		}
	}
	for i, form := range forms {
		for j := 0; form != nil && j < len(columns); j++ {
			product := dense.Dot(form, columns[j])
			if i == j {
				product--
			}
			worst = max(worst, math.Abs(product)/(dense.Norm2(form)*dense.Norm2(columns[j])))
		}
	}
	return worst
}

// Chvátal's example cycles under the largest-coefficient rule.
func TestNoCycleAtADegenerateVertex(t *testing.T) {
	p := &Problem{
		A: mat.NewDense(2, 4, vec(.5, -5.5, -2.5, 9, .5, -1.5, -.5, 1)), RowUpper: all(2, 0),
		Lower: all(4, 0), Upper: vec(1, inf, inf, inf), Cost: vec(-10, 57, 9, 24),
	}
	for _, method := range append(smoothMethods, BestRitter) {
		wantMinimum(t, "Chvátal", solve(t, p, all(4, 0), Options{Method: method}), -1)
	}
}

func TestBestRitterLeavesASaddle(t *testing.T) {
	p := &Problem{Q: mat.NewSymDense(2, vec(0, 1, 1, 0)), Lower: all(2, -1), Upper: all(2, 1)}
	wantMinimum(t, "x·y", solve(t, p, all(2, 0), Options{}), -1)
}

func TestBestRitterSeesCurvatureBesideAHugeOne(t *testing.T) {
	p := &Problem{Q: mat.NewDiagDense(2, vec(1e16, 2)), Cost: vec(0, -2), Lower: all(2, 0), Upper: all(2, 10)}
	wantMinimum(t, "badly scaled", solve(t, p, all(2, 0), Options{}), -1)
}
