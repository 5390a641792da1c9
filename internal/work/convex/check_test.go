package convex

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/rgsolve/rgsolve/internal/method/outer"
	"github.com/rgsolve/rgsolve/internal/method/simplex"
	"github.com/rgsolve/rgsolve/internal/work/mip"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// trial is a model that is called convex, with some of its feasible points.
type trial struct {
	given    Source
	analysis *Analysis
	problem  *mip.Problem
	points   [][]float64
	values   []float64
}

func newTrial(s *sketch, a *Analysis, r *rand.Rand, samples int) *trial {
	given, _ := s.source()
	c := &trial{given: given, analysis: a, problem: a.Formulate(s.sample(r))}
	for range samples {
		point := s.sample(r)
		if v, ok := given.at(point, 0); ok && math.Abs(v) < 1e6 {
			c.points, c.values = append(c.points, point), append(c.values, v)
		}
	}
	return c
}

func (c *trial) checkMidpoints() error {
	for k := 1; k < len(c.points); k++ {
		middle := make([]float64, len(c.points[k]))
		for j := range middle {
			middle[j] = (c.points[k-1][j] + c.points[k][j]) / 2
		}
		chord := (c.values[k-1] + c.values[k]) / 2
		if v, ok := c.given.at(middle, 1e-9); !ok || v > chord+1e-9*(1+math.Abs(chord)) {
			return fmt.Errorf("between %v and %v: feasible %v, %g against a chord of %g", c.points[k-1], c.points[k], ok, v, chord)
		}
	}
	return nil
}

// checkLifts checks that the lifted points satisfy the formulation and the cuts, with the same objective.
func (c *trial) checkLifts(cuts []*mip.Row) error {
	p := c.problem
	for k, point := range c.points {
		lifted, size := c.analysis.Lift(point), 1.0
		for _, v := range lifted {
			size += math.Abs(v)
		}
		if v := p.Objective(lifted); !(math.Abs(v-c.values[k]) <= 1e-9*(size+math.Abs(v))) {
			return fmt.Errorf("the objective at %v is %g, not %g", lifted, v, c.values[k])
		}
		for j, v := range lifted {
			if !(max(p.Lower[j]-v, v-p.Upper[j]) <= 1e-9*size) {
				return fmt.Errorf("%v violates the bounds %g, %g of column %d", lifted, p.Lower[j], p.Upper[j], j)
			}
		}
		for _, rows := range [][]*mip.Row{p.Rows, cuts} {
			for _, r := range rows {
				if !(r.Violation(lifted) <= 1e-9*size) {
					return fmt.Errorf("%v violates %v", lifted, *r)
				}
			}
		}
	}
	return nil
}

// kelley returns the end of Kelley's cutting-plane method, or a nil point if it has none, and all its cuts.
func kelley(p *mip.Problem) (point []float64, bound float64, cuts []*mip.Row) {
	const rounds, accuracy = 200, 1e-6
	separator, lp := outer.New(p, never), simplex.NewSession(p, &model.Monitor{IterationLimit: 100_000})
	found := separator.First(never)
	for range rounds {
		cuts = append(cuts, found...)
		if lp.AddCuts(found); lp.Solve(inf) != simplex.Solved {
			break
		}
		if found = separator.Separate(lp.Values(), accuracy); len(found) == 0 {
			return lp.Values()[:len(p.Cost)], lp.Objective(), append(cuts, separator.At(lp.Values())...)
		}
	}
	return nil, 0, cuts
}

// check runs all checks. It returns by how much, relatively, the model misses Kelley's bound at
// Kelley's point: a formulation that is too loose shows there. That is NaN without such a point.
func (c *trial) check() (gap float64, err error) {
	if err := c.checkMidpoints(); err != nil {
		return 0, err
	}
	point, bound, cuts := kelley(c.problem)
	if err := c.checkLifts(cuts); err != nil || point == nil {
		return math.NaN(), err
	}
	v, ok := c.given.at(point[:len(c.given.Cost)], 1e-3)
	if !ok {
		return math.NaN(), nil
	}
	return math.Abs(v-bound) / (1 + math.Abs(v)), nil
}

func never() bool { return false }
