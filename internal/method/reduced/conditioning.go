package reduced

import (
	"math"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// growth is the factor by which Z has magnified the direction p.
func (it *iterate) growth(p []float64) float64 {
	var free, basic float64
	for j, s := range it.state {
		if size := math.Abs(p[j]); s == basis.Basic && size > basic {
			basic = size
		} else if s != basis.Basic && size > free {
			free = size
		}
	}
	if free == 0 {
		return 0
	}
	return basic / free
}

// chooseBasis picks B afresh from the basic and superbasic variables.
func (it *iterate) chooseBasis() bool {
	if ChooseBasis(it.model, it.basis, it.x, it.diagonal.values) != nil {
		return false
	}
	it.settle()
	it.rule.repartitioned()
	return true
}

// ChooseBasis picks and factorizes a basis among b's basic and superbasic
// variables. It prefers those far from their bounds and of little curvature, which
// leaves the reduced Hessian close to the superbasics' own.
func ChooseBasis(p *model.Model, b *basis.Basis, x, curvature []float64) error {
	typical := typicalSize(curvature)
	weight := make([]float64, len(x))
	for j, s := range b.States() {
		room := min(x[j]-p.Lower[j], p.Upper[j]-x[j]) / (0.01 * (1 + math.Abs(x[j])))
		if (s == basis.Basic || s == basis.Superbasic) && room > 0 {
			weight[j] = max(1e-4, min(1, room)/math.Sqrt(curvature[j]/typical+1e-4))
		}
	}
	if err := b.Choose(weight); err != nil {
		return err
	}
	_, err := b.Factorize()
	return err
}

// typicalSize returns the geometric mean of the positive entries, or 1.
func typicalSize(v []float64) float64 {
	exponents, count := 0, 0
	for _, x := range v {
		if x > 0 {
			_, e := math.Frexp(x)
			exponents, count = exponents+e-1, count+1
		}
	}
	return math.Exp2(float64(exponents) / float64(max(1, count)))
}
