package presolve

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/work/model"
)

// leastPromise is the share of the variables, as its inverse, that must invite a reduction. It is empirical.
const leastPromise = 50

// Promises reports whether Reduce is likely to repay its time on p. It is false only for a quadratic
// program with no more rows than columns and hardly a line that reductions could start from:
// a fixed or linear column, or a free or singleton row.
func Promises(p *model.Model) bool {
	m, n := p.Size()
	if p.Q == nil || p.F != nil || m > n {
		return true
	}
	length := make([]int32, m)
	for _, i := range p.A.Index {
		length[i]++
	}
	count := 0
	for i, entries := range length {
		if entries <= 1 || math.IsInf(p.Lower[n+i], -1) && math.IsInf(p.Upper[n+i], 1) {
			count++
		}
	}
	for j := range n {
		if p.Lower[j] == p.Upper[j] || p.Q.Start[j] == p.Q.Start[j+1] {
			count++
		}
	}
	return count*leastPromise > n+m
}
