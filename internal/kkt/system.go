// Package kkt solves the Newton equations of a model,
//
//	(H + diag(θ))·p − Āᵀy = r,   Ā·p = t,   Ā = [A −I],
//
// in which θ[j] = +Inf holds p[j] at zero and drops equation j.
//
// The slacks, and the short columns on which H is diagonal, are eliminated at once.
// With D their inverse curvatures, what is left for the sparse LDLᵀ is
//
//	[ −ĀDĀᵀ   Aₖ      ] [ −y ]
//	[  Aₖᵀ    Hₖ + θₖ ] [ pₖ ],
//
// whose nodes are the m rows and then the kept columns k.
package kkt

import (
	"fmt"

	"github.com/rgsolve/rgsolve/internal/ldl"
	"github.com/rgsolve/rgsolve/internal/model"
	"github.com/rgsolve/rgsolve/internal/sparse"
)

// System is the analysis of one model and the factors of its latest H and θ.
type System struct {
	a    *sparse.Matrix
	m, n int

	kept     []int32 // the columns that are nodes
	node     []int32 // each column's node, or eliminated
	diagonal []int32 // where H[j,j] is stored, or -1
	rows     rowList

	// What Factor was given: H + diag(θ), by its diagonal and the rest.
	curvature []float64
	coupling  *sparse.Matrix // the lower triangle, by kept columns
	inverse   []float64      // D, and zero for the kept and the held

	reduced reduced
	factors *ldl.Factors
	valid   bool // the last factorization was finished
	halted  func() bool

	b, sum  []float64 // by node; sum is zero between uses
	refiner refiner
}

const eliminated = -1

// reduced is the matrix that is factored.
type reduced struct {
	lower *sparse.Matrix // each pair off the diagonal once, unsorted
	ldl.Values
	products float64 // terms in ĀDĀᵀ
}

// rowList holds A's eliminated columns by rows.
type rowList struct {
	start   []int32
	entries []rowEntry
}

// rowEntry is the entry of A at a position, in a column.
type rowEntry struct{ column, at int32 }

func (r rowList) of(i int) []rowEntry { return r.entries[r.start[i]:r.start[i+1]] }

// New analyses the equations of p for Hessians with the pattern of h, which has
// both triangles and may lack the diagonal. halted is polled here and by Factor.
// It fails with ldl.ErrHalted, or with ldl.ErrFill beyond ldl.MaxFill entries.
func New(p *model.Model, h *sparse.Matrix, halted func() bool) (*System, error) {
	m, n := p.Size()
	s := &System{a: p.A, m: m, n: n, halted: halted, curvature: make([]float64, n+m), inverse: make([]float64, n+m)}
	s.chooseKept(h)
	s.listRows()
	err := s.formPattern(h)
	if err == nil {
		s.factors, err = ldl.Analyze(s.reduced.lower, halted)
	}
	if err != nil {
		return nil, fmt.Errorf("analysing the Newton equations: %w", err)
	}
	nodes := m + len(s.kept)
	s.reduced.lower.Value = make([]float64, s.reduced.lower.Nonzeros())
	s.reduced.Off = s.reduced.lower.Value
	s.reduced.Diagonal, s.reduced.Noise = make([]float64, nodes), make([]float64, nodes)
	s.b, s.sum = make([]float64, nodes), make([]float64, m)
	return s, nil
}

// Work estimates the cost of Factor and of SolveOnce, in scalar multiply-adds.
func (s *System) Work() (factor, solve float64) {
	factor, solve = s.factors.Work()
	entries, size := float64(s.a.Nonzeros()), float64(s.n+s.m)
	return factor + s.reduced.products + 3*float64(s.reduced.lower.Nonzeros()) + 3*entries + 5*size, solve + 2*entries + 5*size
}

// longColumn returns the length beyond which eliminating a column first, which
// joins all its rows, is likely to fill more than the ordering would.
func longColumn(a *sparse.Matrix) int {
	const alwaysShort, timesMean = 8, 4
	return max(alwaysShort, min(timesMean*a.Nonzeros()/max(1, a.Cols()), 2*a.Nonzeros()/max(1, a.Rows)+alwaysShort))
}

func (s *System) chooseKept(h *sparse.Matrix) {
	s.node, s.diagonal = make([]int32, s.n), make([]int32, s.n)
	long := longColumn(s.a)
	for j := range s.n {
		s.node[j], s.diagonal[j] = eliminated, int32(h.Find(j, j))
		others := h.Start[j+1] - h.Start[j]
		if s.diagonal[j] >= 0 {
			others--
		}
		if others > 0 || int(s.a.Start[j+1]-s.a.Start[j]) > long {
			s.node[j] = int32(s.m + len(s.kept))
			s.kept = append(s.kept, int32(j))
		}
	}
}

func (s *System) listRows() {
	a, start := s.a, make([]int32, s.m+2)
	for j, node := range s.node {
		if node == eliminated {
			for _, i := range a.Index[a.Start[j]:a.Start[j+1]] {
				start[i+2]++
			}
		}
	}
	for i := range s.m {
		start[i+2] += start[i+1]
	}
	entries := make([]rowEntry, start[s.m+1])
	for j, node := range s.node {
		for p := a.Start[j]; p < a.Start[j+1] && node == eliminated; p++ {
			next := &start[a.Index[p]+1]
			entries[*next] = rowEntry{int32(j), p}
			*next++
		}
	}
	s.rows = rowList{start[:s.m+1], entries}
}

// formPattern lists for each row the later rows that share an eliminated column
// with it, and for each kept column its rows and the later columns coupled to it.
func (s *System) formPattern(h *sparse.Matrix) error {
	const pollProducts = 1 << 20
	a, nodes := s.a, s.m+len(s.kept)
	start, index := make([]int32, nodes+1), make([]int32, 0, a.Nonzeros()+h.Nonzeros()/2)
	seen, products, nextPoll := make([]int32, s.m), 0.0, float64(pollProducts)
	for i := range s.m {
		for _, e := range s.rows.of(i) {
			later := a.Index[e.at+1 : a.Start[e.column+1]]
			products += float64(len(later))
			for _, k := range later {
				if seen[k] != int32(i+1) {
					seen[k], index = int32(i+1), append(index, k)
				}
			}
		}
		if start[i+1] = int32(len(index)); len(index) > ldl.MaxFill {
			return ldl.ErrFill
		}
		if products > nextPoll {
			if nextPoll += pollProducts; s.halted() {
				return ldl.ErrHalted
			}
		}
	}
	s.coupling = &sparse.Matrix{Rows: s.n, Start: make([]int32, len(s.kept)+1)}
	for k, j := range s.kept {
		index = append(index, a.Index[a.Start[j]:a.Start[j+1]]...)
		for _, i := range h.Index[h.Start[j]:h.Start[j+1]] {
			if i > j {
				index, s.coupling.Index = append(index, s.node[i]), append(s.coupling.Index, i)
			}
		}
		start[s.m+k+1], s.coupling.Start[k+1] = int32(len(index)), int32(len(s.coupling.Index))
	}
	s.coupling.Value = make([]float64, len(s.coupling.Index))
	s.reduced = reduced{lower: &sparse.Matrix{Rows: nodes, Start: start, Index: index}, products: products}
	return nil
}
