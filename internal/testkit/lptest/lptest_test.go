package lptest

import (
	"math"
	"reflect"
	"testing"

	"github.com/rgsolve/rgsolve/internal/work/model"
)

func TestASeedGivesOneWellFormedModel(t *testing.T) {
	const size = 10
	for seed := range uint64(300) {
		status := []model.Status{model.Optimal, model.Infeasible, model.Unbounded}[seed%3]
		c := New(seed, size, status)
		m, n := c.Size()
		if !reflect.DeepEqual(c, New(seed, size, status)) || m > size || len(c.Cost) != n || len(c.Lower) != n+m {
			t.Fatalf("seed %d gives %+v", seed, c.Model)
		}
		for j, lower := range c.Lower { // crossed bounds would make infeasibility trivial
			if !(lower <= c.Upper[j]) {
				t.Errorf("seed %d: variable %d lies in [%g, %g]", seed, j, lower, c.Upper[j])
			}
		}
	}
}

func TestRescaleKeepsWhatABoundCosts(t *testing.T) {
	for seed := range uint64(50) {
		c, rescaled := New(seed, 10, model.Optimal), New(seed, 10, model.Optimal)
		rescaled.Rescale(seed, 3)
		for j, cost := range c.Cost {
			if got, want := rescaled.Cost[j]*rescaled.Lower[j], cost*c.Lower[j]; math.Abs(got-want) > 1e-12*math.Abs(want) {
				t.Errorf("seed %d: column %d costs %g, want %g", seed, j, got, want)
			}
		}
	}
}
