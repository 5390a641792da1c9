package trial

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"sync"
	"testing"

	"github.com/james-bowman/sparse"
	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve"
)

// boundedSample returns the first smooth sample from seed on that has an optimum.
func boundedSample(t *testing.T, seed uint64, size int) (*sample, *rgsolve.Result) {
	t.Helper()
	for ; ; seed += 1000 {
		s := generate(rand.New(rand.NewPCG(seed, 2)), smooth, size)
		if res := mustSolve(t, plain(s), nil); res.Status == rgsolve.Optimal && len(s.centre) > size/2 {
			return s, res
		}
	}
}

func plain(s *sample) *rgsolve.Problem { return newDisguise(nil, s, 0).problem(s) }

func mustSolve(t *testing.T, p *rgsolve.Problem, options *rgsolve.Options) *rgsolve.Result {
	t.Helper()
	res, err := rgsolve.Solve(t.Context(), p, options)
	if err != nil {
		t.Fatal(err)
	}
	return res
}

// guarded restates s with callbacks of all variables, which fail the test if they
// are ever called outside the bounds or off the rows.
func guarded(t *testing.T, s *sample) *rgsolve.Problem {
	guard := func(x []float64) {
		value, lower, upper := s.stacked(x)
		for k, v := range value {
			slack := 0.0
			if k >= len(x) {
				terms := 0.0
				for j, a := range s.a[k-len(x)] {
					terms += math.Abs(a * x[j])
				}
				slack = 1e-7 * max(1, terms)
			}
			if !(v >= lower[k]-slack && v <= upper[k]+slack) {
				t.Fatalf("called where variable %d is %.12g, outside [%g, %g]", k, v, lower[k], upper[k])
			}
		}
	}
	p := plain(s)
	p.Cost, p.Nonlinear, p.FuncGrad = nil, nil, nil
	p.Func = func(x []float64) float64 {
		guard(x)
		f, _ := s.objective(x)
		return f
	}
	p.Grad = func(grad, x []float64) {
		guard(x)
		_, g := s.objective(x)
		copy(grad, g)
	}
	p.Hessian.Values = func(values, x []float64) {
		guard(x)
		for j := range values {
			_, _, values[j] = s.term(j, x[j])
		}
	}
	return p
}

func TestCallbacksSeeOnlyFeasiblePoints(t *testing.T) {
	methods := []rgsolve.Method{rgsolve.Auto, rgsolve.Newton, rgsolve.BFGS, rgsolve.LBFGS, rgsolve.CG, rgsolve.Interior}
	for seed := range uint64(60) {
		s, want := boundedSample(t, seed, []int{8, 50}[seed%2])
		for k, method := range methods {
			p := guarded(t, s)
			if seed%3 > 0 {
				p.Start = sparseRow(rand.New(rand.NewPCG(seed, 3)), len(s.cost), 1)
			}
			res := mustSolve(t, p, &rgsolve.Options{Method: method, CheckDerivatives: (int(seed)+k)%4 == 0})
			if err := agree(want, res, 1); err != nil || method != rgsolve.Auto && res.Method != method {
				t.Errorf("seed %d, %s: %s by %s: %v", seed, method, res.Status, res.Method, err)
			}
		}
	}
}

func TestHessianProductsAlone(t *testing.T) {
	for seed := range uint64(30) {
		s, want := boundedSample(t, seed, 40)
		p := plain(s)
		p.Hessian, p.HessVec = nil, func(hv, x, v []float64) {
			for j := range hv {
				_, _, curvature := s.term(j, x[j])
				hv[j] = curvature * v[j]
			}
		}
		if res := mustSolve(t, p, nil); agree(want, res, 1) != nil || res.Method != rgsolve.Newton {
			t.Errorf("seed %d: %s by %s at %g, want %g", seed, res.Status, res.Method, res.Objective, want.Objective)
		}
	}
}

func TestInfeasibleStartGoesToTheNearestPoint(t *testing.T) {
	var first []float64
	p := &rgsolve.Problem{
		A: mat.NewDense(1, 3, []float64{1, 1, 1}), RowLower: []float64{3}, RowUpper: []float64{3},
		Lower: []float64{0, 0, 0}, Start: []float64{4, 3, -1},
		FuncGrad: func(grad, x []float64) (float64, error) {
			if first == nil {
				first = slices.Clone(x)
			}
			return 0, nil
		},
	}
	mustSolve(t, p, nil)
	if !mat.EqualApprox(mat.NewVecDense(3, first), mat.NewVecDense(3, []float64{2, 1, 0}), 1e-9) {
		t.Errorf("the first call was at %v, want [2 1 0]", first)
	}
}

func TestResultsRepeatAndLeaveTheProblemAlone(t *testing.T) {
	s, _ := boundedSample(t, 1, 60)
	p, goroutines := plain(s), runtime.NumGoroutine()
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	want := mustSolve(t, p, nil)
	runtime.GOMAXPROCS(2)
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			res, err := rgsolve.Solve(t.Context(), p, nil)
			res.Elapsed = want.Elapsed
			for k := range min(len(res.Phases), len(want.Phases)) {
				res.Phases[k].Elapsed = want.Phases[k].Elapsed
			}
			if err != nil || !reflect.DeepEqual(res, want) {
				t.Errorf("a concurrent solve differs: %v", err)
			}
		})
	}
	group.Wait()
	fresh := plain(s)
	if !mat.Equal(p.A, fresh.A) || !slices.Equal(slices.Concat(p.Cost, p.Lower, p.Upper, p.RowLower, p.RowUpper),
		slices.Concat(fresh.Cost, fresh.Lower, fresh.Upper, fresh.RowLower, fresh.RowUpper)) {
		t.Error("the problem was changed")
	}
	for k := 0; runtime.NumGoroutine() > goroutines; k++ {
		if runtime.Gosched(); k > 1e6 {
			t.Fatal("a goroutine was left behind")
		}
	}
}

// Wherever a run is cut, it reports the limit and can be resumed to the optimum.
func TestEveryCutResumes(t *testing.T) {
	for _, method := range []rgsolve.Method{rgsolve.Auto, rgsolve.BFGS} {
		s, want := boundedSample(t, 5, 50)
		p := guarded(t, s)
		p.Start = make([]float64, len(s.cost))
		whole := mustSolve(t, p, &rgsolve.Options{Method: method}).Iterations
		for limit := 1; limit < whole; limit += 1 + limit/10 {
			cut := mustSolve(t, p, &rgsolve.Options{Method: method, IterationLimit: limit})
			if cut.Status != rgsolve.IterationLimit || cut.Iterations != limit {
				t.Fatalf("%s, limit %d of %d: %s after %d", method, limit, whole, cut.Status, cut.Iterations)
			}
			if err := agree(want, mustSolve(t, p, &rgsolve.Options{Method: method, WarmStart: cut.WarmStart()}), 1); err != nil {
				t.Fatalf("%s, resumed after %d: %v", method, limit, err)
			}
		}
	}
}

func TestStopping(t *testing.T) {
	s, _ := boundedSample(t, 7, 30)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if res, err := rgsolve.Solve(ctx, plain(s), nil); err != nil || res.Status != rgsolve.Interrupted {
		t.Errorf("cancelled: %s, %v", res.Status, err)
	}
	if res := mustSolve(t, plain(s), &rgsolve.Options{TimeLimit: 1}); res.Status != rgsolve.TimeLimit {
		t.Errorf("a nanosecond: %s", res.Status)
	}
	var last rgsolve.Progress
	res := mustSolve(t, plain(s), &rgsolve.Options{Method: rgsolve.BFGS, Progress: func(p rgsolve.Progress) bool {
		last = p
		return p.Superbasics < 2
	}})
	if res.Status != rgsolve.Interrupted || math.Abs(res.Objective-last.Objective) > 1e-9 {
		t.Errorf("stopped by the callback at %g: %s at %g", last.Objective, res.Status, res.Objective)
	}
}

func TestFailingCallbackKeepsTheBestPoint(t *testing.T) {
	s, _ := boundedSample(t, 9, 30)
	broken := errors.New("broken")
	for _, fail := range []func() error{func() error { return broken }, func() error { panic(broken) }} {
		p, calls := plain(s), 0
		healthy := p.FuncGrad
		p.FuncGrad = func(grad, x []float64) (float64, error) {
			if calls++; calls >= 6 {
				return 0, fail()
			}
			return healthy(grad, x)
		}
		res, err := rgsolve.Solve(t.Context(), p, &rgsolve.Options{Method: rgsolve.BFGS})
		if !errors.Is(err, broken) || res.Status != rgsolve.EvaluationError || calls != 6 {
			t.Fatalf("%v after %d calls", err, calls)
		}
		if f, _ := s.objective(res.X); s.feasible(res.X) != nil || !(math.Abs(f-res.Objective) < 1e-9) {
			t.Errorf("objective %g at a point that gives %g", res.Objective, f)
		}
	}
}

// After any change, a Solver must agree with a cold solve, and need no iteration if there was none.
func TestResolves(t *testing.T) {
	for seed := range uint64(150) {
		rng := rand.New(rand.NewPCG(seed, 4))
		s := generate(rng, kind(seed%3), 14)
		options := &rgsolve.Options{}
		if seed%2 == 0 {
			options.Method = methodsFor[s.kind][rng.IntN(3)]
		}
		var solver rgsolve.Solver
		for round := range 7 {
			res, err := solver.Solve(t.Context(), plain(s), options)
			if err == nil {
				err = errors.Join(newDisguise(nil, s, 0).verify(s, res), agree(mustSolve(t, plain(s), nil), res, 1))
			}
			if err != nil {
				t.Fatalf("seed %d, round %d: %v", seed, round, err)
			}
			if again, _ := solver.Solve(t.Context(), plain(s), options); res.Status == rgsolve.Optimal && again.Iterations > 0 {
				t.Errorf("seed %d, round %d: %d iterations of %s from the optimum", seed, round, again.Iterations, again.Method)
			}
			s.change(rng)
		}
	}
}

func (s *sample) change(rng *rand.Rand) {
	i, j := rng.IntN(len(s.a)), rng.IntN(len(s.cost))
	switch rng.IntN(5) {
	case 0:
		s.lower[j], s.upper[j] = around(rng, integer(rng, 2))
	case 1:
		s.rowLower[i], s.rowUpper[i] = around(rng, integer(rng, 2))
	case 2:
		s.cost[j], s.centre = integer(rng, 4), sparseRow(rng, len(s.centre), 1)
		if len(s.centre) == 0 {
			s.centre = nil
		}
	case 3:
		s.a, s.rowLower, s.rowUpper = append(s.a, sparseRow(rng, len(s.cost), 0.4)), append(s.rowLower, -inf), append(s.rowUpper, 3)
	case 4:
		s.cost, s.lower, s.upper = append(s.cost, integer(rng, 4)), append(s.lower, 0), append(s.upper, 5)
		for _, rows := range [][][]float64{s.a, s.root} {
			for i := range rows {
				rows[i] = append(rows[i], integer(rng, 1))
			}
		}
	}
}

// Balancing a matrix by maximum entropy leaves nearly every variable superbasic.
// The answer is the product of the margins.
func TestManySuperbasicsWithAGradientOnly(t *testing.T) {
	const side = 60
	a, margins := sparse.NewCOO(2*side, side*side, nil, nil, nil), make([]float64, 2*side)
	share := func(i int) float64 { return 1 + float64(i%7) }
	for k := range side * side {
		for _, i := range []int{k / side, side + k%side} {
			a.Set(i, k, 1)
			margins[i] += share(k/side) * share(k%side)
		}
	}
	p := &rgsolve.Problem{
		A: a, RowLower: margins, RowUpper: margins, Lower: make([]float64, side*side),
		FuncGrad: func(grad, x []float64) (f float64, _ error) {
			for j, v := range x {
				if f += v * math.Log(v); grad != nil {
					grad[j] = math.Log(v) + 1
				}
			}
			return f, nil
		},
	}
	for named, ran := range map[rgsolve.Method]rgsolve.Method{rgsolve.Auto: rgsolve.Newton, rgsolve.LBFGS: rgsolve.LBFGS} {
		res := mustSolve(t, p, &rgsolve.Options{Method: named})
		if res.Status != rgsolve.Optimal || res.Method != ran {
			t.Fatalf("%s: %s by %s", named, res.Status, res.Method)
		}
		for k, x := range res.X {
			if want := share(k/side) * share(k%side); math.Abs(x-want) > 1e-4 {
				t.Fatalf("%s: entry %d is %g, want %g", named, k, x, want)
			}
		}
	}
}
