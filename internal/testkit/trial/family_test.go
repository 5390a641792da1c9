package trial

import (
	"errors"
	"flag"
	"testing"

	"github.com/rgsolve/rgsolve"
)

var familySeeds = flag.Int("seeds", 3, "models of each kind in the families of penalties and of far origins")

// fewColumns is the most for which the methods that are not usual take part, since they take long to give up.
const fewColumns = 20

// tally counts the ends of a family's solves.
type tally struct{ solves, unsolved int }

// judge solves p with and without the presolve. A refusal does not count, a stall is
// counted, and any other end is an error if fault finds one.
func (c *tally) judge(t *testing.T, name string, p *rgsolve.Problem, method rgsolve.Method, fault func(*rgsolve.Result) string) {
	t.Helper()
	for _, noPresolve := range []bool{false, true} {
		res, err := rgsolve.Solve(t.Context(), p, &rgsolve.Options{Method: method, NoPresolve: noPresolve, Gap: 1e-9, IterationLimit: 3000})
		if refusal := new(*rgsolve.MethodError); errors.As(err, refusal) {
			return
		} else if err != nil {
			t.Fatal(name, err)
		}
		c.solves++
		switch res.Status {
		case rgsolve.Stalled, rgsolve.IterationLimit, rgsolve.Feasible:
			c.unsolved++
			t.Logf("unsolved: %s %s, presolve %v: %s", method, name, !noPresolve, res.Status)
		default:
			if text := fault(res); text != "" {
				t.Errorf("wrong: %s %s, presolve %v: %s", method, name, !noPresolve, text)
			}
		}
	}
}

// mustSolve fails if more than a share of the solves have ended without an answer.
func (c *tally) mustSolve(t *testing.T, share float64) {
	t.Helper()
	t.Logf("%d of %d solves are unsolved", c.unsolved, c.solves)
	if float64(c.unsolved) > (1-share)*float64(c.solves) {
		t.Errorf("%d of %d solves are unsolved", c.unsolved, c.solves)
	}
}

// isUsual reports whether Auto may choose the method for a smooth model with second derivatives.
func isUsual(method rgsolve.Method) bool {
	switch method {
	case rgsolve.Auto, rgsolve.Primal, rgsolve.Dual, rgsolve.Newton, rgsolve.Interior, rgsolve.SQP:
		return true
	}
	return false
}
