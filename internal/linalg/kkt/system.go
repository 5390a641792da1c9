// Package kkt solves the Newton equations of a model,
//
//	(H + diag(θ))·p − Āᵀy = r,   Ā·p = t,   Ā = [A −I],
//
// in which θ[j] = +Inf holds p[j] at zero and drops equation j.
//
// The slacks, and the columns on which H is diagonal if they are short or form a block, are eliminated at once.
// With D their inverse curvatures, what is left for the sparse LDLᵀ is
//
//	[ −ĀDĀᵀ   Aₖ      ] [ −y ]
//	[  Aₖᵀ    Hₖ + θₖ ] [ pₖ ],
//
// whose nodes are the m rows and then the kept columns k.
package kkt

import (
	"fmt"

	"github.com/rgsolve/rgsolve/internal/linalg/ldl"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// System is the analysis of one model and the factors of its latest H and θ.
type System struct {
	a    *sparse.Matrix
	m, n int

	kept     []int32        // the columns that are nodes
	node     []int32        // each column's node, eliminated or inBlock
	diagonal []int32        // where H[j,j] is stored, or -1
	byRow    *sparse.Matrix // the transpose of A's short eliminated columns

	block *block // the long columns that are eliminated, or nil

	curvature []float64 // the diagonal of H + diag(θ); the rest is in the reduced matrix
	inverse   []float64 // D, and zero for the kept and the held

	reduced reduced
	factors *ldl.Factors
	valid   bool // the last factorization was finished
	count   int  // of factorizations
	halted  func() bool

	corrections []correction // for H's terms of rank one

	b, product []float64 // scratch by node; product is zero between uses
	next       []int32   // scratch by column
	refiner    refiner
}

// A column that has no node is eliminated by itself, or in the block.
const eliminated, inBlock = -1, -2

// reduced is the matrix that is factored.
type reduced struct {
	lower *sparse.Matrix // each pair off the diagonal once, unsorted
	ldl.Values
	products []product // the terms of ĀDĀᵀ off its diagonal
}

// A product is two entries of an eliminated column, and the position in the reduced
// matrix where their rows meet.
type product struct {
	column, to int32
	value      float64
}

// New analyses the equations of the matrix a for Hessians with the pattern of h, which has
// both triangles and may lack the diagonal. halted is polled here and by Factor.
// It fails with ldl.ErrHalted, or with ldl.ErrFill beyond ldl.MaxFill entries.
func New(a *sparse.Matrix, h *sparse.Matrix, halted func() bool) (*System, error) {
	m, n := a.Rows, a.Cols()
	s := &System{a: a, m: m, n: n, halted: halted}
	err := s.formPattern(h)
	if err == nil {
		s.factors, err = ldl.Analyze(s.reduced.lower, halted)
	}
	if err != nil {
		return nil, fmt.Errorf("analysing the Newton equations: %w", err)
	}
	r, nodes := &s.reduced, m+len(s.kept)
	slab := make([]float64, 2*(n+m)+4*nodes+r.lower.Nonzeros())
	s.curvature, s.inverse = reuse.Carve(&slab, n+m), reuse.Carve(&slab, n+m)
	s.b, s.product = reuse.Carve(&slab, nodes), reuse.Carve(&slab, nodes)
	r.Diagonal, r.Noise = reuse.Carve(&slab, nodes), reuse.Carve(&slab, nodes)
	r.lower.Value, r.Off = slab, slab
	return s, nil
}

// Factorizations counts the calls of Factor, so that those who share a system can tell whose factors it has.
func (s *System) Factorizations() int { return s.count }

// Work estimates the cost of Factor and of SolveOnce, in scalar multiply-adds.
func (s *System) Work() (factor, solve float64) {
	factor, solve = s.factors.Work()
	entries, size := float64(s.a.Nonzeros()), float64(s.n+s.m)
	rank := float64(len(s.corrections))
	solve += 2*entries + (5+2*rank)*size
	factor += s.block.work()
	return factor + 2*float64(len(s.reduced.products)+s.reduced.lower.Nonzeros()) + 3*entries + 5*size + rank*solve, solve
}

// SetMatrix replaces A by a, which has the same pattern, and keeps the analysis. Factor must
// follow, and a must stay as it is for as long as those factors are used.
func (s *System) SetMatrix(a *sparse.Matrix) {
	s.a, s.valid = a, false
	s.count++
	s.next = reuse.Copy(s.next, a.Start) // each column's entry in the current row
	if s.block != nil {
		s.block.load(a)
	}
	products := s.reduced.products
	for i := range s.m {
		columns, values := s.byRow.Column(i)
		for k, j := range columns {
			values[k] = a.Value[s.next[j]]
			s.next[j]++
			later := a.Value[s.next[j]:a.Start[j+1]]
			for q, v := range later {
				products[q].value = values[k] * v
			}
			products = products[len(later):]
		}
	}
}
