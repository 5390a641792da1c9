package interior

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// Shares of the feasibility tolerance. The rest is a margin for rounding, and for
// rows that presolve has combined.
const (
	holdShare   = 0.5   // by which a row that holds may be violated
	offsetShare = 0.05  // that the offset may take
	reachShare  = 0.005 // within which the rows count as reached
)

// RowTest measures a scaled model's rows as the user does: relative to the larger
// of a row's terms and 1 in the user's units.
type RowTest struct {
	p          *model.Model
	tolerance  float64
	floor      []float64 // the user's 1, unless the scaled model's is less
	leastFloor float64

	norm []float64 // Σ|A| by row, once glance has needed it

	activity, size []float64 // Ax and max(floor, |A||x|) at the latest x
}

// NewRowTest returns the test for p, whose variable j is the user's over unit(j).
func NewRowTest(p *model.Model, tolerance float64, unit func(j int) float64) *RowTest {
	m, n := p.Size()
	t := &RowTest{p: p, tolerance: tolerance, leastFloor: 1, floor: make([]float64, m), activity: make([]float64, m), size: make([]float64, m)}
	for i := range t.floor {
		t.floor[i] = min(1, 1/unit(n+i))
		t.leastFloor = least(t.leastFloor, t.floor[i])
	}
	return t
}

// Holds reports whether the columns of x satisfy the rows. Its slacks are not read.
func (t *RowTest) Holds(x []float64) bool {
	t.load(x)
	_, n := t.p.Size()
	for i, activity := range t.activity {
		allowed := holdShare * t.tolerance * t.size[i]
		if !(t.p.Lower[n+i]-activity <= allowed && activity-t.p.Upper[n+i] <= allowed) {
			return false
		}
	}
	return true
}

// isNegligible reports whether every row holds that is within residual of its bounds.
func (t *RowTest) isNegligible(residual float64) bool {
	return residual <= holdShare*t.tolerance*t.leastFloor/2
}

// glance tells what Holds would from the residuals s − Ax and a bound on |x|, if that is plain.
func (t *RowTest) glance(x, residuals []float64, largest float64) (holds, sure bool) {
	const margin, rounding = 2, 1e-15
	if t.norm == nil {
		t.norm = make([]float64, len(t.floor))
		for p, i := range t.p.A.Index {
			t.norm[i] += math.Abs(t.p.A.Value[p])
		}
	}
	n, share := t.p.A.Cols(), holdShare*t.tolerance
	sure = true
	for i, residual := range residuals {
		activity, noise := x[n+i]-residual, rounding*math.Abs(x[n+i])
		violation := -least(activity-t.p.Lower[n+i], t.p.Upper[n+i]-activity)
		if margin*(violation+noise) <= share*(t.floor[i]+math.Abs(activity))/2 {
			continue
		}
		if violation-noise > margin*share*(t.floor[i]+t.norm[i]*largest) {
			return false, true
		}
		sure = false
	}
	return sure, sure
}

// Penalty returns Σ |yᵢ|·(violation of row i) at x. With the optimal y of a convex
// model, it bounds how far below the minimum the violations can take the objective.
func (t *RowTest) Penalty(x, y []float64) float64 {
	t.load(x)
	_, n := t.p.Size()
	sum := 0.0
	for i, activity := range t.activity {
		sum += math.Abs(y[i] * (activity - t.p.Clip(n+i, activity)))
	}
	return sum
}

func (t *RowTest) load(x []float64) {
	activity, size := t.activity, t.size
	clear(activity)
	clear(size)
	for j, xj := range x[:t.p.A.Cols()] {
		rows, values := t.p.A.Column(j)
		for k, i := range rows {
			term := values[k] * xj
			activity[i] += term
			size[i] += math.Abs(term)
		}
	}
	for i, floor := range t.floor {
		if size[i] < floor {
			size[i] = floor
		}
	}
}

// reached reports whether the given residuals of the rows at x are well within the tolerance.
func (t *RowTest) reached(residuals, x []float64) bool {
	t.load(x)
	for i, r := range residuals {
		if !(math.Abs(r) <= reachShare*t.tolerance*t.size[i]) {
			return false
		}
	}
	return true
}

// shrink scales residuals down until they may be kept at any x.
func (t *RowTest) shrink(residuals []float64) {
	excess := 1.0
	for i, r := range residuals {
		excess = max(excess, math.Abs(r)/(offsetShare*t.tolerance*t.floor[i]))
	}
	dense.Scale(1/excess, residuals)
}
