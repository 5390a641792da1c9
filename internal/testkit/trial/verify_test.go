package trial

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rgsolve/rgsolve"
)

// accuracy is what an answer must have in the sample's own, well-scaled terms.
const accuracy = 1e-5

// verify checks the proof that comes with a result for a disguise of s.
func (d *disguise) verify(s *sample, res *rgsolve.Result) error {
	switch res.Status {
	case rgsolve.Optimal:
		x := d.columns(res.X)
		f, _ := s.objective(x)
		if math.Abs(f-res.Objective/d.sense) > accuracy*max(1, math.Abs(f)) {
			return fmt.Errorf("reports the objective %g, where x gives %g", res.Objective/d.sense, f)
		}
		return errors.Join(s.feasible(x), s.stationary(x, d.rows(s, res.Y, 1/d.sense)))
	case rgsolve.Infeasible:
		return s.farkas(d.rows(s, res.Certificate, 1))
	case rgsolve.Unbounded:
		return errors.Join(s.feasible(d.columns(res.X)), s.ray(d.columns(res.Certificate)))
	}
	return fmt.Errorf("status %s", res.Status)
}

// stacked returns the columns' values and the rows' activities, with their bounds.
func (s *sample) stacked(x []float64) (value, lower, upper []float64) {
	value = slices.Clone(x)
	for _, row := range s.a {
		value = append(value, floats.Dot(row, x))
	}
	return value, slices.Concat(s.lower, s.rowLower), slices.Concat(s.upper, s.rowUpper)
}

// multipliers returns g − Aᵀy followed by y.
func (s *sample) multipliers(g, y []float64) []float64 {
	z := slices.Clone(g)
	for i, row := range s.a {
		floats.AddScaled(z, -y[i], row)
	}
	return append(z, y...)
}

func (s *sample) feasible(x []float64) error {
	value, lower, upper := s.stacked(x)
	tol := accuracy * max(1, floats.Norm(x, inf))
	for k, v := range value {
		if !(v >= lower[k]-tol && v <= upper[k]+tol) {
			return fmt.Errorf("variable %d is %g, outside [%g, %g]", k, v, lower[k], upper[k])
		}
	}
	return nil
}

func (s *sample) stationary(x, y []float64) error {
	_, g := s.objective(x)
	value, lower, upper := s.stacked(x)
	tol := accuracy * max(1, floats.Norm(g, inf), floats.Norm(y, inf))
	for k, z := range s.multipliers(g, y) {
		near := accuracy * max(1, math.Abs(value[k]))
		if !(z <= tol || value[k]-lower[k] <= near) || !(z >= -tol || upper[k]-value[k] <= near) {
			return fmt.Errorf("variable %d has the multiplier %g at %g in [%g, %g]", k, z, value[k], lower[k], upper[k])
		}
	}
	return nil
}

func (s *sample) farkas(y []float64) error {
	floats.Scale(1/floats.Norm(y, inf), y)
	zero := make([]float64, len(s.cost))
	_, lower, upper := s.stacked(zero)
	least := 0.0
	for k, z := range s.multipliers(zero, y) {
		if term := min(z*lower[k], z*upper[k]); math.Abs(z) > 1e-7 || !math.IsInf(term, 0) && !math.IsNaN(term) {
			least += term
		}
	}
	if !(least > 0) {
		return fmt.Errorf("the Farkas vector gives %g", least)
	}
	return nil
}

func (s *sample) ray(r []float64) error {
	floats.Scale(1/floats.Norm(r, inf), r)
	value, lower, upper := s.stacked(r)
	for k, v := range value {
		if v > accuracy && upper[k] < inf || v < -accuracy && lower[k] > -inf || k < len(s.centre) && math.Abs(v) > accuracy {
			return fmt.Errorf("the ray moves variable %d by %g", k, v)
		}
	}
	for _, row := range s.root {
		if math.Abs(floats.Dot(row, r)) > accuracy {
			return errors.New("the objective curves up along the ray")
		}
	}
	if slope := floats.Dot(s.cost, r); !(slope < 0) {
		return fmt.Errorf("the slope along the ray is %g", slope)
	}
	return nil
}
