package trial

import (
	"context"
	"math/rand/v2"
	"testing"

	"github.com/rgsolve/rgsolve"
)

// A poll in the set-up of a method must not pass for its failure, or leave a Solver unable to go on.
func TestInterruptInTheSetUpOfAnyMethod(t *testing.T) {
	quadratic := Cornered(rand.New(rand.NewPCG(1, 1)), 30, 40)
	quadratic.Start, quadratic.Nonlinear = nil, []int{0, 1}
	quadratic.Func = func(x []float64) float64 { return (x[0]-1)*(x[0]-1) + x[1]*x[1] + x[0]*x[1] }
	quadratic.Grad = func(g, x []float64) { g[0], g[1] = 2*(x[0]-1)+x[1], 2*x[1]+x[0] }
	withRows := []rgsolve.Method{rgsolve.Auto, rgsolve.Interior, rgsolve.SQP}
	withoutRows := []rgsolve.Method{rgsolve.Auto, rgsolve.Interior, rgsolve.Newton}
	for name, c := range map[string]struct {
		p       *rgsolve.Problem
		methods []rgsolve.Method
	}{
		"nonlinear rows": {FromFormulas(t, "x <= 5", "x + 2*y + exp(z)", "x*y >= 2", "x + y + z >= 4"), withRows},
		"kinks in rows":  {FromFormulas(t, "x free\ny free", "x + y", "abs(x) + max(y^2, y^4) <= 1"), withRows[:1]},
		"linear rows":    {FromFormulas(t, "", "exp(x) + y^2 + (z - x)^2", "x + y + z >= 4", "x - 3*y <= 1"), withoutRows},
		"linear":         {FromFormulas(t, "x <= 3", "x + 2*y + 3*z", "x + y + z >= 4", "x - 30*y + z <= 1"), withoutRows[:2]},
		"callback":       {quadratic, withoutRows[:1]},
	} {
		for _, method := range c.methods {
			options := rgsolve.Options{Method: method}
			want := SolvedBy(t, c.p, options).Objective
			for polls := range 60 {
				var solver rgsolve.Solver
				ctx := &countdown{Context: context.Background()}
				ctx.polls.Store(int64(polls))
				res, err := solver.Solve(ctx, c.p, &options)
				if err != nil || res.Status != rgsolve.Interrupted && !Reaches(res, want) {
					t.Fatalf("%s by %s after %d polls: %+v, %v", name, method, polls, res, err)
				}
				if res, err = solver.Solve(t.Context(), c.p, &options); err != nil || !Reaches(res, want) {
					t.Fatalf("%s by %s, resumed after %d polls: %+v, %v", name, method, polls, res, err)
				}
			}
		}
	}
}
