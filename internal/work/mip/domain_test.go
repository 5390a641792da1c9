package mip_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rgsolve/rgsolve/internal/testkit/miptest"
	"github.com/rgsolve/rgsolve/internal/work/mip"
)

func TestPropagationKeepsEveryFeasiblePointAndUndoRestores(t *testing.T) {
	deduced := 0
	for seed := range uint64(1000) {
		p, rng := miptest.New(seed), rand.New(rand.NewPCG(seed, 0))
		points, d := miptest.Points(p), mip.NewDomain(p, p.Matrix())
		if !d.Propagate() && len(points) > 0 {
			t.Fatalf("seed %d: a feasible problem has an empty domain", seed)
		}
		mark, lower, upper := d.Mark(), slices.Clone(d.Lower), slices.Clone(d.Upper)
		for _, x := range points[:min(5, len(points))] {
			for _, j := range rng.Perm(len(x)) {
				if x[j] < d.Lower[j]-mip.Tolerance || x[j] > d.Upper[j]+mip.Tolerance {
					t.Fatalf("seed %d: x[%d] = %v is outside [%v, %v]", seed, j, x[j], d.Lower[j], d.Upper[j])
				}
				if p.Integer[j] {
					d.Fix(int32(j), math.Round(x[j]))
				}
				before := d.Mark()
				if !d.Propagate() {
					t.Fatalf("seed %d: nothing is left on the way to %v", seed, x)
				}
				deduced += len(d.Since(before))
			}
			if d.Undo(mark); !slices.Equal(d.Lower, lower) || !slices.Equal(d.Upper, upper) {
				t.Fatalf("seed %d: the bounds are not restored", seed)
			}
		}
	}
	if deduced < 1000 {
		t.Errorf("only %d bounds were deduced", deduced)
	}
}

func TestABigConstantStillSwitches(t *testing.T) {
	p := &mip.Problem{
		Rows:  []*mip.Row{{Index: []int32{0, 1}, Value: []float64{1, -1e8}, Lower: math.Inf(-1)}},
		Lower: []float64{0, 0}, Upper: []float64{5, 1}, Cost: []float64{0, 0}, Integer: []bool{false, true},
	}
	d := mip.NewDomain(p, p.Matrix())
	if d.Tighten(mip.Bound{Column: 0, Value: 1}); !d.Propagate() || d.Lower[1] != 1 {
		t.Errorf("x ≥ 1 leaves y ≥ %v", d.Lower[1])
	}
	d.Undo(0)
	if d.Fix(1, 0); !d.Propagate() || d.Upper[0] != 0 {
		t.Errorf("y = 0 leaves x ≤ %v", d.Upper[0])
	}
}
