package convex

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/expr"
	"github.com/rgsolve/rgsolve/internal/work/mip"
)

// evaluator is what mip.Convex.NewEval returns.
type evaluator = func(grad, u []float64) float64

// term is a convex function of some columns, which is at most its epigraph column.
type term struct {
	epigraph int32
	columns  []int32
	newEval  func() evaluator
}

// closedTerm returns weight times a kernel of the arguments.
func closedTerm(k kernel, args []linear, weight float64) *term {
	columns, local := localize(args)
	newEval := func() evaluator {
		scratch := make([]float64, 2*len(local))
		z, slopes := scratch[:len(local)], scratch[len(local):]
		return func(grad, u []float64) float64 {
			for a, l := range local {
				z[a] = l.at(u)
			}
			v := weight * k(slopes, z)
			if grad != nil {
				chainRule(grad, local, slopes, weight)
			}
			return v
		}
	}
	return &term{columns: columns, newEval: newEval}
}

// localize returns the columns of the arguments, and the arguments by place in those.
func localize(args []linear) (columns []int32, local []linear) {
	for _, l := range args {
		for _, e := range l.entries {
			columns = append(columns, e.column)
		}
	}
	slices.Sort(columns)
	columns, local = slices.Compact(columns), make([]linear, len(args))
	for a, l := range args {
		local[a] = l.times(1)
		for k, e := range l.entries {
			place, _ := slices.BinarySearch(columns, e.column)
			local[a].entries[k].column = int32(place)
		}
	}
	return columns, local
}

func chainRule(grad []float64, args []linear, slopes []float64, weight float64) {
	clear(grad)
	for a, l := range args {
		for _, e := range l.entries {
			grad[e.column] += weight * slopes[a] * e.coef
		}
	}
}

// compiledTerm returns weight times a function whose arguments are columns, in rising order.
func compiledTerm(f *expr.Function, args []linear, weight float64) *term {
	columns, _ := localize(args)
	newEval := func() evaluator {
		e := f.NewEvaluator()
		return func(grad, u []float64) float64 {
			v := e.Eval(grad, u)
			dense.Scale(weight, grad)
			return weight * v
		}
	}
	return &term{columns: columns, newEval: newEval}
}

func (t *term) gather(x []float64) []float64 {
	u := make([]float64, len(t.columns))
	for k, j := range t.columns {
		u[k] = x[j]
	}
	return u
}

func (t *term) valueAt(x []float64) float64 { return t.newEval()(nil, t.gather(x)) }

// centredAt returns the term with its Centre near x.
func (t *term) centredAt(x []float64, box []interval) mip.Term {
	n := len(t.columns)
	c := &mip.Convex{Lower: make([]float64, n), Upper: make([]float64, n), Centre: t.gather(x), NewEval: t.newEval}
	for k, j := range t.columns {
		if !isFinite(c.Centre[k]) {
			c.Centre[k] = 0
		}
		c.Lower[k], c.Upper[k], c.Centre[k] = box[j].lo, box[j].hi, box[j].clip(c.Centre[k])
	}
	moveInward(c)
	return mip.Term{Epigraph: t.epigraph, Unit: 1, Columns: slices.Clone(t.columns), Scale: slices.Repeat([]float64{1}, n), Convex: c}
}

// moveInward moves the centre away from the bounds while the gradient there is undefined, or is near a pole.
func moveInward(c *mip.Convex) {
	// A gradient that falls by this factor in one step is near a pole. It is empirical.
	const poleRatio = 10
	eval, start := c.NewEval(), slices.Clone(c.Centre)
	u, grad := make([]float64, len(start)), make([]float64, len(start))
	steepness := steepnessAt(eval, grad, c.Centre)
	for _, margin := range []float64{0.001, 0.01, 0.1, 1, 10, 1000} {
		for k, v := range start {
			m := min(margin, (c.Upper[k]-c.Lower[k])*min(margin, 0.5))
			u[k] = interval{c.Lower[k] + m, c.Upper[k] - m}.clip(v)
		}
		next := steepnessAt(eval, grad, u)
		if steepness < inf && (steepness <= poleRatio*next || margin > 1) {
			return
		}
		steepness = next
		copy(c.Centre, u)
	}
	if steepness == inf {
		searchBox(c, eval, grad)
	}
}

// searchBox looks for a centre where a function is defined, which may be in a corner of its box only.
func searchBox(c *mip.Convex, eval evaluator, grad []float64) {
	const tries = 200
	u := make([]float64, len(c.Centre))
	for try := 1; try <= tries; try++ {
		reach := math.Pow(10, float64(try%5))
		for k, v := range c.Centre {
			_, share := math.Modf(float64(try) * math.Sqrt(float64(k)+math.Phi)) // a Weyl sequence
			lo, hi := max(c.Lower[k], v-reach), min(c.Upper[k], v+reach)
			u[k] = lo + share*(hi-lo)
		}
		if steepnessAt(eval, grad, u) < inf {
			copy(c.Centre, u)
			return
		}
	}
}

// steepnessAt returns the 1-norm of the gradient, or +∞ if that or the value is undefined.
func steepnessAt(eval evaluator, grad, u []float64) float64 {
	v, sum := eval(grad, u), 0.0
	for _, g := range grad {
		sum += math.Abs(g)
	}
	if !isFinite(v + sum) {
		return inf
	}
	return sum
}
