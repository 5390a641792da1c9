package trial

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/expr"
)

// schedule is a chain of jobs. Its optimum does not depend on the origin of its times.
type schedule struct {
	kind    string
	anchor  int       // the releases and the deadline are bounds, rows, or rows on free variables
	gap     []float64 // the least from each job's start to the next
	release []float64
	due     []float64
	weight  []float64
	last    float64 // the deadline of the last start
}

func newSchedule(seed int, kind string, feasible bool) *schedule {
	rng := rand.New(rand.NewPCG(uint64(seed), 2))
	s := &schedule{kind: kind, anchor: seed % 3}
	step := []float64{0.05, 1, 30}[(seed+seed/3)%3]
	earliest := 0.0
	jobs := 2 + rng.IntN(5)
	if seed%7 == 6 && kind != "values" {
		jobs *= 5
	}
	for k := range jobs {
		s.release = append(s.release, step*float64(rng.IntN(2*k+1)))
		s.due, s.weight = append(s.due, step*float64(rng.IntN(2*k+3))), append(s.weight, float64(1+rng.IntN(3)))
		s.last = max(earliest, s.release[k])
		s.gap = append(s.gap, step*float64(1+rng.IntN(3)))
		earliest = s.last + s.gap[k]
	}
	if feasible {
		s.last += step * float64(rng.IntN(4))
	} else {
		s.last -= step
	}
	return s
}

// problem has the times as its first columns.
func (s *schedule) problem(origin float64) *rgsolve.Problem {
	var b rgsolve.Builder
	inf, n := math.Inf(1), len(s.gap)
	times := make([]rgsolve.Var, n)
	for k := range times {
		times[k] = b.Var("", []float64{origin + s.release[k], 0, -inf}[s.anchor], inf, 0)
		if s.anchor > 0 {
			b.AtLeast("", origin+s.release[k], times[k].Times(1))
		}
	}
	b.AtMost("", origin+s.last, times[n-1].Times(1))
	for k, time := range times {
		if k > 0 && s.kind == "rows" && k%2 == 1 {
			wait := expr.Sub(time, times[k-1])
			b.Constrain("", s.gap[k-1]+math.Pow(s.gap[k-1], 3), inf, expr.Add(wait, expr.Pow(wait, 3)))
		} else if k > 0 {
			b.AtLeast("", s.gap[k-1], time.Times(1), times[k-1].Times(-1))
		}
		switch s.kind {
		case "linear", "rows", "ray", "integer":
			b.AtMost("", origin+s.due[k], time.Times(1), b.Var("", 0, inf, s.weight[k]).Times(-1))
		case "quadratic":
			late := b.Var("", -inf, inf, 0)
			b.Equal("", origin+s.due[k], time.Times(1), late.Times(-1))
			b.AddProduct(s.weight[k], late, late)
		case "formula":
			b.AddObjective(expr.Mul(s.weight[k], expr.Pow(expr.Sub(time, origin+s.due[k]), 2)))
		case "kinks":
			b.AddObjective(expr.Mul(s.weight[k], expr.Abs(expr.Sub(time, origin+s.due[k]))))
		}
	}
	switch s.kind {
	case "ray":
		b.AtLeast("", origin, times[0].Times(1), b.Var("", 0, inf, -1).Times(1))
	case "integer": // a bonus for a late start
		b.AtLeast("", origin+s.release[0], times[0].Times(1), b.Binary("", -s.gap[0]).Times(-s.gap[0]/2))
	}
	p, err := b.Problem()
	if err != nil {
		panic(err)
	}
	if s.kind == "callback" || s.kind == "values" {
		p.Func = func(x []float64) (f float64) {
			for k, time := range x {
				f += s.weight[k] * math.Pow(time-origin-s.due[k], 2)
			}
			return f
		}
	}
	if s.kind == "callback" {
		p.Grad = func(g, x []float64) {
			for k, time := range x {
				g[k] = 2 * s.weight[k] * (time - origin - s.due[k])
			}
		}
	}
	return p
}

// fault compares a result with that at the origin 0. Each time may be off by a few units in its last place.
func (s *schedule) fault(res, want *rgsolve.Result, origin float64) string {
	if isInfeasible(want) && isInfeasible(res) || want.Status == rgsolve.Unbounded && res.Status == want.Status {
		return ""
	}
	if res.Status != rgsolve.Optimal || want.Status != rgsolve.Optimal {
		return fmt.Sprintf("%s, want %s", res.Status, want.Status)
	}
	n, blur := len(s.gap), 3e-5+4e-15*origin
	broken, slopes := res.X[n-1]-origin-s.last, 0.0
	for k, time := range res.X[:n] {
		broken = max(broken, s.release[k]-(time-origin))
		if k > 0 {
			broken = max(broken, s.gap[k-1]-(time-res.X[k-1]))
		}
		slopes += s.weight[k] * max(1, 2*math.Abs(want.X[k]-s.due[k]))
	}
	if broken > blur || math.Abs(res.Objective-want.Objective) > blur*slopes {
		return fmt.Sprintf("optimal at %v with a row broken by %g, want %v", res.Objective, broken, want.Objective)
	}
	return ""
}

func isInfeasible(res *rgsolve.Result) bool {
	return res.Status == rgsolve.Infeasible || res.Status == rgsolve.LocallyInfeasible
}

func TestTheOriginDoesNotMatter(t *testing.T) {
	var usual, others tally
	for seed := range *familySeeds {
		for _, kind := range []string{"linear", "quadratic", "formula", "kinks", "callback", "values", "rows", "ray", "integer"} {
			for _, feasible := range []bool{true, false} {
				s := newSchedule(seed, kind, feasible)
				want := SolvedBy(t, s.problem(0), rgsolve.Options{Gap: 1e-9})
				if isInfeasible(want) == feasible {
					t.Fatalf("%s seed %d: %s at the origin 0", kind, seed, want.Status)
				}
				for _, origin := range []float64{1e6, 1.7e9, 1.7e12} {
					p, name := s.problem(origin), fmt.Sprintf("%s %v %g seed %d", kind, feasible, origin, seed)
					for _, method := range rgsolve.Methods() {
						count := &others
						if isUsual(method) {
							count = &usual
						} else if kind == "integer" || len(s.gap) > fewColumns/3 {
							continue
						}
						count.judge(t, name, p, method, func(res *rgsolve.Result) string { return s.fault(res, want, origin) })
					}
				}
			}
		}
	}
	usual.mustSolve(t, 0.9)
	others.mustSolve(t, 0.5)
}

// Supplies and demands in large units balance only to the digits with which they were saved.
// Beside far upper bounds, that imbalance is too small even to be proved.
func TestRoundedTotalsInLargeUnitsAreFeasible(t *testing.T) {
	for _, c := range [][2]float64{{1e9, math.Inf(1)}, {1e12, math.Inf(1)}, {1e9, 3e9}, {1e12, 3e12}} {
		unit, capacity := c[0], c[1]
		var b rgsolve.Builder
		supply, demand := []float64{1.3, 2.9}, []float64{1.7 * (1 + 4e-12), 2.5}
		var flow [2][2]rgsolve.Var
		for i := range flow {
			flow[i] = [2]rgsolve.Var{b.Var("", 0, capacity, float64(1+i)), b.Var("", 0, capacity, float64(3-i))}
			b.Equal("", unit*supply[i], flow[i][0].Times(1), flow[i][1].Times(1))
		}
		for j := range demand {
			b.Equal("", unit*demand[j], flow[0][j].Times(1), flow[1][j].Times(1))
		}
		p, err := b.Problem()
		if err != nil {
			t.Fatal(err)
		}
		if res := SolvedBy(t, p, rgsolve.Options{}); res.Status != rgsolve.Optimal || math.Abs(res.Objective/unit-7.1) > 1e-9 {
			t.Errorf("in units of %g, up to %g: %s at %v", unit, capacity, res.Status, res.Objective)
		}
	}
}

// A solve that a limit cuts short has not moved its origin, so its point may break rows by their whole gaps.
func TestALimitLeavesNoBlurredIncumbent(t *testing.T) {
	for _, seed := range []int{14, 16} {
		p := newSchedule(seed, "integer", false).problem(1.7e9)
		for limit := 1; limit <= 20; limit++ {
			if res := SolvedBy(t, p, rgsolve.Options{IterationLimit: limit}); !math.IsNaN(res.Objective) {
				t.Errorf("seed %d, %d iterations: %s at %v, but there is no feasible point", seed, limit, res.Status, res.Objective)
			}
		}
	}
}
