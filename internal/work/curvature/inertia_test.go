package curvature

import "testing"

func TestInertiaCorrection(t *testing.T) {
	shifts := func() Shifts { return Shifts{First: 1e-4, FirstRise: 100, Least: 1e-14, Most: 1e10} }
	var c InertiaCorrection
	for _, needed := range []float64{0, 3, 2, 0, 500, 1e20} {
		last, tried := c.Last, -1.0
		found := c.Correct(func(shift float64) bool {
			if shift <= tried {
				t.Fatalf("tried %g after %g", shift, tried)
			}
			tried = shift
			return shift >= needed
		}, shifts)
		if found && needed > 0 {
			last = tried
		}
		if found != (needed <= 1e10) || c.Shift != tried || c.Last != last || found && tried > 100*needed {
			t.Errorf("needed %g: found is %v, with %+v", needed, found, c)
		}
	}
}
