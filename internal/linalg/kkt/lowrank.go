package kkt

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
)

// correction takes one term w·uuᵀ of H into the solutions, by Sherman and Morrison's formula.
// If (p, y) solves the equations so far for r = u and t = 0, any other solution x loses
// (p, y)·uᵀx·w/(1 + w·uᵀp).
type correction struct {
	weight, factor float64   // w, and w/(1 + w·uᵀp)
	u              []float64 // over all variables, and zero where they are held
	p, y           []float64
}

// addTerms corrects the fresh factors for the terms, and returns by how many that changes the
// negative eigenvalues on the null space. The determinant is multiplied by 1 + w·uᵀp, so
// one eigenvalue crosses zero, in the direction of w, exactly if that is negative.
func (s *System) addTerms(terms dense.LowRank) (negative int) {
	// The positive terms go first, so that they do not have to undo an indefinite matrix on the way.
	for _, sign := range [...]int{1, -1} {
		for _, term := range terms {
			if float64(sign)*term.Weight > 0 && s.addTerm(term) < 0 {
				negative -= sign
			}
		}
	}
	return negative
}

// addTerm returns 1 + w·uᵀp.
func (s *System) addTerm(term dense.RankOne) (ratio float64) {
	const singular = 1e-13 // relative to the 1 that cancels
	var c correction
	if k := len(s.corrections); k < cap(s.corrections) {
		c = s.corrections[:k+1][k] // for its storage
	}
	c.u, c.p, c.y = reuse.Zeroed(c.u, s.n+s.m), reuse.Sized(c.p, s.n+s.m), reuse.Sized(c.y, s.m)
	for j, v := range term.Vector {
		if !held(s.curvature[j]) {
			c.u[j] = v
		}
	}
	s.SolveOnce(c.p, c.y, c.u, nil)
	ratio = 1 + term.Weight*dense.Dot(c.u, c.p)
	if !(math.Abs(ratio) > singular) {
		ratio = singular
	}
	c.weight, c.factor = term.Weight, term.Weight/ratio
	s.corrections = append(s.corrections, c)
	return ratio
}

// correct turns a solution for the sparse part of H into one for all of it. y may be nil.
func (s *System) correct(p, y []float64) {
	for _, c := range s.corrections {
		share := -c.factor * dense.Dot(c.u, p)
		dense.Axpy(share, c.p, p)
		if y != nil {
			dense.Axpy(share, c.y, y[:s.m])
		}
	}
}

// multiplyTerms adds the terms' product with p to r.
func (s *System) multiplyTerms(r, p []float64) {
	for _, c := range s.corrections {
		dense.Axpy(c.weight*dense.Dot(c.u, p[:len(c.u)]), c.u, r[:len(c.u)])
	}
}
