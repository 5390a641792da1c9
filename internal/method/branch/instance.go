package branch

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/mip"
	"github.com/rgsolve/rgsolve/internal/work/tighten"
)

// instance is the problem of one tree, with the way back to the job's scaled problem. It is immutable.
type instance struct {
	*mip.Problem
	origin  []int32                     // by column: the scaled problem's
	restore func(x []float64) []float64 // returns a new point of the scaled problem

	implications mip.Implications
	matrix       *sparse.Matrix
	integers     []int32
	locks        [][2]int32 // by column and way: the constraints that a move may break
	step         float64    // the objective's values are Constant plus multiples of it, unless it is 0
}

// way is the direction of a branch or a rounding.
type way uint8

const (
	down way = iota
	up
)

func (w way) other() way { return 1 - w }

// bound returns the bound that takes column j this way from between floor and floor + 1.
func (w way) bound(j int32, floor float64) mip.Bound {
	return mip.Bound{Column: j, IsUpper: w == down, Value: floor + float64(w)}
}

// distance returns how far it is from x to the next whole number this way.
func (w way) distance(x float64) float64 {
	return math.Abs(math.Floor(x) + float64(w) - x)
}

func wayIf(isUp bool) way {
	if isUp {
		return up
	}
	return down
}

// wholeInstance returns an instance that can only be reduced.
func (j *job) wholeInstance() *instance {
	origin := make([]int32, len(j.scaled.Problem.Cost))
	for k := range origin {
		origin[k] = int32(k)
	}
	return &instance{origin: origin, restore: slices.Clone[[]float64]}
}

// reduced returns the instance of a reduction of some problem on the same columns as in.
func (in *instance) reduced(r *tighten.Reduction) *instance {
	next := &instance{Problem: r.Problem, implications: r.Implications, origin: make([]int32, len(r.Columns))}
	for k, j := range r.Columns {
		next.origin[k] = in.origin[j]
	}
	restore := in.restore
	next.restore = func(x []float64) []float64 { return restore(r.Restore(x)) }
	return next.analysed()
}

// with returns the instance of another problem on the same columns.
func (in *instance) with(p *mip.Problem) *instance {
	next := &instance{Problem: new(*p), origin: in.origin, restore: in.restore}
	next.Lower, next.Upper = slices.Clone(p.Lower), slices.Clone(p.Upper)
	for j, isInteger := range p.Integer {
		if isInteger {
			next.Lower[j], next.Upper[j] = math.Ceil(p.Lower[j]), math.Floor(p.Upper[j])
		}
	}
	return next.analysed()
}

func (in *instance) analysed() *instance {
	in.matrix, in.locks = in.Matrix(), make([][2]int32, len(in.Cost))
	for j, isInteger := range in.Integer {
		if isInteger {
			in.integers = append(in.integers, int32(j))
		}
	}
	for _, r := range in.Rows {
		for k, j := range r.Index {
			if r.Upper < inf {
				in.locks[j][wayIf(r.Value[k] > 0)]++
			}
			if r.Lower > -inf {
				in.locks[j][wayIf(r.Value[k] < 0)]++
			}
		}
	}
	for _, term := range in.Terms {
		for _, j := range term.Columns {
			in.locks[j][down]++
			in.locks[j][up]++
		}
	}
	in.step = objectiveStep(in.Problem)
	return in
}

// objectiveStep returns the greatest common divisor of the costs, or 0 if some belongs
// to a continuous column or they have no divisor of any use.
func objectiveStep(p *mip.Problem) float64 {
	const noise, finest = 1e-11, 1e-7 // relative to a cost
	step, largest := 0.0, 0.0
	for j, c := range p.Cost {
		if c = math.Abs(c); c == 0 {
			continue
		}
		if largest = max(largest, c); !p.Integer[j] {
			return 0
		}
		for step > finest*largest {
			c, step = step, math.Abs(math.Remainder(c, step))
		}
		step = largest / math.Round(largest/c) // which undoes the errors of the remainders
	}
	for _, c := range p.Cost {
		if c != 0 && math.Abs(math.Remainder(c, step)) > noise*math.Abs(c) {
			return 0
		}
	}
	return step
}

// roundUp returns the least value from bound on that the objective can have.
func (in *instance) roundUp(bound float64) float64 {
	if in.step == 0 || math.IsInf(bound, 0) {
		return bound
	}
	steps := (bound - in.Constant) / in.step
	return max(bound, in.Constant+in.step*math.Ceil(steps-stepSlack(steps)))
}

// stepSlack is the error, in steps, that a bound of so many steps may have.
func stepSlack(steps float64) float64 { return 1e-3 + 1e-7*math.Abs(steps) }
