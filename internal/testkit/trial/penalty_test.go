package trial

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/expr"
)

// penalized returns a feasible model with small costs, and columns with a penalty that are 0 at its
// optimum. With a penalty of 0 it leaves them out, and so has the same optimum.
func penalized(seed int, shape, kind string, penalty float64) *rgsolve.Problem {
	rng := rand.New(rand.NewPCG(uint64(seed), 1))
	var b rgsolve.Builder
	newVar := b.Var
	if strings.HasPrefix(kind, "integer") {
		newVar = b.Integer
	}
	n, m := 2+rng.IntN(6), 2+rng.IntN(5)
	if seed%6 == 5 && kind != "values" && !strings.HasPrefix(kind, "integer") {
		n, m = 5*n, 5*m
	}
	unit := 1.0 // of the coefficients
	if seed%2 == 1 && shape != "tight" {
		unit = 0.37
	}
	x, inside := make([]rgsolve.Var, n), make([]float64, n)
	for j := range x {
		x[j], inside[j] = newVar("", 0, float64(5+rng.IntN(20)), float64(rng.IntN(41)-30)/10), float64(rng.IntN(4))
		if strings.HasSuffix(kind, "quadratic") && j%2 == 0 {
			b.AddProduct(float64(1+rng.IntN(5))/10, x[j], x[j])
		}
	}
	if kind == "rows" {
		b.Constrain("", math.Inf(-1), 100, expr.Add(expr.Pow(x[0], 2), expr.Pow(x[1], 2)))
	}
	var rows []rgsolve.Row
	for range m {
		var terms, opposite []rgsolve.Term
		activity := 0.0
		for j, v := range x {
			if a := unit * float64(rng.IntN(9)-2); a != 0 && rng.IntN(3) > 0 {
				terms, opposite, activity = append(terms, v.Times(a)), append(opposite, v.Times(-a)), activity+a*inside[j]
			}
		}
		if shape == "tight" && rng.IntN(2) == 0 { // an equation as two rows, whose multipliers may be huge and cancel
			rows = append(rows, b.AtMost("", activity, terms...), b.AtMost("", -activity, opposite...))
		} else {
			rows = append(rows, b.AtMost("", activity+float64(rng.IntN(20)), terms...))
		}
	}
	for _, row := range rows {
		if penalty == 0 {
			break
		}
		if shape == "total" { // the penalty is on a column that stands for the excess
			excess, total := b.Var("", 0, math.Inf(1), 0), b.Var("", math.Inf(-1), math.Inf(1), penalty)
			b.AddTerms(row, excess.Times(-1))
			b.Equal("", 0, excess.Times(0.7), total.Times(-0.3))
		} else if shape != "pair" {
			b.AddTerms(row, b.Var("", 0, math.Inf(1), penalty*float64(1+rng.IntN(3))).Times(-1))
		} else if rng.IntN(2) == 0 { // a reward that is only to be had for a greater penalty
			reward, fine := newVar("", 0, 10, -penalty/10), newVar("", 0, 10, penalty)
			b.AtMost("", 0, reward.Times(1), fine.Times(-1))
			b.AddTerms(row, reward.Times(3))
			b.AddTerms(rows[rng.IntN(len(rows))], fine.Times(7))
		}
	}
	p, err := b.Problem()
	if err != nil {
		panic(err)
	}
	if kind == "callback" || kind == "values" { // which has all the small costs
		cost := slices.Clone(p.Cost[:n])
		clear(p.Cost[:n])
		for j := range n {
			p.Nonlinear = append(p.Nonlinear, j)
		}
		p.FuncGrad = func(g, x []float64) (f float64, _ error) {
			for j, v := range x {
				if f += cost[j]*v + v*v/10; g != nil {
					g[j] = cost[j] + v/5
				}
			}
			return f, nil
		}
	}
	if both := p.FuncGrad; kind == "values" {
		p.FuncGrad, p.Func = nil, func(x []float64) float64 { f, _ := both(nil, x); return f }
	}
	return p
}

func TestSmallCostsCountBesidePenalties(t *testing.T) {
	var usual, others tally
	for seed := range *familySeeds {
		for _, shape := range []string{"pair", "elastic", "tight", "total"} {
			for _, kind := range []string{"linear", "quadratic", "callback", "values", "rows", "integer", "integer-quadratic"} {
				want := SolvedBy(t, penalized(seed, shape, kind, 0), rgsolve.Options{Gap: 1e-9}).Objective
				fault := func(res *rgsolve.Result) string {
					if res.Status == rgsolve.Optimal && math.Abs(res.Objective-want) <= 1e-5*max(1, math.Abs(want)) {
						return ""
					}
					return fmt.Sprintf("%s at %v, want %v", res.Status, res.Objective, want)
				}
				for _, penalty := range []float64{1e9, 1e12, 1e15, 1e18} {
					p, name := penalized(seed, shape, kind, penalty), fmt.Sprintf("%s %s %g seed %d", kind, shape, penalty, seed)
					for _, method := range rgsolve.Methods() {
						if isUsual(method) {
							usual.judge(t, name, p, method, fault)
						} else if !strings.HasPrefix(kind, "integer") && len(p.Cost) <= fewColumns {
							others.judge(t, name, p, method, fault)
						}
					}
				}
			}
		}
	}
	usual.mustSolve(t, 0.85)
	others.mustSolve(t, 0.75)
}

func TestACostOfATenthCountsBesideAPenalty(t *testing.T) {
	for _, whole := range []bool{false, true} {
		p := &rgsolve.Problem{
			A: mat.NewDense(3, 3, []float64{1, 0, 3, 0, -1, 1, 1, 7, 0}), RowUpper: []float64{1000, 0, 1000},
			Cost: []float64{-0.1, 1e15, -1e14}, Lower: make([]float64, 3), Upper: []float64{1000, 10, 10}, Integer: []bool{whole, whole, whole},
		}
		for _, method := range []rgsolve.Method{rgsolve.Auto, rgsolve.Primal, rgsolve.Dual, rgsolve.Newton, rgsolve.Interior, rgsolve.BFGS} {
			for _, noPresolve := range []bool{false, true} {
				if res := SolvedBy(t, p, rgsolve.Options{Method: method, NoPresolve: noPresolve}); !Reaches(res, -100) {
					t.Errorf("%s, whole %v, presolve %v: %s at %v", method, whole, !noPresolve, res.Status, res.Objective)
				}
			}
		}
	}
}
