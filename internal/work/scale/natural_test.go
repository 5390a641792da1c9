package scale

import (
	"math"
	"testing"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// budget returns weight·Σ xⱼ/sizeⱼ ≤ weight, x ≥ 0, with all variables in F.
func budget(weight float64, sizes ...float64) *model.Model {
	n := len(sizes)
	var a sparse.Triplets
	p := &model.Model{Cost: make([]float64, n), Lower: make([]float64, n+1), Upper: make([]float64, n+1)}
	columns := make([]int32, n)
	for j, size := range sizes {
		a.Add(0, j, weight/size)
		p.Upper[j], columns[j] = math.Inf(1), int32(j)
	}
	p.A, p.Lower[n], p.Upper[n] = a.Matrix(1, n), math.Inf(-1), weight
	p.F = p.NewNonlinear(columns, 1, &model.Oracle{})
	return p
}

func TestNaturalFindsExtremeUnits(t *testing.T) {
	for _, sizes := range [][]float64{{1e-7, 1e-7}, {1e9, 1e9, 1e9}, {1e-6, 1, 1e6}} {
		for _, weight := range []float64{1e-8, 1, 1e8} {
			s := new(Gauge).Natural(budget(weight, sizes...), nil)
			if s == nil {
				t.Fatalf("the sizes %g passed for ordinary", sizes)
			}
			for j, size := range sizes {
				if ratio := s.Unit(j) / size; ratio < 1.0/4 || ratio > 4 {
					t.Errorf("the unit is %g for the size %g", s.Unit(j), size)
				}
			}
			if row := s.Unit(len(sizes)); row > min(1, 4*weight) {
				t.Errorf("the row's unit is %g for the weight %g", row, weight)
			}
		}
	}
}

func TestNaturalLeavesOrdinaryUnits(t *testing.T) {
	p := budget(1000, 0.1, 1, 5000)
	p.Lower[0], p.Upper[1] = 1e-12, 1e15 // a guard and a loose bound say nothing of a size
	if new(Gauge).Natural(p, nil) != nil {
		t.Error("an ordinary model was scaled")
	}
}

func TestGaugeFitsAgainOnlyWhenItMust(t *testing.T) {
	var g Gauge
	first := budget(1, 1, 2, 3)
	g.Natural(first, nil)
	for _, c := range []struct {
		bound           float64
		refits, extreme bool
	}{{5, false, false}, {0.1, false, false}, {1e-12, true, true}, {2e-12, false, true}, {1, true, false}, {1e12, true, true}} {
		p := *first
		p.Upper = append(p.Upper[:3:3], c.bound)
		if extreme := g.Natural(&p, nil) != nil; extreme != c.extreme || (g.fitted == &p) != c.refits {
			t.Errorf("%+v: extreme is %v, and refitted %v", c, extreme, g.fitted == &p)
		}
	}
}
