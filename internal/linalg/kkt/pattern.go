package kkt

import (
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/ldl"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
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

// chooseKept returns the number of pairs of entries in the short columns that are eliminated,
// and the entries that the others have in the reduced matrix, at most.
func (s *System) chooseKept(h *sparse.Matrix) (pairs, keptEntries int) {
	slab := make([]int32, 3*s.n)
	s.node, s.diagonal, s.kept = reuse.Carve(&slab, s.n), reuse.Carve(&slab, s.n), slab[:0]
	for j := range s.n {
		s.diagonal[j] = int32(h.Find(j, j))
	}
	isSeparable := func(j int) bool {
		return h.Start[j+1] == h.Start[j] || h.Start[j+1] == h.Start[j]+1 && s.diagonal[j] >= 0
	}
	long := longColumn(s.a)
	s.block = newBlock(s.a, isSeparable, long)
	keptEntries = h.Nonzeros() / 2
	for j := range s.n {
		s.node[j] = eliminated
		switch length := int(s.a.Start[j+1] - s.a.Start[j]); {
		case !isSeparable(j) || length > long && s.block == nil:
			s.node[j] = int32(s.m + len(s.kept))
			s.kept = append(s.kept, int32(j))
			keptEntries += length
		case length > long:
			s.node[j] = inBlock
		default:
			pairs += length * (length - 1) / 2
		}
	}
	return pairs, keptEntries
}

// eliminatedByRow returns the transpose of A's short eliminated columns.
func (s *System) eliminatedByRow() *sparse.Matrix {
	t := &sparse.Matrix{Rows: s.n, Start: make([]int32, s.m+2)}
	for j, node := range s.node {
		if rows, _ := s.a.Column(j); node == eliminated {
			for _, i := range rows {
				t.Start[i+2]++
			}
		}
	}
	next := t.Start[1:] // becomes the rows' ends
	for i := range s.m {
		next[i+1] += next[i]
	}
	t.Start, t.Index, t.Value = t.Start[:s.m+1], make([]int32, next[s.m]), make([]float64, next[s.m])
	for j, node := range s.node {
		if rows, values := s.a.Column(j); node == eliminated {
			for k, i := range rows {
				t.Index[next[i]], t.Value[next[i]] = int32(j), values[k]
				next[i]++
			}
		}
	}
	return t
}

// formPattern lays out the reduced matrix.
func (s *System) formPattern(h *sparse.Matrix) error {
	pairs, keptEntries := s.chooseKept(h)
	if pairs > ldl.MaxFill/2 { // a product takes the room of two entries
		return ldl.ErrFill
	}
	nodes := s.m + len(s.kept)
	s.byRow, s.reduced.products = s.eliminatedByRow(), make([]product, 0, pairs)
	expected := min(pairs, 2*s.byRow.Nonzeros(), s.m*s.m/2) + keptEntries
	s.reduced.lower = &sparse.Matrix{Rows: nodes, Start: make([]int32, 1, nodes+1), Index: make([]int32, 0, expected)}
	if !s.joinRows() {
		return ldl.ErrHalted
	}
	s.joinKept(h)
	return nil
}

// joinRows lists for each row the later rows that share a short column with it, or all if there is a block.
// It returns false if halted.
func (s *System) joinRows() bool {
	a, lower, products := s.a, s.reduced.lower, s.reduced.products
	next := slices.Clone(a.Start)               // each column's entry in the current row
	position := slices.Repeat([]int32{-1}, s.m) // where each row was last listed
	for i, polled := 0, 0; i < s.m; i++ {
		for later := i + 1; s.block != nil && later < s.m; later++ {
			position[later], lower.Index = int32(len(lower.Index)), append(lower.Index, int32(later))
		}
		columns, values := s.byRow.Column(i)
		for k, j := range columns {
			next[j]++
			for p := next[j]; p < a.Start[j+1]; p++ {
				later := a.Index[p]
				if position[later] < lower.Start[i] {
					position[later], lower.Index = int32(len(lower.Index)), append(lower.Index, later)
				}
				products = append(products, product{j, position[later], values[k] * a.Value[p]})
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
	lower := s.reduced.lower
	index := lower.Index
	for _, j := range s.kept {
		rows, _ := s.a.Column(int(j))
		index = append(index, rows...)
		for _, i := range h.Index[h.Start[j]:h.Start[j+1]] {
			if i > j {
				index = append(index, s.node[i])
			}
		}
		lower.Start = append(lower.Start, int32(len(index)))
	}
	lower.Index = index
}
