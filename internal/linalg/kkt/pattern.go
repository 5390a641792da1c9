package kkt

import (
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/ldl"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// pollProducts are formed between two polls of the halt function.
const pollProducts = 1 << 20

// longColumn returns the length beyond which a column is kept. Eliminating one
// first joins all its rows, which the ordering might have avoided, and takes scalar
// work that the dense kernels would do faster. The figures are empirical.
func longColumn(a *sparse.Matrix) int {
	const alwaysShort, alwaysLong, timesMean = 8, 20, 4
	column, row := a.Nonzeros()/max(1, a.Cols()), a.Nonzeros()/max(1, a.Rows)
	return max(alwaysShort, min(alwaysLong, timesMean*column, 2*row+alwaysShort))
}

// chooseKept returns A without the kept columns' entries, and the number of
// pairs of entries in the others.
func (s *System) chooseKept(h *sparse.Matrix) (short *sparse.Matrix, pairs int) {
	s.node, s.diagonal = make([]int32, s.n), make([]int32, s.n)
	long := longColumn(s.a)
	for j := range s.n {
		s.node[j], s.diagonal[j] = eliminated, int32(h.Find(j, j))
		others, length := h.Start[j+1]-h.Start[j], int(s.a.Start[j+1]-s.a.Start[j])
		if s.diagonal[j] >= 0 {
			others--
		}
		if others > 0 || length > long {
			s.node[j] = int32(s.m + len(s.kept))
			s.kept = append(s.kept, int32(j))
		} else {
			pairs += length * (length - 1) / 2
		}
	}
	if len(s.kept) == 0 {
		return s.a, pairs
	}
	short = sparse.Zero(s.m, s.n)
	for j, node := range s.node {
		if rows, values := s.a.Column(j); node == eliminated {
			short.Index, short.Value = append(short.Index, rows...), append(short.Value, values...)
		}
		short.Start[j+1] = int32(len(short.Index))
	}
	return short, pairs
}

// formPattern lays out the reduced matrix.
func (s *System) formPattern(h *sparse.Matrix) error {
	short, pairs := s.chooseKept(h)
	if pairs > ldl.MaxFill/2 { // a product takes the room of two entries
		return ldl.ErrFill
	}
	nodes := s.m + len(s.kept)
	s.byRow, s.reduced.products = short.Transpose(), make([]product, 0, pairs)
	s.reduced.lower = &sparse.Matrix{
		Rows: nodes, Start: make([]int32, 1, nodes+1), Index: make([]int32, 0, s.a.Nonzeros()+h.Nonzeros()/2),
	}
	if !s.joinRows(short) {
		return ldl.ErrHalted
	}
	s.joinKept(h)
	return nil
}

// joinRows lists for each row the later rows that share a short column with it.
// It returns false if halted.
func (s *System) joinRows(short *sparse.Matrix) bool {
	lower, products := s.reduced.lower, s.reduced.products
	next := slices.Clone(short.Start)           // each column's entry in the current row
	position := slices.Repeat([]int32{-1}, s.m) // where each row was last listed
	for i, polled := 0, 0; i < s.m; i++ {
		columns, values := s.byRow.Column(i)
		for k, j := range columns {
			next[j]++
			for p := next[j]; p < short.Start[j+1]; p++ {
				later := short.Index[p]
				if position[later] < lower.Start[i] {
					position[later], lower.Index = int32(len(lower.Index)), append(lower.Index, later)
				}
				products = append(products, product{j, position[later], values[k] * short.Value[p]})
			}
		}
		lower.Start = append(lower.Start, int32(len(lower.Index)))
		if len(products) > polled+pollProducts {
			if polled = len(products); s.halted() {
				return false
			}
		}
	}
	s.reduced.products = products
	return true
}

// joinKept lists for each kept column its rows, and then the later columns coupled to it.
func (s *System) joinKept(h *sparse.Matrix) {
	lower, coupling := s.reduced.lower, sparse.Zero(s.n, len(s.kept))
	for k, j := range s.kept {
		rows, _ := s.a.Column(int(j))
		lower.Index = append(lower.Index, rows...)
		for _, i := range h.Index[h.Start[j]:h.Start[j+1]] {
			if i > j {
				lower.Index, coupling.Index = append(lower.Index, s.node[i]), append(coupling.Index, i)
			}
		}
		lower.Start, coupling.Start[k+1] = append(lower.Start, int32(len(lower.Index))), int32(len(coupling.Index))
	}
	coupling.Value = make([]float64, len(coupling.Index))
	s.coupling = coupling
}
