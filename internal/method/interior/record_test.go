package interior

import (
	"testing"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// A centring step may widen a gap that had all but closed. Beside a large multiplier that says nothing.
func TestPlainSizesOutweighTheTrendOfAGap(t *testing.T) {
	p := &model.Model{A: sparse.Zero(0, 1), Cost: []float64{1}, Lower: []float64{0}, Upper: []float64{inf}}
	s := &solver{p: p, n: 1, unit: 1}
	s.sides.Variable = []int32{0}
	for _, c := range []struct {
		gap, z, earlierRatio float64
		active               bool
	}{{3e-9, 0.1, 1e-10, true}, {1e-5, 1e-5, 0.1, false}, {1e-5, 1e-5, 10, true}} {
		r := &record{x: []float64{c.gap}, gap: []float64{c.gap}, z: []float64{c.z}, earlier: snapshot{ratio: []float64{c.earlierRatio}}}
		if got := r.isActive(s, 0); got != c.active {
			t.Errorf("%+v: active is %v", c, got)
		}
	}
}
