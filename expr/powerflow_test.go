package expr_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/expr"
)

// powerFlow is an AC optimal power flow in polar form, on a seeded ring of buses with short chords.
// Every third bus has a generator. The loads are the bounds of the rows in balances.
func powerFlow(tb testing.TB, buses int) (p *rgsolve.Problem, balances []rgsolve.Row) {
	var b rgsolve.Builder
	rng, inf := rand.New(rand.NewPCG(uint64(buses), 1)), math.Inf(1)
	voltage, angle := make([]rgsolve.Var, buses), make([]rgsolve.Var, buses)
	active, reactive := make([]expr.Expr, buses), make([]expr.Expr, buses) // what is left for the load
	for i := range buses {
		swing := min(1, float64(i)) * math.Pi
		voltage[i], angle[i] = b.Var("", 0.94, 1.06, 0), b.Var("", -swing, swing, 0)
		if i%3 == 0 {
			made := b.Var("", 0, 1+2*rng.Float64(), 20+20*rng.Float64())
			b.AddProduct(1+4*rng.Float64(), made, made)
			active[i], reactive[i] = expr.Of(made), expr.Of(b.Var("", -1, 1, 0))
		}
	}
	connect := func(from, to int) {
		reactance := 0.03 + 0.1*rng.Float64()
		conductance, susceptance := 0.25/reactance, 1/reactance
		for _, end := range [][2]int{{from, to}, {to, from}} {
			i, j := end[0], end[1]
			both, turn := expr.Mul(voltage[i], voltage[j]), expr.Sub(angle[i], angle[j])
			along, across := expr.Sub(expr.Pow(voltage[i], 2), expr.Mul(both, expr.Cos(turn))), expr.Mul(both, expr.Sin(turn))
			flowP := expr.Add(along.Times(conductance), across.Times(susceptance))
			flowQ := expr.Sub(along.Times(susceptance), across.Times(conductance))
			active[i], reactive[i] = expr.Sub(active[i], flowP), expr.Sub(reactive[i], flowQ)
			b.Constrain("", -inf, 1, expr.Add(expr.Pow(flowP, 2), expr.Pow(flowQ, 2)))
		}
	}
	for i := range buses {
		connect(i, (i+1)%buses)
		if i%2 == 0 {
			connect(i, (i+2+rng.IntN(10))%buses)
		}
	}
	for i := range buses {
		load := 0.1 + 0.5*rng.Float64()
		balances = append(balances, b.Constrain("", load, load, active[i]), b.Constrain("", load/4, load/4, reactive[i]))
	}
	p, err := b.Problem()
	if err != nil {
		tb.Fatal(err)
	}
	p.Start = make([]float64, len(p.Cost)) // the usual flat start
	for _, v := range voltage {
		p.Start[v] = 1
	}
	return p, balances
}

// changingLoads returns a function that puts each load within 1 % of its first value.
func changingLoads(p *rgsolve.Problem, balances []rgsolve.Row) func() {
	rng, first := rand.New(rand.NewPCG(1, 2)), append([]float64(nil), p.RowLower...)
	return func() {
		for _, row := range balances {
			p.RowLower[row] = first[row] * (0.99 + 0.02*rng.Float64())
			p.RowUpper[row] = p.RowLower[row]
		}
	}
}

func TestPowerFlowIsResolvedInFewSteps(t *testing.T) {
	var solver rgsolve.Solver
	p, balances := powerFlow(t, 30)
	optimum(t, &solver, p, nil)
	change := changingLoads(p, balances)
	for range 5 {
		change()
		warm, cold := optimum(t, &solver, p, nil), optimum(t, new(rgsolve.Solver), p, nil)
		if math.Abs(warm.Objective-cold.Objective) > 1e-6*cold.Objective || warm.Iterations > 4 {
			t.Errorf("%.9g after %d iterations, and %.9g from scratch", warm.Objective, warm.Iterations, cold.Objective)
		}
	}
}

func BenchmarkPowerFlow(b *testing.B) {
	for _, buses := range []int{118, 300, 1200} {
		for _, start := range []string{"cold", "warm"} {
			b.Run(fmt.Sprintf("%d/%s", buses, start), func(b *testing.B) {
				p, balances := powerFlow(b, buses)
				solver, change, iterations := new(rgsolve.Solver), changingLoads(p, balances), 0
				optimum(b, solver, p, nil)
				for b.Loop() {
					if start == "cold" {
						solver = new(rgsolve.Solver)
					}
					change()
					iterations += optimum(b, solver, p, nil).Iterations
				}
				b.ReportMetric(float64(iterations)/float64(b.N), "iterations/op")
			})
		}
	}
}
