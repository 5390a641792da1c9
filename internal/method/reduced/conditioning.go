package reduced

import (
	"math"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/work"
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
	if work.ChooseBasis(it.model, it.basis, it.x, it.diagonal.values) != nil {
		return false
	}
	it.settle()
	it.rule.repartitioned()
	return true
}
